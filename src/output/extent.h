/* The part of space in which a field is worth showing. */
#ifndef PUMICE_OUTPUT_EXTENT_H
#define PUMICE_OUTPUT_EXTENT_H

#include "driver/result.h"

struct extent {
    struct bounds
        bounds;     /* the domain's; but if that is all space, where the field has not died away */
    double peak[3]; /* where it is largest in size, of the points that were tried */
};

/* Died away is below `fraction` of its largest. */
pum_status extent_find(const struct result *result, int field, double fraction,
                       struct extent *extent, pum_error *error);

#endif
