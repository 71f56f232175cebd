/* Finds a gap in the spectrum above the wanted states, and proves it by a count.
 *
 * The operator that is counted lacks a share of its kinetic energy, and of its potential above the
 * level. That reserve is the form P against which the residuals are measured. */
#ifndef PUMICE_EQUATION_SEPARATOR_H
#define PUMICE_EQUATION_SEPARATOR_H

#include "equation/solution.h"

/* Sets the separator of the solution's certificate, if it is time to try and the count succeeds. If
 * it fails although `estimate` meets the tolerance, the solution's completeness calls for more
 * states. `barrier` is as in flux/loads.h. A limit, with only the cause as its message, if no count
 * can succeed. */
pum_status separator_find(const struct discretisation *discretisation, struct solution *solution,
                          const double *barrier, double estimate, pum_error *error);

#endif
