/* The standard form of a raw mesh's cells: each is turned to lie along the axes, and they are
 * sorted along Morton's curve. */
#ifndef PUMICE_MESH_CANONICAL_ORDER_H
#define PUMICE_MESH_CANONICAL_ORDER_H

#include "mesh/geometry.h"
#include "mesh/raw_mesh.h"

struct sorted_cell {
    uint64_t key;
    double center[3];
    int corners[8]; /* bit d of a corner's number is its side along axis d */
    int64_t label;
};

/* The coordinates of a vertex, with 0 beyond the dimension. */
void raw_vertex(const struct raw_mesh *raw_mesh, int vertex, double x[3]);

/* Fills an entry for each cell, and gives their hull. A cell that is listed twice is kept once, so
 * *count may be smaller. */
pum_status sort_cells(const struct raw_mesh *raw_mesh, struct sorted_cell *cells, int *count,
                      struct bounds *hull, pum_error *error);

#endif
