/* Which cells to refine. */
#ifndef PUMICE_ADAPT_DORFLER_H
#define PUMICE_ADAPT_DORFLER_H

#include "adapt/residual.h"

/* Marks the fewest cells that hold the fraction `theta` of eta^2, and those that tie with the last
 * of them, so that a symmetric problem keeps a symmetric mesh. */
pum_status dorfler_mark(const struct indicators *indicators, int cells, double theta, bool *marked,
                        pum_error *error);

#endif
