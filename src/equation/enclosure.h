/* Guaranteed bounds of the wanted eigenvalues, from both sides.
 *
 * The computed states serve as trial functions. separator.h finds a gap above them,
 * flux/dual_bound.h bounds their residuals, and bounds/lehmann.h takes the last step. */
#ifndef PUMICE_EQUATION_ENCLOSURE_H
#define PUMICE_EQUATION_ENCLOSURE_H

#include "equation/solution.h"

/* Fills the solution's certificate, and may set its completeness. `estimate` is the strategy's, or
 * NaN. A limit, with only the cause as its message, if a hypothesis fails. */
pum_status enclosure_certify(struct discretisation *discretisation, struct solution *solution,
                             double estimate, pum_error *error);

#endif
