/* The first mesh of a layout: a tensor grid with lines through the sites and along flat interfaces,
 * whose cells grow geometrically away from them. */
#ifndef PUMICE_INITIAL_FIRST_MESH_H
#define PUMICE_INITIAL_FIRST_MESH_H

#include "initial/layout.h"

pum_status first_mesh_create(const struct layout *layout, struct mesh *mesh, pum_error *error);

#endif
