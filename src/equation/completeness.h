/* Makes sure that no state lies below the wanted ones.
 *
 * An error estimate speaks only of the states that were found. So before a run says `converged`,
 * the states below its last eigenvalue, less the tolerance, are counted on the whole domain. */
#ifndef PUMICE_EQUATION_COMPLETENESS_H
#define PUMICE_EQUATION_COMPLETENESS_H

#include "equation/solution.h"

/* Sets the solution's completeness; and its obstacle, if the count fails and nothing more can be
 * tried. */
pum_status completeness_check(const struct discretisation *discretisation,
                              struct solution *solution, pum_error *error);

#endif
