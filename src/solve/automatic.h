/* What `refinement = auto` changes from one cycle to the next. */
#ifndef PUMICE_SOLVE_AUTOMATIC_H
#define PUMICE_SOLVE_AUTOMATIC_H

#include "solve/run.h"

/* Follows more states, moves the walls, or refines, as the verdict says. A limit if nothing would
 * help. */
pum_status automatic_adapt(struct run *run, pum_error *error);

/* The limit of a run whose box grew in vain. */
pum_status automatic_unbound(const struct run *run, pum_error *error);

#endif
