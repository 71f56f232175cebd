/* The regions in which the cells of two results meet. */
#ifndef PUMICE_DRIVER_OVERLAY_H
#define PUMICE_DRIVER_OVERLAY_H

#include "driver/result.h"

struct overlap {
    struct box box; /* within the first's cell, in its chart */
    int cells[2];
    /* It lies within the second's too, which has the same chart. Otherwise it is smaller than the
     * second's cells there, of which that is one. */
    bool nested;
};

typedef pum_status (*overlap_task)(void *context, const struct overlap *overlap, pum_error *error);

pum_status overlay_visit(const struct result *first, const struct result *second, overlap_task task,
                         void *context, pum_error *error);

/* The second's cell at a point in the first's frame, and the fractions of its box; or NONE. */
int overlay_locate(const struct result *first, const struct result *second, const double point[3],
                   double t[3]);

#endif
