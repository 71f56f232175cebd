/* The standard form of tensor-product cells: each is turned to lie along the axes, and they are
 * sorted along Morton's curve. */
#ifndef PUMICE_DOMAIN_CANONICAL_ORDER_H
#define PUMICE_DOMAIN_CANONICAL_ORDER_H

#include "domain/raw_mesh.h"
#include "mesh/geometry.h"

struct sorted_cell {
    uint64_t key;
    double center[3];
    int corners[8];   /* bit d of a corner's number is its side along axis d */
    const int *nodes; /* as the raw mesh has them */
    int index;
};

/* Fills an entry for each cell, and gives the hull of their corners. The entries of a cell that is
 * listed twice follow each other, and have the same corners. */
pum_status sort_cells(const struct raw_mesh *raw_mesh, struct sorted_cell *cells,
                      struct bounds *hull, pum_error *error);

#endif
