/* The range of the potential, with its nuclei, over a box. */
#ifndef PUMICE_BOUNDS_POTENTIAL_RANGE_H
#define PUMICE_BOUNDS_POTENTIAL_RANGE_H

#include "coefficient/coefficients.h"
#include "coefficient/range.h"

struct potential_range {
    struct enclosure enclosure;
    double center;     /* the value there */
    double least_mean; /* a lower bound of the mean */
    double rms;        /* an upper bound of that of V less its mean */
    double charge;     /* of the nuclei that are too near to be included */
};

/* Nuclei nearer than `near` are left out. `own` is the range of the potential without any. Where
 * that jumps, the region is halved so many times for the mean. */
struct potential_range potential_range(const struct coefficients *coefficients,
                                       const struct region *region, struct enclosure own,
                                       double near, int halvings);

/* With all the nuclei. */
struct enclosable enclosable_potential(const struct coefficients *coefficients);

#endif
