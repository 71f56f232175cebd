/* A forest of trees over coarse cells, as in p4est (Burstedde, Wilcox and Ghattas 2011).
 *
 * Every vertex, edge, face and interior is an *entity*, shared by all the cells that have it, in
 * whichever tree and orientation. Splitting a cell splits its entities, so neighbours meet through
 * them and no search is needed. Nodes and entities are only ever added: a number stays valid.
 *
 * Cells that share a face or an edge differ by at most one level. */
#ifndef PUMICE_MESH_MESH_H
#define PUMICE_MESH_MESH_H

#include "base/error.h"
#include "mesh/geometry.h"
#include "mesh/tree.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_CELLS = 20000000 };

/* A cell of a tree, split or not. */
struct node {
    int parent, first_child; /* or NONE */
    int tree, level;
    int64_t coordinate[3];
    uint8_t child; /* its number among its siblings */
    int entity[MAX_PLACES];
    uint8_t orientation[MAX_PLACES];
};

struct entity {
    int first_piece; /* of the 3^k into which it was split, or NONE */
    int holder[2];   /* up to two of the cells that have it, or NONE */
    bool boundary;   /* a face with no cell on its other side */
};

struct mesh {
    int dimension;
    int tree_count, node_count, entity_count, cell_count;
    struct box *trees;  /* their maps are borrowed */
    uint8_t *wraps;     /* of each tree: a bit for each face on a periodic side; or NULL */
    struct node *nodes; /* the first tree_count are the roots */
    struct entity *entities;
    int *cells;        /* the unsplit nodes, along the space-filling curve */
    uint32_t *hanging; /* of each cell: a bit for each place in a larger cell's edge or face */
    size_t node_capacity, entity_capacity, cell_capacity, hanging_capacity;
    uint8_t parent_place[8][MAX_PLACES]; /* [child][place]: the parent's place that holds it */
};

/* Coarse cells in any relative orientation. Corner c of a cell, whose bit d is its side along axis
 * d, has the number numbers[cell * 2^dimension + c]; cells are glued wherever numbers agree.
 *
 * If `named`, the cells are all oriented alike, and each of their places has the number
 * numbers[cell * 3^dimension + place]. Two cells may then meet on more than one side. */
pum_status mesh_create(struct mesh *mesh, int dimension, int cells, const int *numbers, bool named,
                       const struct box *boxes, pum_error *error);
void mesh_destroy(struct mesh *mesh);

/* Splits the marked cells, and as many more as the one-level rule needs. `marked` has an entry for
 * each cell, and gets the additions. Cells are numbered anew. */
pum_status mesh_refine(struct mesh *mesh, bool *marked, pum_error *error);

/* Renews `cells`, `hanging` and the entities' holders after nodes were added. */
pum_status mesh_list_cells(struct mesh *mesh, int cell_count, pum_error *error);

static inline struct box mesh_node_box(const struct mesh *mesh, int node)
{
    const struct node *cell = &mesh->nodes[node];
    return box_of_descendant(&mesh->trees[cell->tree], cell->level, cell->coordinate);
}

/* Whether face 2 * axis + side of a node lies on that of its tree. */
static inline bool node_is_on_tree_face(const struct node *node, int face)
{
    return node->coordinate[face / 2] == (face % 2) * (((int64_t)1 << node->level) - 1);
}

static inline int mesh_face_place(const struct mesh *mesh, int face)
{
    return place_of_face(mesh->dimension, face / 2, face % 2);
}

static inline bool mesh_is_on_boundary(const struct mesh *mesh, int node, int face)
{
    return mesh->entities[mesh->nodes[node].entity[mesh_face_place(mesh, face)]].boundary;
}

/* The entity of a node's parent that holds a place of the node. */
/*@ requires \valid_read(mesh) && \valid_read(node) && \valid_read(mesh->nodes + node->parent);
    requires node->child < 8 && 0 <= place < MAX_PLACES;
    requires mesh->parent_place[node->child][place] < MAX_PLACES;
    assigns \nothing;
    ensures \result == mesh->nodes[node->parent].entity[mesh->parent_place[node->child][place]]; */
static inline int mesh_entity_above(const struct mesh *mesh, const struct node *node, int place)
{
    return mesh->nodes[node->parent].entity[mesh->parent_place[node->child][place]];
}

/*@ logic integer face_place(struct mesh *mesh, integer axis, integer side) =
      three_to(mesh->dimension) - 1 - (SPANS - side) * three_to(axis);
    logic struct node *node_of(struct mesh *mesh, integer cell) = mesh->nodes + mesh->cells[cell];
    logic struct entity *own_entity(struct mesh *mesh, integer cell, integer place) =
      mesh->entities + node_of(mesh, cell)->entity[place];
    logic struct entity *parent_entity(struct mesh *mesh, integer cell, integer place) =
      \let node = node_of(mesh, cell);
      mesh->entities + mesh->nodes[node->parent].entity[mesh->parent_place[node->child][place]];
    predicate holds(struct entity *e, integer cell) = e->holder[0] == cell || e->holder[1] == cell;
    predicate hangs(struct mesh *mesh, integer cell, integer place) =
      (mesh->hanging[cell] >> place & 1) != 0;
*/

/* The cell across a face, if it is as large as this one or larger; otherwise NONE. */
/*@ requires \valid_read(mesh) && 0 <= axis < mesh->dimension <= 3 && 0 <= side <= 1;
    requires \valid_read(mesh->cells + cell) && \valid_read(mesh->hanging + cell);
    requires \let node = node_of(mesh, cell); \let place = face_place(mesh, axis, side);
      \let face = own_entity(mesh, cell, place);
      \valid_read(node) && \valid_read(face) && face->holder[0] != face->holder[1] &&
      (hangs(mesh, cell, place) ==>
        \valid_read(mesh->nodes + node->parent) && node->child < 8 &&
        mesh->parent_place[node->child][place] < MAX_PLACES &&
        \valid_read(parent_entity(mesh, cell, place)));
    assigns \nothing;
    ensures \let place = face_place(mesh, axis, side); \let face = own_entity(mesh, cell, place);
      face->holder[1] != NONE ? \result != cell && holds(face, \result) :
      hangs(mesh, cell, place) ? \result == parent_entity(mesh, cell, place)->holder[0] :
      \result == NONE; */
int mesh_neighbour(const struct mesh *mesh, int cell, int axis, int side);

/* A batch of points in its coarse cells, at random but the same on each call. */
void mesh_random_points(const struct mesh *mesh, int count, double *points);

/* The memory that it holds. */
double mesh_bytes(const struct mesh *mesh);

/* A box along the axes of space that holds a cell, as box_hull() gives it. */
static inline struct box mesh_cell_hull(const struct mesh *mesh, int cell)
{
    const struct box box = mesh_node_box(mesh, mesh->cells[cell]);
    return box_hull(&box);
}

#endif
