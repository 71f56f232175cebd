/* Quadrilaterals or hexahedra as their user gave them, not yet checked. */
#ifndef PUMICE_MESH_DRAWING_H
#define PUMICE_MESH_DRAWING_H

#include "base/error.h"
#include "base/text.h"

#include <stdint.h>

/* The corners of cells and of faces go round, as in Gmsh and VTK: a hexahedron's bottom, then its
 * top. They are indices of vertices. */
struct drawn_group {
    char *name;
    int *faces;
    int face_count;
    size_t capacity;
};

struct drawing {
    int dimension, vertex_count, cell_count, group_count;
    double *vertices; /* three coordinates each */
    int *cells;
    int64_t *labels; /* of the cells, for messages; NULL for their indices */
    struct drawn_group *groups;
    size_t group_capacity;
};

enum { MAX_GROUPS = 10000 };

/* The index of the group of that name, in any case. It is added if it is new. */
pum_status drawing_group(struct drawing *drawing, struct span name, int *group, pum_error *error);

/* Adds to a group; or on failure, nothing. */
pum_status drawing_add_faces(struct drawing *drawing, int group, int count, const int *faces,
                             pum_error *error);

void drawing_destroy(struct drawing *drawing);

#endif
