#include "adapt/dorfler.h"

#include "adapt/prefix.h"
#include "base/numbers.h"

static const double TIE = 1e-5;

static int falling(const void *left, const void *right)
{
    return -compare_reals(left, right);
}

pum_status dorfler_mark(const struct indicators *indicators, int cells, double theta, bool *marked,
                        pum_error *error)
{
    double *sorted;
    PUM_TRY(PUM_ALLOCATE(sorted, cells, error));
    memcpy(sorted, indicators->squares, (size_t)cells * sizeof *sorted);
    qsort(sorted, (size_t)cells, sizeof *sorted, falling);
    const double last = sorted[prefix_reaching(sorted, cells, theta * indicators->total) - 1];
    free(sorted);
    for (int cell = 0; cell < cells; cell++)
        marked[cell] = indicators->squares[cell] >= last * (1 - TIE);
    return PUM_OK;
}
