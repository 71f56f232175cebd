#include "formula/coefficients.h"

#include "base/numbers.h"
#include "base/vectorised.h"
#include "formula/range.h"

#include <stdlib.h>

/* As a share of a length, for the size of second derivatives. A longer step would smooth a peak,
 * and a shorter one read rounding. By judgement. */
static const double DIFFERENCE_STEP = 1e-7;

static const struct formula *data_of(const struct coefficients *coefficients)
{
    return function_is_given(&coefficients->source) || coefficients->eigenproblem
               ? &coefficients->source.formula
               : &coefficients->exact.formula;
}

pum_status coefficients_find_features(struct coefficients *coefficients, pum_error *error)
{
    struct features *features = &coefficients->features;
    for (int k = 0; k < coefficients_materials(coefficients); k++)
        PUM_TRY(
            features_add(features, &coefficients_in(coefficients, k)->diffusion.formula, error));
    coefficients->diffusion_interfaces = features->interface_count;
    for (int k = 0; k < coefficients_materials(coefficients); k++) {
        PUM_TRY(features_add(features, &coefficients_in(coefficients, k)->reaction.formula, error));
        PUM_TRY(features_add(features, data_of(coefficients_in(coefficients, k)), error));
    }
    return PUM_OK;
}

static void destroy_formulas(struct coefficients *coefficients)
{
    function_destroy(&coefficients->diffusion);
    function_destroy(&coefficients->reaction);
    function_destroy(&coefficients->source);
    function_destroy(&coefficients->exact);
    features_destroy(&coefficients->features);
}

void coefficients_destroy(struct coefficients *coefficients)
{
    destroy_formulas(coefficients);
    for (int k = 0; k < coefficients->material_count; k++)
        destroy_formulas(&coefficients->materials[k]);
    free(coefficients->materials);
    for (int k = 0; k < coefficients->nucleus_count; k++)
        free(coefficients->nuclei[k].name);
    free(coefficients->nuclei);
    *coefficients = (struct coefficients){0};
}

/* Returns how many of the points lie on the nucleus. */
VECTORISED static long add_coulomb(const struct nucleus *nucleus, int n, const double *restrict x,
                                   double *restrict out)
{
    const double x0 = nucleus->position[0], y0 = nucleus->position[1], z0 = nucleus->position[2];
    const double charge = nucleus->charge;
    long hits = 0;
    for (int i = 0; i < n; i++) {
        const double r2 = square(x[i] - x0) + square(x[n + i] - y0) + square(x[2 * n + i] - z0);
        out[i] -= charge / sqrt(r2);
        hits += r2 == 0;
    }
    return hits;
}

pum_status reaction_evaluate(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error)
{
    PUM_TRY(function_evaluate(&coefficients->reaction, n, points, JET_VALUE, out, error));
    for (int k = 0; k < coefficients->nucleus_count; k++)
        if (add_coulomb(&coefficients->nuclei[k], n, points, out) > 0)
            return PUM_BAD_INPUT(error,
                                 "%s lies on a quadrature point; use quadrature = auto, or change "
                                 "the number of cells",
                                 coefficients->nuclei[k].name);
    return PUM_OK;
}

int reaction_degree(const struct coefficients *coefficients)
{
    return coefficients->nucleus_count > 0 ? NOT_POLYNOMIAL : coefficients->reaction.formula.degree;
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

pum_status operator_on_exact(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error)
{
    enum { RUN = 128 };
    double x[3 * RUN], a[JET_GRADIENT * RUN], c[RUN], u[JET_LAPLACIAN * RUN];
    for (int begin = 0; begin < n; begin += RUN) {
        const int m = int_min(RUN, n - begin);
        batch_take(n, points, begin, m, x);
        PUM_TRY(function_evaluate(&coefficients->exact, m, x, JET_LAPLACIAN, u, error));
        PUM_TRY(function_evaluate(&coefficients->diffusion, m, x, diffusion_jet(coefficients), a,
                                  error));
        PUM_TRY(reaction_evaluate(coefficients, m, x, c, error));
        operator_apply(coefficients, m, a, c, u, out + begin);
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

/* A derived source is a sum of second derivatives, whose sizes come from differences. Of two sides,
 * the one that changes less has no interface. */
double source_rounding(const struct coefficients *coefficients, const double point[3],
                       double length)
{
    if (function_is_given(&coefficients->source))
        return function_rounding(&coefficients->source, point, 0);
    enum { POINTS = 7 };
    const double step = DIFFERENCE_STEP * length + ROUNDING_OF_TENS * point_length(point);
    double x[3][POINTS], u[JET_GRADIENT][POINTS], a, sum = 0;
    for (int d = 0; d < 3; d++)
        for (int i = 0; i < POINTS; i++)
            x[d][i] = point[d] +
                      (d < coefficients->dimension) * ((i == 2 * d + 1) - (i == 2 * d + 2)) * step;
    function_sample(&coefficients->exact, POINTS, (const double *)x, JET_GRADIENT, (double *)u);
    function_sample(&coefficients->diffusion, 1, point, JET_VALUE, &a);
    for (int d = 0; d < coefficients->dimension; d++)
        for (int row = ROW_GRADIENT; row < ROW_LAPLACIAN; row++)
            sum += fmin(fabs(u[row][2 * d + 1] - u[row][0]), fabs(u[row][2 * d + 2] - u[row][0])) /
                   step;
    return fmax(SAME * a * sum, 0);
}

int source_degree(const struct coefficients *coefficients)
{
    if (coefficients->eigenproblem)
        return 0;
    if (function_is_given(&coefficients->source))
        return coefficients->source.formula.degree;
    const int u = coefficients->exact.formula.degree, a = coefficients->diffusion.formula.degree,
              c = reaction_degree(coefficients);
    return int_min(u, int_min(a, c)) == NOT_POLYNOMIAL ? NOT_POLYNOMIAL : u + int_max(a, c);
}
