/* A guaranteed bound of a Poisson solution's error in the energy norm (Prager and Synge 1947; Repin
 * 2008).
 *
 * The squared error is that of the residual's dual norm, and the least energy that mends the
 * Dirichlet data. flux/dual_bound.h bounds the first, and flux/lifting.h the second. */
#ifndef PUMICE_EQUATION_MAJORANT_H
#define PUMICE_EQUATION_MAJORANT_H

#include "equation/solution.h"

/* Fills the solution's certificate. A limit, with only the cause as its message, if a hypothesis
 * fails. */
pum_status majorant_certify(struct discretisation *discretisation, struct solution *solution,
                            double estimate, pum_error *error);

/* The bound, from the cells' shares of its square, and an allowance for quadrature and rounding. */
double majorant_of_shares(int count, const double *shares, double allowance);

#endif
