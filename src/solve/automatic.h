/* What `refinement = auto` changes from one cycle to the next. */
#ifndef PUMICE_SOLVE_AUTOMATIC_H
#define PUMICE_SOLVE_AUTOMATIC_H

#include "solve/run.h"

/* As run_mark(), on marks that start as PUM_KEEP. */
pum_status automatic_mark(const struct run *run, int *marks, pum_error *error);

/* Whether the walls spoil the last cycle; and if so, the new box and mesh. */
bool automatic_must_widen(const struct run *run);
pum_status automatic_widen(struct run *run, pum_error *error);

/* Makes the quadrature finer, if it spoils the last cycle. */
void automatic_settle_quadrature(struct run *run);

/* Gives siblings, and the chosen enrichments, the degrees that go with each cell's. */
void automatic_settle_degrees(struct run *run);

/* The limit of a run whose box grew in vain. */
pum_status automatic_unbound(const struct run *run, pum_error *error);

#endif
