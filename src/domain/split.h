/* Splits cells of any shape into tensor-product cells, one at each corner, through the centres of
 * their edges, faces and interiors. The pieces of neighbours meet face to face, and those of a
 * curved cell follow its map exactly. */
#ifndef PUMICE_DOMAIN_SPLIT_H
#define PUMICE_DOMAIN_SPLIT_H

#include "domain/raw_mesh.h"

/* Fills an empty raw mesh. Vertices keep their indices, and groups their faces and their order, but
 * not their cells. The label of a piece is its cell's `parents` entry, or without those its index.
 */
pum_status split_cells(const struct raw_mesh *whole, const int64_t *parents,
                       struct raw_mesh *pieces, pum_error *error);

#endif
