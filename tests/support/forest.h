/* Random meshes whose coarse cells are each turned and mirrored at random, with their true geometry
 * worked out here and not by the mesh. */
#ifndef PUMICE_TESTS_FOREST_H
#define PUMICE_TESTS_FOREST_H

#include "mesh/mesh.h"
#include "support/check.h"

enum { MOST_TREES = 27 };

/* A tree is the unit cube at `corner`, and its axis d runs along axis[d] of space. */
struct placement {
    int corner[3], axis[3];
    bool backwards[3];
};

struct forest {
    struct mesh mesh;
    struct placement placements[MOST_TREES];
};

/* Up to `side`^dimension cubes, some left out, refined at random `rounds` times. */
struct forest *forest_create(uint64_t *seed, int dimension, int side, int rounds);

/* The point of space at t in a cell, and back; the second is false outside the closed cell. */
void forest_to_space(const struct forest *forest, int cell, const double t[3], double x[3]);
bool forest_to_cell(const struct forest *forest, int cell, const double x[3], double t[3]);

/* The dimension of what two closed cells have in common, or -1. */
int forest_contact(const struct forest *forest, int a, int b);

#endif
