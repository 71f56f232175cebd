#include "coefficient/function.h"

#include "base/memory.h"
#include "base/print.h"
#include "base/vectorised.h"
#include "formula/code.h"

#include <float.h>
#include <math.h>

/* For the slope of a callback, as a share of the domain: near the cube root of rounding, where a
 * central difference errs least. */
static const double DIFFERENCE_STEP = 1e-6;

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

struct point_words point_words(int dimension, int n, const double *x)
{
    struct point_words words;
    if (dimension == 1)
        print_into(words.text, sizeof words.text, "x = %g", x[0]);
    else if (dimension == 2)
        print_into(words.text, sizeof words.text, "(%g, %g)", x[0], x[n]);
    else
        print_into(words.text, sizeof words.text, "(%g, %g, %g)", x[0], x[n], x[2 * n]);
    return words;
}

void function_sample(const struct function *function, int n, const double *points, enum jet jet,
                     double *out)
{
    if (function->caller != NULL)
        caller_evaluate(function->caller, function->formula.dimension, function->center, n, points,
                        jet, out);
    else if (function->table != NULL)
        radial_evaluate(function->table, function->center, n, points, jet, out);
    else
        formula_evaluate(&function->formula, function->center, n, points, jet, out);
}

static pum_status check_values(const struct function *function, int n, const double *points,
                               enum jet jet, const double *out, pum_error *error)
{
    const char *what = "is not a positive, finite number";
    int bad = function->positive ? first_bad(n, out, 0) : -1;
    if (bad < 0) {
        bad = first_bad((int)jet * n, out, -INFINITY);
        what = bad < n ? "is not a finite number" : "has no finite derivative";
    }
    if (bad < 0)
        return PUM_OK;
    return PUM_BAD_INPUT(error, "%s %s at %s", function->name, what,
                         point_words(function->formula.dimension, n, points + bad % n).text);
}

pum_status function_evaluate(const struct function *function, int n, const double *points,
                             enum jet jet, double *out, pum_error *error)
{
    function_sample(function, n, points, jet, out);
    if (function->caller != NULL && function->caller->failure != 0)
        return PUM_FAIL(error, PUM_ERROR_CALLBACK, "%s: the callback returned %d", function->name,
                        (int)function->caller->failure);
    return check_values(function, n, points, jet, out, error);
}

pum_status function_evaluate_under(const struct function *function, int n, const double *points,
                                   const double *tensors, double *out, pum_error *error)
{
    if (function->formula.length == 0)
        return PUM_BAD_INPUT(error,
                             "%s is a callback, which gives only a Laplacian, and a tensor of "
                             "diffusion needs all second derivatives; give it as a formula",
                             function->name);
    formula_evaluate_under(&function->formula, function->center, n, points, tensors, out);
    return check_values(function, n, points, JET_LAPLACIAN, out, error);
}

/* So that nx == 1 and ny > 0 mean on a user's mesh what they do on a box. */
struct function function_facing(const struct function *function, const double normal[3])
{
    struct function view = *function;
    for (int d = 0; d < 3; d++)
        view.formula.normal[d] =
            interval_of(fabs(normal[d] - round(normal[d])) < SAME ? round(normal[d]) : normal[d]);
    return view;
}

pum_status function_call(struct function *function, struct callback callback, int dimension,
                         pum_error *error)
{
    function->formula =
        (struct formula){.dimension = dimension, .degree = NOT_POLYNOMIAL, .piecewise = true};
    PUM_TRY(PUM_ALLOCATE(function->caller, 1, error));
    function->caller->callback = callback;
    function->caller->factor = 1;
    function->caller->step = DIFFERENCE_STEP;
    return PUM_OK;
}

pum_status function_tabulate(struct function *function, const struct radial *table,
                             const double center[3], const char *name, pum_error *error)
{
    *function =
        (struct function){.formula = {.dimension = 3, .degree = NOT_POLYNOMIAL, .cusp = true},
                          .center = {center[0], center[1], center[2]}};
    PUM_TRY(PUM_DUPLICATE(function->table, table, 1, error));
    return span_copy(span_of(name), &function->name, error);
}

pum_status function_rescale(struct function *function, double factor, int power, pum_error *error)
{
    if (function->caller == NULL)
        return formula_rescale(&function->formula, factor, power, error);
    function->caller->factor = factor;
    function->caller->inverted = power < 0;
    return PUM_OK;
}

pum_status function_copy(struct function *copy, const struct function *function, pum_error *error)
{
    const struct formula *formula = &function->formula;
    struct instruction *code;
    PUM_TRY(PUM_DUPLICATE(code, formula->code, formula->length, error));
    *copy = *function;
    copy->formula.code = code;
    copy->caller = NULL;
    copy->table = NULL;
    copy->name = NULL;
    if (function->table != NULL)
        PUM_TRY(PUM_DUPLICATE(copy->table, function->table, 1, error));
    if (function->caller != NULL)
        PUM_TRY(PUM_DUPLICATE(copy->caller, function->caller, 1, error));
    return span_copy(span_of(function->name), &copy->name, error);
}

void function_destroy(struct function *function)
{
    formula_destroy(&function->formula);
    free(function->caller);
    free(function->table);
    free(function->name);
    *function = (struct function){0};
}
