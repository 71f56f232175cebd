/* A user's cells, checked and in a standard form.
 *
 * Unless all are tensor-product cells, all are split into such. Each is then turned to lie most
 * nearly along the axes, they are sorted along a space-filling curve, and vertices are numbered as
 * they come. So no result depends on how the mesh was numbered, but for rounding. */
#ifndef PUMICE_DOMAIN_USER_MESH_H
#define PUMICE_DOMAIN_USER_MESH_H

#include "domain/user_cells.h"

pum_status user_mesh_create(struct user_mesh *user_mesh, const struct raw_mesh *raw_mesh,
                            pum_error *error);
void user_mesh_destroy(struct user_mesh *user_mesh);

#endif
