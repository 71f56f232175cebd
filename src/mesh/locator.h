/* A copy of a mesh's geometry, which outlasts it, and finds the cell at a point. */
#ifndef PUMICE_MESH_LOCATOR_H
#define PUMICE_MESH_LOCATOR_H

#include "mesh/hulls.h"
#include "mesh/mesh.h"

struct leaf {
    int tree, level;
    int64_t coordinate[3];
};

struct locator {
    int dimension, tree_count, cell_count, map_count;
    struct box *trees;
    struct map *maps;
    int *links; /* of each node: its first child, or -1 less its cell */
    struct leaf *cells;
    struct hulls hulls; /* of the coarse cells */
};

pum_status locator_create(struct locator *locator, const struct mesh *mesh, pum_error *error);

/* Completes one that has only its coarse cells, and the levels of its cells in their usual order.
 */
pum_status locator_rebuild(struct locator *locator, pum_error *error);
void locator_destroy(struct locator *locator);

static inline struct box locator_box(const struct locator *locator, int cell)
{
    const struct leaf *leaf = &locator->cells[cell];
    return box_of_descendant(&locator->trees[leaf->tree], leaf->level, leaf->coordinate);
}

/* A cell that holds the point, to rounding, and the fractions of its box there; or NONE. */
int locator_find(const struct locator *locator, const double x[3], double t[3]);

#endif
