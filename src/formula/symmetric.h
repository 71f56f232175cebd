/* Symmetric 3 by 3 tensors, as their entries xx, yy, zz, xy, xz and yz. A batch of n has six rows
 * of n. Entries beyond the dimension are 0. */
#ifndef PUMICE_FORMULA_SYMMETRIC_H
#define PUMICE_FORMULA_SYMMETRIC_H

#include "base/numbers.h"

#include <stdbool.h>
#include <stddef.h>

enum { TENSOR_ROWS = 6 };

static inline int tensor_entry(int i, int j)
{
    return i == j ? i : i + j + 2;
}

/* p . T q, where the entries of T lie `stride` apart. */
static inline double tensor_form(const double *t, ptrdiff_t stride, const double p[3],
                                 const double q[3])
{
    double sum = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum += p[i] * t[tensor_entry(i, j) * stride] * q[j];
    return sum;
}

static inline double tensor_trace(const double *t, ptrdiff_t stride)
{
    return t[0] + t[stride] + t[2 * stride];
}

/* False, with an inverse of no use, unless it is positive definite. */
static inline bool tensor_invert(int dimension, const double *t, ptrdiff_t stride,
                                 double inverse[TENSOR_ROWS])
{
    const double unit = t[0], xx = 1, yy = dimension > 1 ? t[stride] / unit : 1,
                 zz = dimension > 2 ? t[2 * stride] / unit : 1, xy = t[3 * stride] / unit,
                 xz = t[4 * stride] / unit, yz = t[5 * stride] / unit;
    const double cofactors[TENSOR_ROWS] = {yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy,
                                           xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz};
    const double determinant = xx * cofactors[0] + xy * cofactors[3] + xz * cofactors[4];
    for (int k = 0; k < TENSOR_ROWS; k++)
        inverse[k] = k >= dimension && k < 3 ? 0 : cofactors[k] / determinant / unit;
    return unit > 0 && cofactors[2] > 0 && determinant > 0;
}

#endif
