/* Users' meshes, made for tests. */
#ifndef PUMICE_TESTS_CELLS_H
#define PUMICE_TESTS_CELLS_H

#include "domain/raw_mesh.h"
#include "support/host.h"

/* The unit square or cube in side^dimension cells, whose inner vertices are moved by up to `wobble`
 * of a cell, the same for any seed. The seed numbers the vertices and the cells at random, and
 * turns or mirrors each cell. The one group, "left", is the side x = 0. */
struct raw_mesh cells_of_cube(int dimension, int side, double wobble, uint64_t seed);

/* The unit interval, square or cube in cells of one of Gmsh's types, with `side` steps along each
 * axis. It is then sheared by bent_point(), which keeps its volume. The second group, "far", has
 * the cells beyond x = 1/2. */
struct raw_mesh cells_of_type(int number, int side, double bend);
void bent_point(double bend, const double from[3], double to[3]);

/* A problem on them. */
pum_problem *problem_on(struct raw_mesh raw_mesh, const char *description);

#endif
