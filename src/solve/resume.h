/* Starting a run from the result of another.
 *
 * The run lays out its own first mesh as ever, and only adds to it. So whatever that mesh ensures,
 * such as that no well is overlooked, still holds however much the problem has changed. */
#ifndef PUMICE_SOLVE_RESUME_H
#define PUMICE_SOLVE_RESUME_H

#include "solve/run.h"

/* Makes a new run's mesh as fine, and its degrees as high, as those of `previous`. That is borrowed
 * until the first space is built, and ignored if it is of another dimension. */
pum_status resume(struct run *run, const struct result *previous, pum_error *error);

/* Makes its fields the guesses on the first space, if each cell has one like it there. */
void resume_fields(struct run *run);

#endif
