/* Starting a run from the result of another.
 *
 * The run lays out its own first mesh as ever, and only adds to it. So whatever that mesh ensures,
 * such as that no well is overlooked, still holds however much the problem has changed. */
#ifndef PUMICE_DRIVER_RESUME_H
#define PUMICE_DRIVER_RESUME_H

#include "driver/result.h"

/* Makes the mesh as fine as the old one, and its degrees as high, up to `max_degree`. */
pum_status resume_mesh(const struct snapshot *old, struct discretisation *discretisation,
                       int max_degree, pum_error *error);

/* Makes that many of its fields, or all its orbitals, the guesses on the first space, if each cell
 * has one like it there. */
void resume_fields(const struct result *previous, const struct space *space, int states,
                   struct solution *solution);

#endif
