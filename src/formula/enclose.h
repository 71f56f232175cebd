/* The range of a formula and of its gradient over a box, by running its code on intervals. */
#ifndef PUMICE_FORMULA_ENCLOSE_H
#define PUMICE_FORMULA_ENCLOSE_H

#include "base/interval.h"
#include "formula/formula.h"

/* A box along the axes. Beyond the dimension its sides are [0, 0]. */
struct region {
    struct interval side[3];
    /* A bit for each side that stands for one number, blurred by rounding. A comparison that only
     * those leave open is taken as a tie. */
    unsigned blurred;
};

/* A slope is unbounded along each axis along which the function may jump. */
struct enclosure {
    struct interval value, slope[3];
    bool branched; /* it may take a root, a logarithm or an inverse at 0 */
    bool sharp; /* a peak or a front, such as exp(-u^2) or tanh u, may be far narrower than the box
                 */
    bool sampled;  /* it is only what samples suggest */
    double center; /* then the one at the centre */
};

struct enclosure formula_enclose(const struct formula *formula, const struct region *region);

/* A curved or slanted patch within a region: its centre, blurred, and the ranges of the vectors
 * that run across it in its two directions. */
struct surface_patch {
    struct region center;
    struct interval across[2][3];
};

/* The same on the patch alone. That settles comparisons such as x + y < 1e-9 on the line x + y = 0,
 * which no box around it could. */
struct enclosure formula_enclose_on_patch(const struct formula *formula,
                                          const struct region *region,
                                          const struct surface_patch *patch);

#endif
