#include "coefficient/operator.h"

#include "base/vectorised.h"
#include "coefficient/range.h"

/* As a share of a length, for the size of second derivatives. A longer step would smooth a peak,
 * and a shorter one read rounding. By judgement. */
static const double DIFFERENCE_STEP = 1e-7;

/* The points that are worked on at once, on the stack. */
enum { RUN = 128 };

static const struct coefficients *holding_at(const struct coefficients *coefficients,
                                             const double x[3])
{
    return coefficients->material_count > 0
               ? &coefficients->materials[coefficients->material_at(coefficients->mesh, x)]
               : coefficients;
}

int coefficients_degree(const struct coefficients *coefficients, int first, int count)
{
    int highest = 0;
    for (int which = first; which < first + count; which++) {
        const int degree = coefficient_of(coefficients, which)->formula.degree;
        if (degree == NOT_POLYNOMIAL)
            return degree;
        highest = int_max(highest, degree);
    }
    return highest;
}

/* Sets a row of `out` to a function, or to a number if that is absent. Its slopes along the two
 * axes are added to the other one's row of `divergence`, unless that is NULL. */
static pum_status take_entry(const struct function *function, double otherwise, int n,
                             const double *points, double *out, const int axes[2],
                             double *divergence, pum_error *error)
{
    double x[3 * RUN], jet[JET_GRADIENT * RUN];
    for (int i = 0; i < n; i++)
        out[i] = otherwise;
    for (int begin = 0; function_is_given(function) && begin < n; begin += RUN) {
        const int m = int_min(RUN, n - begin);
        batch_take(n, points, begin, m, x);
        PUM_TRY(function_evaluate(function, m, x, divergence != NULL ? JET_GRADIENT : JET_VALUE,
                                  jet, error));
        memcpy(out + begin, jet, (size_t)m * sizeof *out);
        for (int k = 0; divergence != NULL && k <= (axes[0] != axes[1]); k++)
            for (int i = 0; i < m; i++)
                divergence[axes[k] * n + begin + i] += jet[(ROW_GRADIENT + axes[1 - k]) * m + i];
    }
    return PUM_OK;
}

static pum_status refuse_tensor(const struct coefficients *coefficients, int n, const double *point,
                                pum_error *error)
{
    int last = TENSOR_ROWS - 1;
    while (!function_is_given(&coefficients->tensor[last]))
        last--;
    return PUM_BAD_INPUT(error, "%s is part of a tensor that is not positive definite at %s",
                         coefficients->tensor[last].name,
                         point_words(coefficients->dimension, n, point).text);
}

static pum_status evaluate_tensor(const struct coefficients *coefficients, int n,
                                  const double *points, enum jet jet, double *a, double *shapes,
                                  pum_error *error)
{
    const int dimension = coefficients->dimension;
    memset(a, 0, jet * (size_t)n * sizeof *a);
    double *divergence = jet > JET_VALUE ? a + ROW_GRADIENT * n : NULL;
    for (int j = 0; j < 3; j++)
        for (int i = 0; i <= j; i++) {
            const int entry = tensor_entry(i, j);
            const double of_identity = i == j && i < dimension;
            PUM_TRY(take_entry(&coefficients->tensor[entry], of_identity, n, points,
                               shapes + entry * n, (const int[2]){i, j}, divergence, error));
        }
    for (int i = 0; i < n; i++) {
        double inverse[TENSOR_ROWS];
        if (!tensor_invert(dimension, shapes + i, n, inverse))
            return refuse_tensor(coefficients, n, points + i, error);
        a[i] = dimension / tensor_trace(inverse, 1);
        for (int k = 0; k < TENSOR_ROWS; k++)
            shapes[k * n + i] /= a[i];
    }
    return PUM_OK;
}

pum_status velocity_evaluate(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error)
{
    for (int d = 0; d < 3; d++)
        PUM_TRY(
            take_entry(&coefficients->velocity[d], 0, n, points, out + d * n, NULL, NULL, error));
    return PUM_OK;
}

__attribute__((noinline)) static pum_status
subtract_velocity(const struct coefficients *coefficients, int n, const double *points,
                  double *slopes, pum_error *error)
{
    double x[3 * RUN], b[3 * RUN];
    for (int begin = 0; begin < n; begin += RUN) {
        const int m = int_min(RUN, n - begin);
        batch_take(n, points, begin, m, x);
        PUM_TRY(velocity_evaluate(coefficients, m, x, b, error));
        for (int i = 0; i < 3 * m; i++)
            slopes[i / m * n + begin + i % m] -= b[i];
    }
    return PUM_OK;
}

pum_status diffusion_evaluate(const struct coefficients *coefficients, int n, const double *points,
                              enum jet jet, double *a, double *shapes, pum_error *error)
{
    PUM_TRY(coefficients->anisotropic
                ? evaluate_tensor(coefficients, n, points, jet, a, shapes, error)
                : function_evaluate(&coefficients->diffusion, n, points, jet, a, error));
    return coefficients->convective && jet > JET_VALUE
               ? subtract_velocity(coefficients, n, points, a + ROW_GRADIENT * n, error)
               : PUM_OK;
}

