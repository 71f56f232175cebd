/* The first degrees and the enrichments of a layout, for the partition-of-unity method (Melenk and
 * Babuška 1996).
 *
 * Near a nucleus a solution is A + r B, and across a jump of the potential A + max(level, 0)^2 B,
 * for smooth A and B. With such a factor as an enrichment, all that is left to approximate is
 * smooth. */
#ifndef PUMICE_INITIAL_FIRST_BASIS_H
#define PUMICE_INITIAL_FIRST_BASIS_H

#include "initial/layout.h"

/* An enrichment exp(-rate r) matters as far as this over its rate. More adds unknowns to cells
 * where it is all but 0. Tuned. */
static inline double enrichment_lengths(const struct layout *layout)
{
    enum { SPARE_LENGTHS = 4 };
    return SPARE_LENGTHS + layout->digits;
}

/* Makes the layout's enrichments, and gives each cell its degrees. The basis starts with the
 * problem's own enrichments, which are left to the caller. */
pum_status first_basis_create(struct layout *layout, const struct mesh *mesh,
                              const struct reference *reference, struct basis *basis,
                              pum_error *error);

/* After a refinement, gives siblings and the layout's enrichments the degrees that go with each
 * cell's. */
void first_basis_match_degrees(const struct layout *layout, struct basis *basis);

#endif
