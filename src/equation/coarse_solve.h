/* Completes the layout of an eigenproblem by solves on very coarse spaces. Their eigenvalues bound
 * the wanted ones from above, which tells how far the states reach. */
#ifndef PUMICE_EQUATION_COARSE_SOLVE_H
#define PUMICE_EQUATION_COARSE_SOLVE_H

#include "equation/equation.h"

/* An equation's lay_out(). It also sets the solution's shift, and how many states it follows. */
pum_status coarse_solve(struct equation *equation, struct layout *layout,
                        struct discretisation *discretisation, struct solution *solution,
                        pum_error *error);

#endif
