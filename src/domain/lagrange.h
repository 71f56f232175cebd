/* The map of one of a user's cells: that of its corners, plus the offsets of its other nodes from
 * where the corners would put them.
 *
 * The offsets of a complete cell are interpolated by Silvester's (1969) polynomials. Those of a
 * serendipity cell are blended in from its edges, as in Szabo and Babuska (1991). Either way a
 * face depends on its own nodes alone, so neighbours agree. */
#ifndef PUMICE_DOMAIN_LAGRANGE_H
#define PUMICE_DOMAIN_LAGRANGE_H

#include "domain/raw_mesh.h"

/* A zeroed one is ready to be loaded, again and again. */
struct lagrange_cell {
    struct cell_type type;
    uint8_t index[MAX_CELL_NODES][BARYCENTRIC]; /* as cell_type_nodes() gives them */
    unsigned supports[8];                       /* of the corners */
    const int *nodes;
    double corners[8][3];
    int rising[8]; /* the corners by position, so that no sum depends on how they were numbered */
    bool curved;
    double offsets[MAX_CELL_NODES][3];
};

void lagrange_load(struct lagrange_cell *cell, const struct raw_mesh *raw_mesh,
                   struct cell_type type, const int *nodes);

/* At those barycentric coordinates: the offset, and the point in space. */
void lagrange_offset(const struct lagrange_cell *cell, const double at[BARYCENTRIC],
                     double offset[3]);
void lagrange_point(const struct lagrange_cell *cell, const double at[BARYCENTRIC], double x[3]);

/* The barycentric coordinates at those fractions of a tensor-product cell that lies within it, from
 * those of its corners. */
void barycentric_between(int dimension, double (*corners)[BARYCENTRIC], const double t[3],
                         double at[BARYCENTRIC]);

#endif
