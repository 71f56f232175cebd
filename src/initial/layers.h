/* The thin layers that a velocity makes at the walls of a box (Roos, Stynes and Tobiska 2008), and
 * that a strongly anisotropic diffusion makes there and at plane interfaces. */
#ifndef PUMICE_INITIAL_LAYERS_H
#define PUMICE_INITIAL_LAYERS_H

#include "initial/layout.h"

/* Adds a site for each, so that the first mesh is graded towards it. */
pum_status layers_add_sites(struct layout *layout, pum_error *error);

#endif
