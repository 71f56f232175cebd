/* Finds the coarse cell at a point, by a binary tree of boxes around runs of cells. It is fast if
 * cells that follow each other lie near each other. */
#ifndef PUMICE_MESH_HULLS_H
#define PUMICE_MESH_HULLS_H

#include "base/error.h"
#include "mesh/geometry.h"

struct hulls {
    int dimension, count;
    const struct box *cells; /* borrowed */
    struct bounds *nodes;    /* each is followed by those of its first half; the first holds all */
};

pum_status hulls_create(struct hulls *hulls, int dimension, int count, const struct box *cells,
                        pum_error *error);
void hulls_destroy(struct hulls *hulls);

/* The first cell, other than `skipped`, that holds the point to rounding, and the fractions of its
 * box there; or a negative number. */
int hulls_find(const struct hulls *hulls, const double x[3], int skipped, double t[3]);

#endif
