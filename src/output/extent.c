#include "output/extent.h"

#include "base/numbers.h"

#include <string.h>

static void include(struct bounds *bounds, const double x[3], double margin)
{
    for (int d = 0; d < 3; d++) {
        bounds->low[d] = real_min(bounds->low[d], x[d] - margin);
        bounds->high[d] = real_max(bounds->high[d], x[d] + margin);
    }
}

/* Bounds the points at which the field is at least `least` in size. */
static pum_status setup(const struct result *result, int field, double least, struct extent *extent,
                        double *largest, pum_error *error)
{
    const struct locator *locator = &result->snapshot.locator;
    const int side =
                  1 +
                  2 * (int)real_max(
                          1, real_min(pow(2e5 / locator->cell_count, 1.0 / locator->dimension) / 2,
                                      16)),
              count = (int)pow(side, locator->dimension);
    extent->bounds =
        (struct bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    *largest = -1;
    for (int cell = 0; cell < locator->cell_count; cell++)
        for (int k = 0; k < count; k++) {
            const int at[3] = {k % side, k / side % side, k / side / side};
            const double t[3] = {at[0] / (side - 1.0), at[1] / (side - 1.0), at[2] / (side - 1.0)};
            double x[3], jet[JET_GRADIENT];
            PUM_TRY(snapshot_evaluate(&result->snapshot, field, cell, t, JET_VALUE, jet, error));
            result_point(result, cell, t, x);
            if (fabs(jet[0]) >= least)
                include(&extent->bounds, x, 0);
            if (fabs(jet[0]) > *largest)
                memcpy(extent->peak, x, sizeof x);
            *largest = real_max(*largest, fabs(jet[0]));
        }
    return PUM_OK;
}

pum_status extent_find(const struct result *result, int field, double fraction,
                       struct extent *extent, pum_error *error)
{
    double largest;
    PUM_TRY(setup(result, field, 0, extent, &largest, error));
    if (!result->unbounded)
        return PUM_OK;
    PUM_TRY(setup(result, field, fraction * largest, extent, &largest, error));
    for (int k = 0; k < result->nucleus_count; k++)
        include(&extent->bounds, result->nuclei[k].position, 0);
    const struct bounds tight = extent->bounds;
    const double margin = 0.05 * point_distance(tight.low, tight.high);
    include(&extent->bounds, tight.low, margin);
    include(&extent->bounds, tight.high, margin);
    return PUM_OK;
}
