#include "output/extent.h"

#include "base/numbers.h"

#include <string.h>

/* The samples in all, and along half a cell; more find a narrower peak, and cost time. The margin
 * is a share of the diagonal. By judgement. */
static const double SAMPLES = 2e5, MOST_HALF_SIDE = 16, MARGIN = 0.05;

/* The first and the last step of the climb to a peak, as shares of the diagonal. By judgement. */
static const double FIRST_STEP = 1e-2, LAST_STEP = 1e-7;
enum { MOST_CLIMBS = 1000 };

/* Bounds the points at which the field is at least `least` in size. */
static pum_status scan(const struct result *result, int field, double least, struct extent *extent,
                       pum_error *error)
{
    const struct locator *locator = &result->snapshot.locator;
    const double each = pow(SAMPLES / locator->cell_count, 1.0 / locator->dimension);
    const int side = 1 + 2 * (int)real_clamp(each / 2, 1, MOST_HALF_SIDE),
              count = (int)pow(side, locator->dimension);
    extent->bounds = EMPTY_BOUNDS;
    extent->largest = -1;
    for (int cell = 0; cell < locator->cell_count; cell++)
        for (int k = 0; k < count; k++) {
            const int at[3] = {k % side, k / side % side, k / side / side};
            const double t[3] = {at[0] / (side - 1.0), at[1] / (side - 1.0), at[2] / (side - 1.0)};
            double x[3], jet[JET_GRADIENT];
            PUM_TRY(snapshot_evaluate(&result->snapshot, field, cell, t, JET_VALUE, jet, error));
            result_point(result, cell, t, x);
            if (fabs(jet[0]) >= least)
                bounds_include(&extent->bounds, x, 0);
            if (fabs(jet[0]) > extent->largest)
                memcpy(extent->peak, x, sizeof x);
            extent->largest = real_max(extent->largest, fabs(jet[0]));
        }
    return PUM_OK;
}

/* A compass search (Kolda, Lewis and Torczon, 2003), within the bounds. */
static pum_status climb(const struct result *result, int field, struct extent *extent,
                        pum_error *error)
{
    const struct bounds *bounds = &extent->bounds;
    const double diagonal = point_distance(bounds->low, bounds->high);
    double step = FIRST_STEP * diagonal;
    for (int round = 0; round < MOST_CLIMBS && step > LAST_STEP * diagonal; round++) {
        const double before = extent->largest;
        for (int k = 0; k < 2 * result->snapshot.locator.dimension; k++) {
            double x[3], jet[JET_GRADIENT];
            const int d = k / 2;
            memcpy(x, extent->peak, sizeof x);
            x[d] = real_clamp(x[d] + (k % 2 ? step : -step), bounds->low[d], bounds->high[d]);
            PUM_TRY(result_evaluate(result, field, x, JET_VALUE, jet, error));
            if (fabs(jet[0]) > extent->largest) {
                memcpy(extent->peak, x, sizeof x);
                extent->largest = fabs(jet[0]);
            }
        }
        step /= extent->largest > before ? 1 : 2;
    }
    return PUM_OK;
}

pum_status extent_find(const struct result *result, int field, double fraction,
                       struct extent *extent, pum_error *error)
{
    PUM_TRY(scan(result, field, 0, extent, error));
    if (result->unbounded)
        PUM_TRY(scan(result, field, fraction * extent->largest, extent, error));
    PUM_TRY(climb(result, field, extent, error));
    if (!result->unbounded)
        return PUM_OK;
    for (int k = 0; k < result->nucleus_count; k++)
        bounds_include(&extent->bounds, result->nuclei[k].position, 0);
    const struct bounds tight = extent->bounds;
    const double margin = MARGIN * point_distance(tight.low, tight.high);
    bounds_include(&extent->bounds, tight.low, margin);
    bounds_include(&extent->bounds, tight.high, margin);
    return PUM_OK;
}
