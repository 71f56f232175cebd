#include "algebra/linear.h"

#include "algebra/cholesky.h"
#include "algebra/guard.h"
#include "base/memory.h"

static pum_status factor_and_solve(struct cholesky *cholesky, const double *values, double *right,
                                   double *x, bool *definite, pum_error *error)
{
    PUM_TRY(cholesky_factor(cholesky, values, definite, error));
    if (!*definite)
        return PUM_OK;
    cholesky_forward(cholesky, 1, right, right);
    cholesky_backward(cholesky, 1, right, x);
    return PUM_OK;
}

void linear_right_side(const struct space *space, const struct pattern *pattern,
                       const double *values, const double *b, double *right)
{
    const int free_count = space->free_count;
    for (int i = 0; i < free_count; i++)
        right[i] = b[i];
    for (int column = free_count; column < space->unknown_count; column++)
        for (int64_t k = pattern->start[column]; pattern->row[k] < free_count; k++)
            right[pattern->row[k]] -= values[k] * space->fixed[column - free_count];
}

pum_status linear_solve(const struct space *space, const struct pattern *pattern,
                        const double *values, const double *b, const struct budget *budget,
                        double *x, bool *definite, pum_error *error)
{
    for (int i = 0; i < space->unknown_count; i++)
        x[i] = i < space->free_count ? 0 : space->fixed[i - space->free_count];
    *definite = true;
    if (space->free_count == 0)
        return PUM_OK;

    double *right;
    PUM_TRY(PUM_ALLOCATE(right, space->unknown_count, error));
    linear_right_side(space, pattern, values, b, right);

    const struct guard guard = guard_enter();
    struct cholesky *cholesky = NULL;
    pum_status status = cholesky_create(&cholesky, space, pattern, budget, error);
    if (status == PUM_OK)
        status = factor_and_solve(cholesky, values, right, x, definite, error);
    cholesky_destroy(cholesky);
    guard_leave(guard);
    free(right);
    return status;
}
