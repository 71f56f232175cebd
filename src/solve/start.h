/* The first mesh and space that a problem describes. */
#ifndef PUMICE_SOLVE_START_H
#define PUMICE_SOLVE_START_H

#include "solve/run.h"

/* Makes the run's mesh, boundaries and basis. */
pum_status start_discretisation(struct run *run, pum_error *error);

#endif
