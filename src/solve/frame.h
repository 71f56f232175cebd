/* The axes in which a molecule is solved. */
#ifndef PUMICE_SOLVE_FRAME_H
#define PUMICE_SOLVE_FRAME_H

#include "assemble/coefficients.h"

/* Moves the nuclei rigidly, so that few grid lines pass through all of them. Only eigenvalues
 * survive this, so nothing else of the problem may depend on position. */
void frame_align(struct coefficients *coefficients);

#endif
