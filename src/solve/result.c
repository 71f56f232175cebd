#include "solve/result.h"

#include <math.h>

void result_destroy(struct result *result)
{
    snapshot_destroy(&result->snapshot);
    free(result->indicators);
    *result = (struct result){0};
}

double result_bytes(const struct result *result)
{
    const struct snapshot *snapshot = &result->snapshot;
    const int cells = snapshot->atlas.cell_count;
    return cells == 0
               ? 0
               : 80.0 * cells + 8.0 * snapshot->field_count * (double)snapshot->start[cells].local;
}

pum_status result_evaluate(const struct result *result, int field, const double point[3],
                           enum jet jet, double out[JET_GRADIENT], pum_error *error)
{
    const struct atlas *atlas = &result->snapshot.atlas;
    double x[3], t[3];
    for (int d = 0; d < 3; d++)
        x[d] = d < atlas->dimension ? point[d] : 0;
    frame_enter(&result->frame, x);
    const int cell = atlas_find(atlas, x, t);
    if (cell == NONE) {
        for (int row = 0; row < JET_GRADIENT; row++)
            out[row] = result->unbounded && !isnan(x[0] + x[1] + x[2]) ? 0 : NAN;
        return PUM_OK;
    }
    PUM_TRY(snapshot_evaluate(&result->snapshot, field, cell, t, jet, out, error));
    frame_leave(&result->frame, false, out + ROW_GRADIENT);
    return PUM_OK;
}
