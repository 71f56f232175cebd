/* The energy that it takes to mend what a field misses of its Dirichlet data.
 *
 * The miss d = g - v vanishes at the vertices of the coarse cells. It is carried into the domain by
 * a profile that falls linearly to 0 within a layer. In the plane, each cell's face is lifted by
 * itself. In space, the liftings of a coarse cell's faces and edges are blended after Gordon and
 * Hall (1973). The energy of any such lifting bounds that of the best. */
#ifndef PUMICE_FLUX_LIFTING_H
#define PUMICE_FLUX_LIFTING_H

#include "assemble/integrator.h"
#include "space/field.h"

/* Of the first field. No face may be mixed. Adds each cell's part to `shares`, and sets `broken`
 * where the data jump or the coefficients have no upper bound, so that there is no such bound. */
pum_status lifting_bound(struct integrator *integrator, const struct fields *fields, double *shares,
                         bool *broken, pum_error *error);

#endif
