/* The first mesh and space that a problem describes. */
#ifndef PUMICE_SOLVE_START_H
#define PUMICE_SOLVE_START_H

#include "solve/run.h"

/* Makes the run's mesh, boundaries, basis and integrator; under `auto`, from its layout. */
pum_status start_discretisation(struct run *run, pum_error *error);

/* Frees those, and the spaces and fields on them. */
void start_release(struct run *run);

#endif
