#include "domain/cell_type.h"

#include "base/numbers.h"

#include <inttypes.h>
#include <string.h>

/* In Gmsh's order. A face's corners go round it; a triangle's last is its first again. */
static const struct reference_shape {
    int dimension, factors[3]; /* the dimensions of its simplices */
    int corner_count, edge_count, face_count;
    int corners[8][3], edges[12][2], faces[6][4];
} SHAPES[SHAPE_COUNT] = {
    [SHAPE_POINT] = {0, {0}, 1, 0, 0, {{0}}, {{0}}, {{0}}},
    [SHAPE_LINE] = {1, {1}, 2, 1, 0, {{0}, {1}}, {{0, 1}}, {{0}}},
    [SHAPE_TRIANGLE] = {2, {2}, 3, 3, 1, {{0}, {1}, {0, 1}}, {{0, 1}, {1, 2}, {2, 0}}, {{0, 1, 2}}},
    [SHAPE_QUADRILATERAL] = {2,
                             {1, 1},
                             4,
                             4,
                             1,
                             {{0}, {1}, {1, 1}, {0, 1}},
                             {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
                             {{0, 1, 2, 3}}},
    [SHAPE_TETRAHEDRON] = {3,
                           {3},
                           4,
                           6,
                           4,
                           {{0}, {1}, {0, 1}, {0, 0, 1}},
                           {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
                           {{0, 2, 1, 0}, {0, 1, 3, 0}, {0, 3, 2, 0}, {3, 1, 2, 3}}},
    [SHAPE_HEXAHEDRON] =
        {3,
         {1, 1, 1},
         8,
         12,
         6,
         {{0}, {1}, {1, 1}, {0, 1}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
         {{0, 1},
          {0, 3},
          {0, 4},
          {1, 2},
          {1, 5},
          {2, 3},
          {2, 6},
          {3, 7},
          {4, 5},
          {4, 7},
          {5, 6},
          {6, 7}},
         {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}},
    [SHAPE_PRISM] = {3,
                     {2, 1},
                     6,
                     9,
                     5,
                     {{0}, {1}, {0, 1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                     {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
                     {{0, 2, 1, 0}, {3, 4, 5, 3}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}}};

/* By shape and order, from 1: the complete types, and those of the serendipity family. */
static const uint8_t NUMBERS[2][SHAPE_COUNT][MAX_ORDER] = {
    {[SHAPE_POINT] = {15},
     [SHAPE_LINE] = {1, 8, 26, 27, 28, 62, 63, 64, 65},
     [SHAPE_TRIANGLE] = {2, 9, 21, 23, 25, 42, 43, 44, 45},
     [SHAPE_QUADRILATERAL] = {3, 10, 36, 37, 38, 47, 48, 49, 50},
     [SHAPE_TETRAHEDRON] = {4, 11, 29, 30, 31, 71, 72, 73, 74},
     [SHAPE_HEXAHEDRON] = {5, 12, 92, 93, 94, 95, 96, 97, 98},
     [SHAPE_PRISM] = {6, 13, 90, 91, 106, 107, 108, 109, 110}},
    {[SHAPE_TRIANGLE] = {0, 0, 20, 22, 24, 52, 53, 54, 55},
     [SHAPE_QUADRILATERAL] = {0, 16, 39, 40, 41, 57, 58, 59, 60},
     [SHAPE_TETRAHEDRON] = {0, 0, 137, 32, 33, 79, 80, 81, 82},
     [SHAPE_HEXAHEDRON] = {0, 17, 99, 100, 101, 102, 103, 104, 105},
     [SHAPE_PRISM] = {0, 18, 111, 112, 113, 114, 115, 116, 117}}};

static struct cell_type describe(enum shape shape, int order, bool serendipity)
{
    const struct reference_shape *own = &SHAPES[shape];
    int nodes = 1;
    for (int f = 0; f < 3; f++) /* a simplex has a binomial coefficient of them */
        for (int k = 1; k <= own->factors[f]; k++)
            nodes = nodes * (order + k) / k;
    return (struct cell_type){shape,
                              own->dimension,
                              order,
                              own->corner_count,
                              serendipity ? own->corner_count + (order - 1) * own->edge_count
                                          : nodes,
                              serendipity};
}

struct cell_type cell_type_of(int64_t number)
{
    for (int order = 1; number > 0 && order <= MAX_ORDER; order++)
        for (int family = 0; family < 2; family++)
            for (int shape = 0; shape < SHAPE_COUNT; shape++)
                if (NUMBERS[family][shape][order - 1] == number)
                    return describe((enum shape)shape, order, family > 0);
    return (struct cell_type){.nodes = 0};
}

pum_status cell_type_check(int64_t number, pum_error *error)
{
    if (number == 7 || number == 14 || number == 19 || (number >= 118 && number <= 131))
        return PUM_BAD_INPUT(
            error, "the mesh has pyramids, which cannot be used; they join tetrahedra to "
                   "quadrilaterals, so in Gmsh leave out 'Recombine' on the surfaces of volumes "
                   "that get tetrahedra");
    if (cell_type_of(number).nodes == 0)
        return PUM_BAD_INPUT(error,
                             "cells of type %" PRId64
                             " cannot be used; mesh with lines, triangles, quadrilaterals, "
                             "tetrahedra, prisms or hexahedra, of an order from 1 to %d",
                             number, MAX_ORDER);
    return PUM_OK;
}

int cell_type_tensor(int dimension, int order)
{
    static const enum shape shapes[3] = {SHAPE_LINE, SHAPE_QUADRILATERAL, SHAPE_HEXAHEDRON};
    return NUMBERS[0][shapes[dimension - 1]][order - 1];
}

/* The points origin + i axes[0] + j axes[1] + k axes[2]. */
struct lattice {
    int origin[3], axes[3][3];
};

struct listing {
    struct cell_type type;
    uint8_t (*nodes)[BARYCENTRIC];
    int count;
};

static void add_node(struct listing *listing, const int at[3])
{
    if (listing->count == listing->type.nodes)
        return;
    const int *factors = SHAPES[listing->type.shape].factors;
    uint8_t *node = memset(listing->nodes[listing->count++], 0, BARYCENTRIC);
    for (int f = 0; f < 3 && factors[f] > 0; node += factors[f++] + 1) {
        node[0] = (uint8_t)listing->type.order;
        for (int k = 1; k <= factors[f]; k++) {
            node[k] = (uint8_t)*at++;
            node[0] -= node[k];
        }
    }
}

/* Within a shape of that order: the lattice that starts at a corner and heads for two others, moved
 * by `first` steps towards the one and `second` towards the other. */
static struct lattice lattice_at(const struct lattice *whole, const struct reference_shape *shape,
                                 int order, const int corners[3], int first, int second)
{
    struct lattice part = {{whole->origin[0], whole->origin[1], whole->origin[2]}, {{0}}};
    const int *from = shape->corners[corners[0]];
    for (int d = 0; d < 3; d++) {
        for (int axis = 0; axis < 3; axis++) {
            part.origin[d] += order * from[axis] * whole->axes[axis][d];
            for (int k = 0; k < 2; k++)
                part.axes[k][d] +=
                    (shape->corners[corners[k + 1]][axis] - from[axis]) * whole->axes[axis][d];
        }
        part.origin[d] += first * part.axes[0][d] + second * part.axes[1][d];
    }
    return part;
}

/* A prism's inner nodes are columns over a triangle's. */
static void list_columns(struct listing *listing, int order);

/* Corners, then the inner nodes of edges, of faces and of the whole, each as a smaller shape. */
static void list_nodes(struct listing *listing, enum shape kind, int order, struct lattice lattice)
{
    const struct reference_shape *shape = &SHAPES[kind];
    for (int c = 0; order >= 0 && c < (order > 0 ? shape->corner_count : 1); c++)
        add_node(listing, lattice_at(&lattice, shape, order, (const int[3]){c}, 0, 0).origin);
    for (const int(*edge)[2] = shape->edges; edge < shape->edges + shape->edge_count; edge++)
        for (int i = 1; i < order; i++)
            add_node(listing, lattice_at(&lattice, shape, order,
                                         (const int[3]){(*edge)[0], (*edge)[1]}, i, 0)
                                  .origin);
    for (int k = 0; order > 1 && k < shape->face_count; k++) {
        const int *face = shape->faces[k];
        const bool triangle = face[3] == face[0];
        list_nodes(listing, triangle ? SHAPE_TRIANGLE : SHAPE_QUADRILATERAL, order - 2 - triangle,
                   lattice_at(&lattice, shape, order,
                              (const int[3]){face[0], face[1], face[3 - triangle]}, 1, 1));
    }
    if (shape->dimension < 3 || order < 2)
        return;
    for (int d = 0; d < 3; d++) /* a solid's axes are still those of the cell */
        lattice.origin[d]++;
    if (kind == SHAPE_PRISM)
        list_columns(listing, order);
    else
        list_nodes(listing, kind, order - (kind == SHAPE_TETRAHEDRON ? 4 : 2), lattice);
}

static void list_columns(struct listing *listing, int order)
{
    uint8_t feet[MAX_LINE_CONTROLS * MAX_LINE_CONTROLS][BARYCENTRIC];
    struct listing floor = {describe(SHAPE_TRIANGLE, order, false), feet, 0};
    list_nodes(&floor, SHAPE_TRIANGLE, order - 3, (struct lattice){{1, 1}, {{1}, {0, 1}}});
    for (int k = 0; k < floor.count; k++)
        list_nodes(listing, SHAPE_LINE, order - 2,
                   (struct lattice){{feet[k][1], feet[k][2], 1}, {{0, 0, 1}}});
}

void cell_type_nodes(struct cell_type type, uint8_t (*nodes)[BARYCENTRIC])
{
    struct listing listing = {type, NULL, 0};
    listing.nodes = nodes;
    list_nodes(&listing, type.shape, type.order, (struct lattice){{0}, {{1}, {0, 1}, {0, 0, 1}}});
}

void shape_center(enum shape shape, unsigned support, double center[BARYCENTRIC])
{
    const int *factors = SHAPES[shape].factors;
    memset(center, 0, BARYCENTRIC * sizeof *center);
    for (int f = 0, first = 0; f < 3 && factors[f] > 0; first += factors[f++] + 1) {
        const unsigned own = support >> first & ((2U << factors[f]) - 1);
        for (int k = 0; k <= factors[f]; k++)
            center[first + k] = (double)(own >> k & 1) / __builtin_popcount(own);
    }
}
