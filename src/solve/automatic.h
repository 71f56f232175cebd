/* What `refinement = auto` changes from one cycle to the next. */
#ifndef PUMICE_SOLVE_AUTOMATIC_H
#define PUMICE_SOLVE_AUTOMATIC_H

#include "solve/run.h"

/* As run_mark(). */
pum_status automatic_mark(const struct run *run, int *marks, pum_error *error);

/* Whether the walls spoil the last cycle; and if so, the new box and mesh. */
bool automatic_must_widen(const struct run *run);
pum_status automatic_widen(struct run *run, pum_error *error);

/* Follows more states, if the last of them may be of one level with the wanted ones. */
pum_status automatic_follow_states(struct run *run, pum_error *error);

/* Gives siblings, and the chosen enrichments, the degrees that go with each cell's. */
void automatic_settle_degrees(struct run *run);

/* The limit of a run whose box grew in vain. */
pum_status automatic_unbound(const struct run *run, pum_error *error);

#endif
