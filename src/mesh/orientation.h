/* How two cells that share a face lie towards each other. */
#ifndef PUMICE_MESH_ORIENTATION_H
#define PUMICE_MESH_ORIENTATION_H

#include "mesh/mesh.h"

struct orientation {
    int number;        /* of the face, 2 * axis + side, in the other cell */
    int axis[3];       /* for each axis of the first cell, the other's that runs along it */
    bool backwards[3]; /* whether that runs the opposite way */
    bool swapped;      /* the face's two axes come in the other order there */
};

/* `other` is mesh_neighbour() of the cell across its face `number`. */
struct orientation mesh_orientation(const struct mesh *mesh, int cell, int number, int other);

/* The same for two coarse cells, however they were split. */
struct orientation mesh_orientation_of_trees(const struct mesh *mesh, int tree, int number,
                                             int other);

#endif
