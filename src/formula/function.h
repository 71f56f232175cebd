/* A function of position as the numerical layers see it: a coefficient, an enrichment, boundary
 * data or an exact solution. Its values are checked, and a bad one is reported with its point. */
#ifndef PUMICE_FORMULA_FUNCTION_H
#define PUMICE_FORMULA_FUNCTION_H

#include "formula/formula.h"

/* A zeroed function is absent. */
struct function {
    struct formula formula;
    double center[3];
    bool positive; /* its values must be */
    char *name;    /* how messages refer to it, as in "well.ini:3: potential" */
};

static inline bool function_is_given(const struct function *function)
{
    return function->formula.length > 0;
}

static inline bool function_is_constant(const struct function *function)
{
    return function->formula.degree == 0;
}

/* True of an absent one too. */
static inline bool function_is_zero(const struct function *function)
{
    return !function_is_given(function) ||
           (function_is_constant(function) && formula_constant(&function->formula) == 0);
}

pum_status function_evaluate(const struct function *function, int n, const double *points,
                             enum jet jet, double *out, pum_error *error);

void function_destroy(struct function *function);

#endif
