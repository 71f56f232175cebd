/* Nested dissection (George 1973), read off the geometry.
 *
 * Each cell has four coordinates: the ranks of its centre along x, y and z, and of its size. An
 * unknown covers the range of these over the cells that it lives on. Two unknowns on opposite sides
 * of a cut share no cell, so those that straddle it separate them. A cut by size is a shell around
 * a point of refinement, where any plane would pass through the finest cells. */
#ifndef PUMICE_SPACE_NESTED_DISSECTION_H
#define PUMICE_SPACE_NESTED_DISSECTION_H

#include "space/space.h"

/* An order of the free unknowns that keeps a Cholesky factor sparse: order[k] comes k-th. */
pum_status nested_dissection(const struct space *space, int64_t *order, pum_error *error);

#endif
