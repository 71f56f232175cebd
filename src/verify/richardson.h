/* Richardson's extrapolation from the three finest meshes, and Roache's grid convergence index, by
 * the procedure of Celik and others (2008). */
#ifndef PUMICE_VERIFY_RICHARDSON_H
#define PUMICE_VERIFY_RICHARDSON_H

#include "verify/order.h"

struct extrapolation {
    enum {
        VALUES_CONVERGE,
        VALUES_AGREE,
        VALUES_OSCILLATE,
        VALUES_DIVERGE
    } kind; /* the second to rounding */
    /* NaN unless they converge; but values that agree are their own limit. */
    double order, limit;
    double index; /* the finest value is thought to be within this share of itself from the limit */
};

/* For three meshes, coarsest first. Differences up to the floor are rounding. */
struct extrapolation richardson_extrapolate(const double h[3], const double values[3],
                                            double floor);

#endif
