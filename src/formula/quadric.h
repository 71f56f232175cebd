/* Polynomials of total degree at most 2, worked out from a formula's operations. */
#ifndef PUMICE_FORMULA_QUADRIC_H
#define PUMICE_FORMULA_QUADRIC_H

#include "formula/code.h"

#include <stdbool.h>

/* The sum of term[i][j] t_i t_j, for t = (x, y, z, 1). The terms are symmetric. */
struct quadric {
    int degree; /* above 2 if the value is no such polynomial */
    double term[4][4];
};

/* The result of an operation on these operands. */
struct quadric quadric_after(struct instruction step, const struct quadric *operands,
                             int dimension);

/* A point where a quadratic is stationary, or a linear one zero; NaN along the axes that it does
 * not depend on. Returns whether that point is its only zero. */
bool quadric_center(const struct quadric *quadric, int dimension, double point[3]);

#endif
