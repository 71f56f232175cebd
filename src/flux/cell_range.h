/* Certain ranges of the coefficients and of the metric over a box, from interval arithmetic. */
#ifndef PUMICE_FLUX_CELL_RANGE_H
#define PUMICE_FLUX_CELL_RANGE_H

#include "coefficient/coefficients.h"
#include "coefficient/range.h"
#include "mesh/geometry.h"

/* With t the coordinates of the unit cube, dx lies in volume * dt, and |grad u|^2 dx between the
 * sums over d of the two ends of stretch[d], times (du/dt_d)^2 dt. */
struct cell_range {
    struct interval volume, stretch[3];
    struct interval diffusion, reaction; /* the second with the nuclei */
    /* NaN; or the diffusion may jump within the box, and this is one of its values. */
    double frozen_diffusion;
};

struct cell_range cell_range_of(const struct coefficients *coefficients, const struct box *box);

/* Whether the diffusion and the volume are known to be positive. Smaller boxes have tighter ranges.
 */
static inline bool cell_range_is_positive(const struct cell_range *range)
{
    return range->diffusion.low > 0 && range->volume.low > 0;
}

/* The area of a face across that axis lies in this range, times its measure on the cube. */
struct interval cell_range_area(const struct cell_range *range, int axis);

/* That range times a function's on face 2 * axis + side of the box. */
struct interval cell_range_on_face(const struct cell_range *range, const struct box *box, int face,
                                   const struct function *function);

/* Whether intervals show that a function is bounded on a box, with its edges. */
bool function_is_bounded(const struct function *function, const struct box *box);

#endif
