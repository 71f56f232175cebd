#include "formula/function.h"

#include "base/vectorised.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The first value that is not above `floor` and finite, or -1. */
VECTORISED static int first_bad(int n, const double *values, double floor)
{
    long bad = 0;
    for (int i = 0; i < n; i++)
        bad += !((values[i] > floor) & (values[i] <= DBL_MAX));
    for (int i = 0; bad > 0 && i < n; i++)
        if (!(values[i] > floor && values[i] <= DBL_MAX))
            return i;
    return -1;
}

static pum_status refuse_point(const char *name, const char *what, int dimension, int n,
                               const double *points, int i, pum_error *error)
{
    const double x = points[i], y = points[n + i], z = points[2 * n + i];
    if (dimension == 1)
        return PUM_BAD_INPUT(error, "%s %s at x = %g", name, what, x);
    if (dimension == 2)
        return PUM_BAD_INPUT(error, "%s %s at (%g, %g)", name, what, x, y);
    return PUM_BAD_INPUT(error, "%s %s at (%g, %g, %g)", name, what, x, y, z);
}

pum_status function_evaluate(const struct function *function, int n, const double *points,
                             enum jet jet, double *out, pum_error *error)
{
    formula_evaluate(&function->formula, function->center, n, points, jet, out);
    const char *what = "is not a positive, finite number";
    int bad = function->positive ? first_bad(n, out, 0) : -1;
    if (bad < 0) {
        bad = first_bad((int)jet * n, out, -INFINITY);
        what = bad < n ? "is not a finite number" : "has no finite derivative";
    }
    if (bad < 0)
        return PUM_OK;
    return refuse_point(function->name, what, function->formula.dimension, n, points, bad % n,
                        error);
}

void function_destroy(struct function *function)
{
    formula_destroy(&function->formula);
    free(function->name);
    *function = (struct function){0};
}
