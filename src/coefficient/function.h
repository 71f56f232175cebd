/* A function of position as the numerical layers see it: a coefficient, an enrichment, boundary
 * data or an exact solution. Its values are checked, and a bad one is reported with its point. */
#ifndef PUMICE_COEFFICIENT_FUNCTION_H
#define PUMICE_COEFFICIENT_FUNCTION_H

#include "coefficient/callback.h"
#include "coefficient/radial.h"

/* A zeroed function is absent. */
struct function {
    /* For a callback or a table it has no code, and says only what may be assumed. */
    struct formula formula;
    struct caller *caller; /* or NULL */
    struct radial *table;  /* or NULL */
    double center[3];
    bool positive; /* its values must be */
    char *name;    /* how messages refer to it, as in "well.ini:3: potential" */
};

static inline bool function_is_given(const struct function *function)
{
    return function->formula.length > 0 || function->caller != NULL || function->table != NULL;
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

/* Its whole jet, as formula_evaluate_under() gives it. */
pum_status function_evaluate_under(const struct function *function, int n, const double *points,
                                   const double *tensors, double *out, pum_error *error);

/* A view of it on a wall with that outward normal, which is not to be destroyed. */
struct function function_facing(const struct function *function, const double normal[3]);

/* function_evaluate() without the checks, for points at which there need be no value. */
void function_sample(const struct function *function, int n, const double *points, enum jet jet,
                     double *out);

/* Makes it the callback's, of which nothing is known: it may jump anywhere. */
pum_status function_call(struct function *function, struct callback callback, int dimension,
                         pum_error *error);

/* Makes it a copy of the table, about that centre, where it may have a cusp. */
pum_status function_tabulate(struct function *function, const struct radial *table,
                             const double center[3], const char *name, pum_error *error);

/* Replaces g by factor * g^power, for a power of 1 or -1. */
pum_status function_rescale(struct function *function, double factor, int power, pum_error *error);

/* `copy` starts zeroed. */
pum_status function_copy(struct function *copy, const struct function *function, pum_error *error);
void function_destroy(struct function *function);

/* For a message: the point at `x` in a batch of n. */
struct point_words {
    char text[64];
};
struct point_words point_words(int dimension, int n, const double *x);

#endif
