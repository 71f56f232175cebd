/* Sum factorisation (Orszag 1980): a 1D table applied along each axis of a tensor stored with x
 * fastest. */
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

/* y = (T x T x T)^T x */
static inline void tensor_apply_alike(int dimension, struct table table, const double *x, double *y,
                                      double *work)
{
    tensor_apply(dimension, (const struct table[3]){table, table, table}, 1, x, false, y, work);
}

/* tensor_apply() along one axis, for x laid out as [outer][table.in][inner]. */
void tensor_apply_axis(struct table table, int outer, int inner, double scale, const double *x,
                       bool add, double *y);

#endif
