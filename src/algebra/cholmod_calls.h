/* What the two factorisations share of CHOLMOD. */
#ifndef PUMICE_ALGEBRA_CHOLMOD_CALLS_H
#define PUMICE_ALGEBRA_CHOLMOD_CALLS_H

#include "base/error.h"

#include <cholmod.h>

/* After a call for a matrix of that size. */
static inline pum_status status_of_cholmod(const cholmod_common *common, int size, pum_error *error)
{
    if (common->status == CHOLMOD_OUT_OF_MEMORY || common->status == CHOLMOD_TOO_LARGE)
        return PUM_FAIL(error, PUM_ERROR_MEMORY, "out of memory for the factor of %d unknowns",
                        size);
    if (common->status < CHOLMOD_OK)
        return PUM_FAIL(error, PUM_ERROR_SOLVER, "CHOLMOD failed with status %d", common->status);
    return PUM_OK;
}

/* Solves with a supernodal L or its transpose, for `count` vectors that are followed by as much
 * workspace. cholmod_solve2 would allocate, and crashes if that fails. */
static inline void substitute_in_place(int (*solve)(cholmod_factor *, cholmod_dense *,
                                                    cholmod_dense *, cholmod_common *),
                                       cholmod_factor *factor, int count, double *vectors,
                                       cholmod_common *common)
{
    cholmod_dense x = {.nrow = factor->n,
                       .ncol = (size_t)count,
                       .nzmax = (size_t)count * factor->n,
                       .d = factor->n,
                       .xtype = CHOLMOD_REAL,
                       .dtype = CHOLMOD_DOUBLE};
    cholmod_dense work = x;
    x.x = vectors;
    work.x = vectors + x.nzmax;
    solve(factor, &x, &work, common);
}

#endif
