/* Which cells to refine, by bulk marking (Dörfler 1996). */
#ifndef PUMICE_ADAPT_DORFLER_H
#define PUMICE_ADAPT_DORFLER_H

#include "adapt/residual.h"

/* The least eta_K^2 to mark. That marks the fewest cells that hold the fraction `theta` of eta^2,
 * and those that tie with the last of them, so that a symmetric problem keeps a symmetric mesh. */
pum_status dorfler_threshold(const struct indicators *indicators, int cells, double theta,
                             double *least, pum_error *error);

#endif
