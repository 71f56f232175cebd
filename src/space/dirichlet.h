/* The values of the unknowns that Dirichlet data fix. */
#ifndef PUMICE_SPACE_DIRICHLET_H
#define PUMICE_SPACE_DIRICHLET_H

#include "space/numbering.h"

/* `values` has an entry for each unknown from numbering->free_count on. */
pum_status dirichlet_values(const struct basis *basis, const struct numbering *numbering,
                            double *values, pum_error *error);

#endif
