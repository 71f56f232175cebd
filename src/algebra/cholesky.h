/* P A P^T = L L^T, by CHOLMOD (Chen, Davis, Hager and Rajamanickam 2008). Call these under the
 * guard. */
#ifndef PUMICE_ALGEBRA_CHOLESKY_H
#define PUMICE_ALGEBRA_CHOLESKY_H

#include "algebra/sparse.h"

struct cholesky;

/* Plans the factor of the pattern's block of the space's free unknowns. */
pum_status cholesky_create(struct cholesky **cholesky, const struct space *space,
                           const struct pattern *pattern, const struct budget *budget,
                           pum_error *error);
void cholesky_destroy(struct cholesky *cholesky);

/* Only the order in which such a factor takes the unknowns, and the numbers that it would need. */
pum_status cholesky_order(const struct space *space, int64_t *order, double *entries,
                          pum_error *error);

/* Factors the matrix with these values, if it is positive definite. */
pum_status cholesky_factor(struct cholesky *cholesky, const double *values, bool *definite,
                           pum_error *error);

/* y = L^-1 P b, and x = P^T L^-T y, for `count` vectors. One after the other, they solve A x = b.
 * Either may work in place. */
void cholesky_forward(struct cholesky *cholesky, int count, const double *b, double *y);
void cholesky_backward(struct cholesky *cholesky, int count, const double *y, double *x);

/* The memory that it holds. */
double cholesky_bytes(const struct cholesky *cholesky);

#endif
