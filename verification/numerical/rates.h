/* Orders of convergence, from a run's history. */
#ifndef PUMICE_VERIFICATION_RATES_H
#define PUMICE_VERIFICATION_RATES_H

#include "support/scenario.h"

/* In h, over the last step of a global refinement. */
static inline double order_in_h(const struct scenario *s, pum_quantity which)
{
    return log2(quantity(s, -2, which) / quantity(s, -1, which));
}

/* In the number of unknowns, from the last cycle that had at most 1 / span of the final number. */
static inline double order_in_unknowns(const struct scenario *s, pum_quantity which, double span)
{
    int first = -2;
    while (span * quantity(s, first, PUM_UNKNOWNS) > quantity(s, -1, PUM_UNKNOWNS))
        first--;
    return log(quantity(s, first, which) / quantity(s, -1, which)) /
           log(quantity(s, -1, PUM_UNKNOWNS) / quantity(s, first, PUM_UNKNOWNS));
}

/* The largest over the smallest of eta^power / error, over the last cycles. */
static inline double effectivity_spread(const struct scenario *s, pum_quantity which, double power,
                                        int cycles)
{
    double least = INFINITY, most = 0;
    for (int cycle = -cycles; cycle < 0; cycle++) {
        const double effectivity =
            pow(quantity(s, cycle, PUM_ETA), power) / quantity(s, cycle, which);
        CHECK(effectivity > 1); /* the estimator is reliable */
        least = fmin(least, effectivity);
        most = fmax(most, effectivity);
    }
    return most / least;
}

#endif
