/* The unknowns of one component, entity by entity. */
#ifndef PUMICE_SPACE_NUMBERING_H
#define PUMICE_SPACE_NUMBERING_H

#include "space/basis.h"

enum { MAX_UNKNOWNS = 1000000000 };

/* An entity that spans k axes has an unknown for each product of k bubbles, along its own axes,
 * from `first` on; but none for a product whose degrees add up to more than `total`. */
struct modes {
    int first; /* or NONE: it hangs, or the component is zero on it */
    int16_t degree, total;
};

struct numbering {
    struct modes *modes; /* [component][entity] */
    int *boundary;       /* of each entity: the one that fixes it, or NONE */
    int entity_count, free_count, unknown_count;
    /* With a team: [component][rank], and one rank more. Where the free unknowns begin that the
     * cells of each are the first to have. */
    int *cuts;
    const int *first_cells;
};

/* `first_cells` has those of each rank, and then the end; or is NULL. */
pum_status numbering_create(struct numbering *numbering, const struct basis *basis,
                            const int *first_cells, pum_error *error);
void numbering_destroy(struct numbering *numbering);

static inline struct modes *numbering_modes(const struct numbering *numbering, int component)
{
    return numbering->modes + (size_t)component * (size_t)numbering->entity_count;
}

/* The unknown of a node's shape function with these 1D indices, and the sign that it has there; or
 * NONE. */
int numbering_find(const struct modes *modes, const struct node *node, int dimension,
                   const int index[3], double *sign);

#endif
