#include "coefficient/coefficients.h"

#include "base/numbers.h"
#include "base/vectorised.h"

#include <stdlib.h>

struct function *coefficient_of(const struct coefficients *coefficients, int which)
{
    struct coefficients *own = (struct coefficients *)coefficients;
    if (which >= COEFFICIENT_DIFFUSION)
        return which == COEFFICIENT_DIFFUSION ? &own->diffusion
                                              : &own->tensor[which - COEFFICIENT_TENSOR];
    if (which >= COEFFICIENT_VELOCITY)
        return &own->velocity[which - COEFFICIENT_VELOCITY];
    return which == COEFFICIENT_REACTION
               ? &own->reaction
               : (which == COEFFICIENT_SOURCE ? &own->source : &own->weight);
}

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
        for (int which = COEFFICIENT_DIFFUSION; which < COEFFICIENTS; which++) {
            const struct function *own = coefficient_of(coefficients_in(coefficients, k), which);
            coefficients->anisotropic |= which >= COEFFICIENT_TENSOR && function_is_given(own);
            PUM_TRY(features_add(features, &own->formula, error));
        }
    coefficients->diffusion_interfaces = features->interface_count;
    for (int k = 0; k < coefficients_materials(coefficients); k++)
        for (int which = 0; which < COEFFICIENT_DIFFUSION; which++) {
            const struct coefficients *material = coefficients_in(coefficients, k);
            const struct function *own = coefficient_of(material, which);
            coefficients->convective |= which >= COEFFICIENT_VELOCITY && !function_is_zero(own);
            PUM_TRY(features_add(
                features, which == COEFFICIENT_SOURCE ? data_of(material) : &own->formula, error));
        }
    return PUM_OK;
}

static void destroy_formulas(struct coefficients *coefficients)
{
    for (int which = 0; which < COEFFICIENTS; which++)
        function_destroy(coefficient_of(coefficients, which));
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
