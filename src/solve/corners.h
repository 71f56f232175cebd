/* The cells at which the shape of a problem makes its solution singular. */
#ifndef PUMICE_SOLVE_CORNERS_H
#define PUMICE_SOLVE_CORNERS_H

#include "solve/run.h"

/* Sets the run's `singular`, for the cells at a re-entrant corner or edge; where a Dirichlet face
 * runs on into a natural one; and at a crossing of flat jumps, if the diffusion may have them. */
pum_status corners_find(struct run *run, pum_error *error);

#endif
