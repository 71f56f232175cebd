/* The leading behaviour of a formula at a pole, where plain intervals say nothing of a difference
 * such as 1 / r^12 - 1 / r^6.
 *
 * Let t be the size of the expression that vanishes there. The code is run on values of the form
 * t^power * interval. */
#ifndef PUMICE_BOUNDS_POLE_H
#define PUMICE_BOUNDS_POLE_H

#include "formula/enclose.h"

/* On the region, the formula is at least floor - charge / r, where r is the distance from some
 * point in space. */
struct pole_bound {
    double floor; /* minus infinity, if nothing is known */
    double charge;
};

/* `inner` is the region less its rounding, and gives the sign of that expression. */
struct pole_bound pole_bound_of(const struct formula *formula, const struct region *region,
                                const struct region *inner);

#endif
