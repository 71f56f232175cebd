/* The functions of one variable, with their first two derivatives, over a batch. */
#ifndef PUMICE_FORMULA_ELEMENTARY_H
#define PUMICE_FORMULA_ELEMENTARY_H

#include "formula/code.h"

/* Replaces each u by g(u), for g from OP_RAISE to OP_BESSEL_K. `first` and `second` get g'(u) and
 * g''(u) if `derivatives` is set, and are scratch otherwise. */
void elementary_apply(struct instruction g, int n, bool derivatives, double *u, double *first,
                      double *second);

/* Whether an operation is not smooth where its operand number `index` is 0. */
bool elementary_breaks_at_zero(struct instruction step, int index);

#endif
