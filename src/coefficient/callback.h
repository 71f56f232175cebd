/* A function that is given as code, and not as a formula. */
#ifndef PUMICE_COEFFICIENT_CALLBACK_H
#define PUMICE_COEFFICIENT_CALLBACK_H

#include "formula/formula.h"

#include <stdatomic.h>

/* One of the two is set, or neither. */
struct callback {
    pum_function plain;
    pum_differentiable differentiable;
    void *context;
};

static inline bool callback_is_given(const struct callback *callback)
{
    return callback->plain != NULL || callback->differentiable != NULL;
}

/* A callback in use. The function is factor * g, or factor / g, of its values g. */
struct caller {
    struct callback callback;
    double factor;
    bool inverted;
    double step;        /* of the differences that stand in for a plain callback's gradient */
    atomic_int failure; /* what it returned; once that is not 0, it is called no more */
};

/* As formula_evaluate(). After a failure, the results are NaN. */
void caller_evaluate(struct caller *caller, int dimension, const double center[3], int n,
                     const double *points, enum jet jet, double *out);

#endif