static double sample_or(const struct function *function, const double x[3], double value)
{
    if (function_is_given(function))
        function_sample(function, 1, x, JET_VALUE, &value);
    return value;
}

void diffusion_sample(const struct coefficients *coefficients, const double x[3],
                      double tensor[TENSOR_ROWS])
{
    coefficients = holding_at(coefficients, x);
    const double a = sample_or(&coefficients->diffusion, x, 1);
    for (int k = 0; k < TENSOR_ROWS; k++)
        tensor[k] = sample_or(&coefficients->tensor[k], x, k < coefficients->dimension ? a : 0);
}

void velocity_sample(const struct coefficients *coefficients, const double x[3], double b[3])
{
    coefficients = holding_at(coefficients, x);
    for (int d = 0; d < 3; d++)
        b[d] = sample_or(&coefficients->velocity[d], x, 0);
}

double weight_sample(const struct coefficients *coefficients, const double x[3])
{
    return sample_or(&coefficients->weight, x, 1);
}

VECTORISED static void apply(int n, bool varying, const double *restrict a,
                             const double *restrict c, const double *restrict u,
                             double *restrict out)
{
    for (int i = 0; i < n; i++)
        out[i] = c[i] * u[i] - a[i] * u[ROW_LAPLACIAN * n + i];
    for (int row = ROW_GRADIENT; varying && row < ROW_LAPLACIAN; row++)
        for (int i = 0; i < n; i++)
            out[i] -= a[row * n + i] * u[row * n + i];
}

void operator_apply(const struct coefficients *coefficients, int n, const double *a,
                    const double *c, const double *u, double *out)
{
    apply(n, diffusion_jet(coefficients) == JET_GRADIENT, a, c, u, out);
}

/* The problem's own functions look up the material of each point, but for a tensor and a velocity.
 */
pum_status operator_on_exact(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error)
{
    const bool singly =
        coefficients->material_count > 0 && (coefficients->anisotropic || coefficients->convective);
    const int run = singly ? 1 : (coefficients->anisotropic ? RUN / 2 : RUN);
    double x[3 * RUN], a[JET_GRADIENT * RUN], c[RUN], u[JET_LAPLACIAN * RUN],
        shapes[TENSOR_ROWS * RUN / 2];
    for (int begin = 0; begin < n; begin += run) {
        const int m = int_min(run, n - begin);
        batch_take(n, points, begin, m, x);
        const struct coefficients *own = singly ? holding_at(coefficients, x) : coefficients;
        if (!own->anisotropic)
            PUM_TRY(function_evaluate(&own->exact, m, x, JET_LAPLACIAN, u, error));
        PUM_TRY(diffusion_evaluate(own, m, x, diffusion_jet(own), a, shapes, error));
        if (own->anisotropic)
            PUM_TRY(function_evaluate_under(&own->exact, m, x, shapes, u, error));
        PUM_TRY(reaction_evaluate(own, m, x, c, error));
        operator_apply(own, m, a, c, u, out + begin);
    }
    return PUM_OK;
}

pum_status source_evaluate(const struct coefficients *coefficients, int n, const double *points,
                           double *out, pum_error *error)
{
    if (function_is_given(&coefficients->source))
        return function_evaluate(&coefficients->source, n, points, JET_VALUE, out, error);
    return operator_on_exact(coefficients, n, points, out, error);
}

/* A derived source is a sum of derivatives, whose sizes come from differences. Of two sides, the
 * one that changes less has no interface. */
double source_rounding(const struct coefficients *coefficients, const double point[3],
                       double length)
{
    if (function_is_given(&coefficients->source))
        return function_rounding(&coefficients->source, point, 0);
    enum { POINTS = 7 };
    const double step = DIFFERENCE_STEP * length + ROUNDING_OF_TENS * point_length(point);
    double x[3][POINTS], u[JET_GRADIENT][POINTS], tensor[TENSOR_ROWS], b[3], sum = 0;
    for (int d = 0; d < 3; d++)
        for (int i = 0; i < POINTS; i++)
            x[d][i] = point[d] +
                      (d < coefficients->dimension) * ((i == 2 * d + 1) - (i == 2 * d + 2)) * step;
    function_sample(&coefficients->exact, POINTS, (const double *)x, JET_GRADIENT, (double *)u);
    diffusion_sample(coefficients, point, tensor);
    velocity_sample(coefficients, point, b);
    for (int d = 0; d < coefficients->dimension; d++) {
        sum += fabs(b[d] * u[ROW_GRADIENT + d][0]);
        for (int row = ROW_GRADIENT; row < ROW_LAPLACIAN; row++)
            sum += tensor[d] / step *
                   fmin(fabs(u[row][2 * d + 1] - u[row][0]), fabs(u[row][2 * d + 2] - u[row][0]));
    }
    return fmax(SAME * sum, 0);
}

int source_degree(const struct coefficients *coefficients)
{
    if (coefficients->eigenproblem)
        return 0;
    if (function_is_given(&coefficients->source))
        return coefficients->source.formula.degree;
    const int u = coefficients->exact.formula.degree,
              own = coefficients_degree(coefficients, 0, COEFFICIENTS);
    return int_min(u, int_min(own, reaction_degree(coefficients))) == NOT_POLYNOMIAL
               ? NOT_POLYNOMIAL
               : u + own;
}
