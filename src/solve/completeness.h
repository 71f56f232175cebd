/* Makes sure that no state lies below the wanted ones, and goes after any that does.
 *
 * An error estimate speaks only of the states that were found. So before a run says `converged`,
 * the states below its last eigenvalue, less the tolerance, are counted on the whole domain. */
#ifndef PUMICE_SOLVE_COMPLETENESS_H
#define PUMICE_SOLVE_COMPLETENESS_H

#include "solve/run.h"

/* Sets the run's completeness for the cycle just estimated. */
pum_status completeness_check(struct run *run, pum_error *error);

/* A limit if the last check failed, and nothing more can be tried. */
pum_status completeness_limit(const struct run *run, pum_error *error);

/* After a check that found states lacking: follows more states, and gives them room in the space.
 */
pum_status completeness_pursue(struct run *run, pum_error *error);

#endif
