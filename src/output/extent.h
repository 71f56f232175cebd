/* The part of space in which a field is worth showing. */
#ifndef PUMICE_OUTPUT_EXTENT_H
#define PUMICE_OUTPUT_EXTENT_H

#include "driver/result.h"

struct extent {
    struct bounds bounds; /* the domain's; or in all of space, where the field matters */
    double peak[3];       /* where it is largest in size, near the best of many samples */
    double largest;       /* that size */
};

/* The shares of its peak at which a state, and a density, have died away. Less shows more empty
 * space. By judgement. */
static const double STATE_TAIL = 1e-3, DENSITY_TAIL = 1e-7;

/* It matters down to `fraction` of its largest. */
pum_status extent_find(const struct result *result, int field, double fraction,
                       struct extent *extent, pum_error *error);

#endif
