/* A copy of a mesh's geometry, which outlasts it, and finds the cell at a point. */
#ifndef PUMICE_MESH_ATLAS_H
#define PUMICE_MESH_ATLAS_H

#include "mesh/mesh.h"

struct leaf {
    int tree, level;
    int64_t coordinate[3];
};

struct atlas {
    int dimension, tree_count, cell_count;
    struct box *trees;
    struct map *maps;
    int *links; /* of each node: its first child, or -1 less its cell */
    struct leaf *cells;
    /* Of a binary tree over the coarse cells, in their order: all of them at 1, and the two halves
     * of k at 2k and 2k + 1. */
    struct bounds *hulls;
};

pum_status atlas_create(struct atlas *atlas, const struct mesh *mesh, pum_error *error);
void atlas_destroy(struct atlas *atlas);

static inline struct box atlas_box(const struct atlas *atlas, int cell)
{
    const struct leaf *leaf = &atlas->cells[cell];
    return box_of_descendant(&atlas->trees[leaf->tree], leaf->level, leaf->coordinate);
}

/* A cell that holds the point, to rounding, and the fractions of its box there; or NONE. */
int atlas_find(const struct atlas *atlas, const double x[3], double t[3]);

#endif
