/* The cells at which the shape of a problem makes its solution singular (Grisvard 1985). */
#ifndef PUMICE_INITIAL_CORNERS_H
#define PUMICE_INITIAL_CORNERS_H

#include "initial/discretisation.h"

/* Flags the cells of the current space at a re-entrant corner or edge; where a Dirichlet face runs
 * on into a natural one; and at a corner of a material or a crossing of the layout's planes, if the
 * diffusion may jump there. */
pum_status corners_find(const struct discretisation *discretisation, bool *singular,
                        pum_error *error);

#endif
