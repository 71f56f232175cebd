#include "adapt/dorfler.h"

#include "adapt/prefix.h"
#include "base/numbers.h"

/* Indicators that agree to this share are those of mirror images, but for the solver's error. A
 * larger one would mark more cells. By judgement. */
static const double TIE = 1e-5;

static int falling(const void *left, const void *right)
{
    return -compare_reals(left, right);
}

pum_status dorfler_threshold(const struct indicators *indicators, int cells, double theta,
                             double *least, pum_error *error)
{
    PUM_SCRATCH(double, sorted, cells, error);
    memcpy(sorted, indicators->squares, (size_t)cells * sizeof *sorted);
    qsort(sorted, (size_t)cells, sizeof *sorted, falling);
    *least = sorted[prefix_reaching(sorted, cells, theta * indicators->total) - 1] * (1 - TIE);
    return PUM_OK;
}
