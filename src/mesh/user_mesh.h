/* A user's cells, checked and in a standard form.
 *
 * Each is turned to lie most nearly along the axes, they are sorted along a space-filling curve,
 * and vertices are numbered as they come. So no result depends on how the mesh was numbered. */
#ifndef PUMICE_MESH_USER_MESH_H
#define PUMICE_MESH_USER_MESH_H

#include "mesh/mesh.h"
#include "mesh/raw_mesh.h"

/* Faces on the boundary, rising, each as 6 * cell + 2 * axis + side. */
struct group {
    char *name;
    int64_t *faces;
    int face_count;
};

struct user_mesh {
    int dimension, cell_count, group_count;
    int *corners; /* as mesh_create() takes them */
    struct box *boxes;
    struct map *maps;
    struct bounds hull;
    struct group *groups;
    bool has_slit; /* cells touch there without sharing their vertices */
    double slit[3];
};

pum_status user_mesh_create(struct user_mesh *user_mesh, const struct raw_mesh *raw_mesh,
                            pum_error *error);
void user_mesh_destroy(struct user_mesh *user_mesh);

#endif
