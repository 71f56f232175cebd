/* Sum factorisation: a 1D table applied along each axis of a tensor stored with x fastest. */
#ifndef PUMICE_ELEMENT_TENSOR_H
#define PUMICE_ELEMENT_TENSOR_H

#include <stdbool.h>

/* Entry (i, o) is data[i * stride + o], for `in` values of i and `out` of o. */
struct table {
    const double *data;
    int stride, in, out;
};

/* y (+)= scale (T_z x T_y x T_x)^T x, over the first `dimension` axes. `work` holds twice the
 * larger of x and y. No two of x, y and work may overlap. */
void tensor_apply(int dimension, const struct table tables[3], double scale, const double *x,
                  bool add, double *y, double *work);

/* The same along one axis, for x laid out as [outer][table.in][inner]. */
void tensor_apply_axis(struct table table, int outer, int inner, double scale, const double *x,
                       bool add, double *y);

#endif
