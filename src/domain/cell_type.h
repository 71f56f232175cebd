/* The kinds of cell that a user's mesh may have, by Gmsh's numbers, and where their nodes lie.
 *
 * Each shape is a product of simplices: a prism is a triangle times a line. A point of it has the
 * barycentric coordinates of all its factors, one after the other. See Geuzaine and Remacle (2009).
 */
#ifndef PUMICE_DOMAIN_CELL_TYPE_H
#define PUMICE_DOMAIN_CELL_TYPE_H

#include "mesh/bulge.h"

#include <stdbool.h>
#include <stdint.h>

enum shape {
    SHAPE_POINT,
    SHAPE_LINE,
    SHAPE_TRIANGLE,
    SHAPE_QUADRILATERAL,
    SHAPE_TETRAHEDRON,
    SHAPE_HEXAHEDRON,
    SHAPE_PRISM,
    SHAPE_COUNT
};

enum { MAX_ORDER = MAX_BULGE_DEGREE, MAX_CELL_NODES = MAX_CONTROLS, BARYCENTRIC = 6 };

struct cell_type {
    enum shape shape;
    int dimension, order;
    int corners, nodes; /* the corners come first; no nodes if the type is unknown */
    bool serendipity;   /* it has nodes on its edges alone */
};

struct cell_type cell_type_of(int64_t number);

/* Fails unless the type is known, and says what to do. */
pum_status cell_type_check(int64_t number, pum_error *error);

/* The number of the complete line, quadrilateral or hexahedron of that order. */
int cell_type_tensor(int dimension, int order);

static inline bool cell_type_is_tensor(struct cell_type type)
{
    return type.corners == 1 << type.dimension;
}

/* From the number of a tensor-product cell's corner whose bit d is its side along axis d, to its
 * place among the nodes; and back. */
static inline int corner_going_round(int corner)
{
    return corner ^ (corner >> 1 & 1);
}

/* The barycentric coordinates of each node, times the order. */
void cell_type_nodes(struct cell_type type, uint8_t (*nodes)[BARYCENTRIC]);

/* A vertex, an edge, a face or the whole of a shape is a *support*: a bit for each barycentric
 * coordinate that is not 0 on it. This gives the coordinates of its centre. */
void shape_center(enum shape shape, unsigned support, double center[BARYCENTRIC]);

#endif
