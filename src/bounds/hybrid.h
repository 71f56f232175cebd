/* The comparison matrix of a mesh with maps. Between slanted axes, the faces of a block cannot be
 * bounded one by one without losing half the energy, however small the block. So the means on the
 * faces stay unknowns, as in the hybrid mixed method of Arnold and Brezzi (1985).
 *
 * They follow the leaves' means in a vector, and are scaled to add next to nothing to its length.
 */
#ifndef PUMICE_BOUNDS_HYBRID_H
#define PUMICE_BOUNDS_HYBRID_H

#include "algebra/inertia.h"
#include "bounds/block_bound.h"

/* Replaces the entries by the sum of the leaves' forms. The arrays are of each block. */
pum_status hybrid_assemble(struct triplets *entries, const struct partition *partition,
                           const struct block_bound *bounds, const struct block_form *forms,
                           pum_error *error);
void hybrid_destroy(struct triplets *entries);

/* out = C y */
void hybrid_multiply(const struct triplets *entries, const double *y, double *out);

#endif
