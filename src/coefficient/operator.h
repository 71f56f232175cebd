/* The operator at a batch of points, and the source that it makes of an exact solution.
 *
 * A tensor A is written as a T. The number a is the harmonic mean of its eigenvalues, which is
 * within a factor of the dimension of the least, and T is its *shape*. Then
 *
 *   -div(A grad u) + b . grad u + c u = -a T : grad grad u - (div A - b) . grad u + c u.
 *
 * So with T in a jet's last row, and div A - b as the gradient of a, all is as for a scalar. */
#ifndef PUMICE_COEFFICIENT_OPERATOR_H
#define PUMICE_COEFFICIENT_OPERATOR_H

#include "coefficient/coefficients.h"

/* The highest degree of the given ones among `count` coefficients, or NOT_POLYNOMIAL. */
int coefficients_degree(const struct coefficients *coefficients, int first, int count);

static inline int diffusion_degree(const struct coefficients *coefficients)
{
    return coefficients->material_count > 0 && coefficients->anisotropic
               ? NOT_POLYNOMIAL
               : coefficients_degree(coefficients, COEFFICIENT_DIFFUSION, 1 + TENSOR_ROWS);
}

/* The jet of a that the operator needs. */
static inline enum jet diffusion_jet(const struct coefficients *coefficients)
{
    return diffusion_degree(coefficients) == 0 && !coefficients->convective ? JET_VALUE
                                                                            : JET_GRADIENT;
}

/* That jet of a; and if it is anisotropic, T. */
pum_status diffusion_evaluate(const struct coefficients *coefficients, int n, const double *points,
                              enum jet jet, double *a, double *shapes, pum_error *error);

/* A at one point, unchecked. */
void diffusion_sample(const struct coefficients *coefficients, const double x[3],
                      double tensor[TENSOR_ROWS]);

/* b, in three rows, for coefficients without materials; and at one point of any, unchecked. */
pum_status velocity_evaluate(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error);
void velocity_sample(const struct coefficients *coefficients, const double x[3], double b[3]);

/* w at one point, unchecked. */
double weight_sample(const struct coefficients *coefficients, const double x[3]);

/* The operator on u, from the jets of a and u. If that of a is its value alone, the gradient of u
 * is not read. */
void operator_apply(const struct coefficients *coefficients, int n, const double *a,
                    const double *c, const double *u, double *out);

/* The same for u = `exact`. */
pum_status operator_on_exact(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error);

/* f, and its polynomial degree. */
pum_status source_evaluate(const struct coefficients *coefficients, int n, const double *points,
                           double *out, pum_error *error);
int source_degree(const struct coefficients *coefficients);

/* How far rounding may have moved f at a point of a region of that length. */
double source_rounding(const struct coefficients *coefficients, const double point[3],
                       double length);

#endif
