#include "output/potential.h"

#include "base/memory.h"
#include "base/numbers.h"

/* The share of the values, at each end, that may be left out of a range. By judgement. */
static const double OUTLIERS = 0.02;

enum potential_kind potential_kind_of(const struct history *history)
{
    const struct posed *posed = &history->posed;
    bool any = history->last.nucleus_count > 0;
    for (int k = 0; k < posed->potential_count; k++) {
        const struct formula *formula = &posed->potentials[k];
        if (formula->length == 0 && formula->degree != 0)
            return POTENTIAL_UNKNOWN;
        any |= formula->length > 0 && (formula->degree != 0 || formula_constant(formula) != 0);
    }
    return any && posed->potential_count > 0 ? POTENTIAL_KNOWN : POTENTIAL_NONE;
}

double posed_potential_at(const struct history *history, const double point[3])
{
    const struct result *result = &history->last;
    double t[3], x[3] = {point[0], point[1], point[2]}, value = 0;
    const int cell = result_locate(result, point, t);
    if (cell == NONE && !result->unbounded)
        return NAN;
    const int material = cell == NONE ? 0 : locator_box(&result->snapshot.locator, cell).material;
    const struct formula *formula = &history->posed.potentials[material];
    frame_enter(&result->frame, x);
    if (formula->length > 0)
        formula_evaluate(formula, (const double[3]){0}, 1, x, JET_VALUE, &value);
    for (int k = 0; k < result->nucleus_count; k++)
        value -= result->nuclei[k].charge / point_distance(point, result->nuclei[k].position);
    return value;
}

pum_status shown_range_of(const double *values, int count, struct shown_range *range,
                          pum_error *error)
{
    PUM_SCRATCH(double, sorted, count, error);
    int finite = 0;
    for (int k = 0; k < count; k++)
        if (isfinite(values[k]))
            sorted[finite++] = values[k];
    qsort(sorted, (size_t)finite, sizeof *sorted, compare_reals);
    const int last = int_max(0, finite - 1), few = (int)(OUTLIERS * last);
    const double low = sorted[few], high = sorted[last - few], bulk = high - low;
    *range =
        (struct shown_range){.low = bulk > 0 && low - sorted[0] > bulk ? low : sorted[0],
                             .high = bulk > 0 && sorted[last] - high > bulk ? high : sorted[last]};
    range->cut = range->low > sorted[0] || range->high < sorted[last];
    return PUM_OK;
}
