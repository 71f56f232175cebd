/* Quadrature along an axis at whose ends the data may go as a power of the distance, such as
 * |x|^-0.9, of whose integral a tenth lies within 1e-10 of the end.
 *
 * Gauss rules are graded geometrically towards such an end (Schwab 1994). The last stretch gets one
 * point, placed so that it is exact for a constant plus the power that samples show. */
#ifndef PUMICE_QUADRATURE_GRADED_RULE_H
#define PUMICE_QUADRATURE_GRADED_RULE_H

#include "coefficient/coefficients.h"
#include "quadrature/piece.h"
#include "space/space.h"

/* Appends a grid of the cell; or its parts, if an end along that axis is singular. The data are the
 * source, or for an eigenproblem the potential. */
pum_status graded_rule_add(const struct coefficients *coefficients, const struct cell *cell,
                           struct grid grid, int axis, struct rule *rule, pum_error *error);

#endif
