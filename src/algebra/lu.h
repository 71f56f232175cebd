/* P A Q = L U, by UMFPACK (Davis 2004), for a matrix that is not symmetric or not definite. Call
 * these under the guard. */
#ifndef PUMICE_ALGEBRA_LU_H
#define PUMICE_ALGEBRA_LU_H

#include "algebra/sparse.h"

/* The block of the space's free unknowns, with a further row and column for each constraint. */
struct bordered_matrix {
    const struct space *space;
    const struct pattern *pattern;
    const double *values, *transpose; /* the upper triangle of each */
    const double *norm;               /* a definite matrix, whose diagonal scales the unknowns */
    int constraints;
    const int *constraint; /* NONE, or the one in which an unknown takes part, with that weight */
    const double *weights;
};

struct lu;

/* Clears *regular if a pivot is zero. */
pum_status lu_create(struct lu **lu, const struct bordered_matrix *matrix,
                     const struct budget *budget, bool *regular, pum_error *error);
void lu_destroy(struct lu *lu);

enum lu_task { LU_REFINED, LU_PLAIN, LU_TRANSPOSED };

/* Solves in place, for the free unknowns and then the multipliers. The first task refines the
 * solution by its residual. */
void lu_solve(struct lu *lu, enum lu_task task, double *x);

#endif
