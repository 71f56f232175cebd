/* Quadrilaterals or hexahedra as their user gave them, not yet checked. */
#ifndef PUMICE_MESH_RAW_MESH_H
#define PUMICE_MESH_RAW_MESH_H

#include "base/error.h"
#include "base/text.h"

#include <stdint.h>

/* The corners of cells and of faces go round, as in Gmsh and VTK: a hexahedron's bottom, then its
 * top. They are indices of vertices. */
struct raw_group {
    char *name;
    int *faces;
    int face_count;
    size_t capacity;
};

struct raw_mesh {
    int dimension, vertex_count, cell_count, group_count;
    double *vertices; /* three coordinates each */
    int *cells;
    int64_t *labels; /* of the cells, for messages; NULL for their indices */
    struct raw_group *groups;
    size_t group_capacity;
};

enum { MAX_GROUPS = 10000 };

/* The index of the group of that name, in any case. It is added if it is new. */
pum_status raw_mesh_group(struct raw_mesh *raw_mesh, struct span name, int *group,
                          pum_error *error);

/* Adds to a group; or on failure, nothing. */
pum_status raw_mesh_add_faces(struct raw_mesh *raw_mesh, int group, int count, const int *faces,
                              pum_error *error);

void raw_mesh_destroy(struct raw_mesh *raw_mesh);

#endif
