#include "solve/result.h"

#include <math.h>

void result_destroy(struct result *result)
{
    snapshot_destroy(&result->snapshot);
    free(result->indicators);
    free(result->nuclei);
    free(result->probes);
    *result = (struct result){0};
}

double result_bytes(const struct result *result)
{
    const struct snapshot *snapshot = &result->snapshot;
    const int cells = snapshot->locator.cell_count;
    return cells == 0
               ? 0
               : 96.0 * cells + 8.0 * snapshot->field_count * (double)snapshot->start[cells].local;
}

int result_locate(const struct result *result, const double point[3], double t[3])
{
    const struct locator *locator = &result->snapshot.locator;
    double x[3];
    for (int d = 0; d < 3; d++) {
        const double low = result->box.low[d], period = result->box.high[d] - low;
        x[d] = d < locator->dimension ? point[d] : 0;
        x[d] -= result->periodic[d] ? period * floor((x[d] - low) / period) : 0;
    }
    frame_enter(&result->frame, x);
    return locator_find(locator, x, t);
}

void result_point(const struct result *result, int cell, const double t[3], double point[3])
{
    const struct box box = locator_box(&result->snapshot.locator, cell);
    box_point(&box, t, point);
    frame_leave(&result->frame, true, point);
}

pum_status result_evaluate(const struct result *result, int field, const double point[3],
                           enum jet jet, double out[JET_GRADIENT], pum_error *error)
{
    double t[3], sum = 0;
    for (int d = 0; d < result->snapshot.locator.dimension; d++)
        sum += point[d];
    const int cell = result_locate(result, point, t);
    if (cell == NONE) {
        for (int row = 0; row < JET_GRADIENT; row++)
            out[row] = result->unbounded && !isnan(sum) ? 0 : NAN;
        return PUM_OK;
    }
    PUM_TRY(snapshot_evaluate(&result->snapshot, field, cell, t, jet, out, error));
    frame_leave(&result->frame, false, out + ROW_GRADIENT);
    return PUM_OK;
}
