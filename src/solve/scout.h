/* The layout of `refinement = auto`, from the problem and from rough solutions of it. */
#ifndef PUMICE_SOLVE_SCOUT_H
#define PUMICE_SOLVE_SCOUT_H

#include "solve/run.h"

/* Sets the run's layout, and for an eigenproblem its shift and how many states it follows. */
pum_status scout(struct run *run, pum_error *error);

/* Sets the reach, and a box that is not given, for states up to that energy. `widenings` counts how
 * often such a box has proved too small. */
void scout_settle_box(struct layout *layout, double energy, int widenings);

#endif
