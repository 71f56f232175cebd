/* How a team shares out a space. */
#ifndef PUMICE_SPACE_DISTRIBUTION_H
#define PUMICE_SPACE_DISTRIBUTION_H

#include "space/numbering.h"
#include "space/space.h"

/* Cuts the curve through the cells into runs of equal cost, and sets the space's own. Gives each
 * rank's first cell and then the end; and for each cell, whether it is present. The caller frees
 * both. */
pum_status distribution_divide(struct space *space, int **first_cells, bool **present,
                               pum_error *error);

/* Numbers the unknowns of the present cells from 0, in the order that they had. Each is owned by
 * the first rank whose cells have it. */
pum_status distribution_renumber(struct space *space, const struct numbering *numbering,
                                 pum_error *error);

/* Completes an array with an item for each cell, of which each rank has set its own. */
pum_status distribution_complete(const struct space *space, size_t size, void *items,
                                 pum_error *error);

static inline bool distribution_owns(const struct space *space, int64_t unknown)
{
    const int64_t offset = space->whole[unknown] - space->first_owned;
    return offset >= 0 && offset < space->owned_count;
}

/* Copies the owned entries of a vector; and the other way. */
void distribution_pack(const struct space *space, const double *vector, double *owned);
void distribution_unpack(const struct space *space, const double *owned, double *vector);

/* Sets the other free entries of `count` vectors to those of their owners. */
pum_status distribution_update(const struct space *space, int count, double *vectors,
                               pum_error *error);

#endif
