/* What `bounds = yes` asks of the rest of a problem, as far as that can be told before a solve. */
#include "io/values.h"

#include "problem/conditions.h"

/* `function` may be NULL. */
static pum_status refuse_callback(const struct reading *reading, const struct setting *bounds,
                                  const struct function *function)
{
    if (function == NULL || function->caller == NULL)
        return PUM_OK;
    return REFUSE(
        reading, bounds,
        "= yes needs formulas, since a callback can only be sampled; but there is one for %s",
        function->name);
}

static pum_status refuse_callbacks(const struct reading *reading, const struct setting *bounds)
{
    const struct problem *problem = reading->problem;
    for (int k = 0; k < coefficients_materials(&problem->coefficients); k++) {
        const struct coefficients *own = coefficients_in(&problem->coefficients, k);
        const bool derived = !own->eigenproblem && !function_is_given(&own->source);
        PUM_TRY(refuse_callback(reading, bounds, &own->diffusion));
        PUM_TRY(refuse_callback(reading, bounds, &own->reaction));
        PUM_TRY(refuse_callback(reading, bounds, derived ? &own->exact : &own->source));
    }
    SCOPED struct boundary *conditions = NULL;
    PUM_TRY(conditions_list(problem, &conditions, reading->error));
    for (int k = 0; k <= problem->boundary_count; k++) {
        PUM_TRY(refuse_callback(reading, bounds, conditions[k].where));
        PUM_TRY(refuse_callback(reading, bounds, conditions[k].value));
        PUM_TRY(refuse_callback(reading, bounds, conditions[k].alpha));
        const struct function *ranged =
            conditions[k].natural ? conditions[k].alpha : conditions[k].value;
        if (ranged != NULL && ranged->formula.faces)
            return REFUSE(reading, bounds,
                          "= yes allows the normal only in 'where' and in a flux, but %s uses it",
                          ranged->name);
    }
    return PUM_OK;
}

/* Whether its Laplacian has a square that can be integrated: it is smooth, but for a cusp in space.
 */
static bool is_smooth_enough(const struct function *enrichment, const struct domain *domain)
{
    if (enrichment->caller != NULL || enrichment->formula.piecewise ||
        (enrichment->formula.cusp && domain->dimension < 3))
        return false;
    const struct region region = region_of_bounds(&domain->box, domain->dimension);
    const struct enclosure whole = function_enclose(enrichment, &region);
    return isfinite(interval_magnitude(whole.slope[enclosure_steepest_axis(&whole, &region)]));
}

pum_status check_bounds(const struct reading *reading, bool slepc)
{
    const struct problem *problem = reading->problem;
    const struct setting *bounds = reading_find(reading, SECTION_METHOD, "bounds");
    if (!problem->method.bounds)
        return PUM_OK;
    if (problem->equation->certify == NULL)
        return REFUSE(reading, bounds,
                      "= yes does not go with equation = %s, for which no bound is known",
                      problem->equation->name);
    const struct coefficients *own = &problem->coefficients;
    if (own->anisotropic || own->convective || function_is_given(&own->weight))
        return REFUSE(reading, bounds, "= yes does not go with a %s, for which Pumice has no bound",
                      own->anisotropic ? "tensor of diffusion"
                                       : (own->convective ? "velocity" : "weight"));
    if (slepc)
        return REFUSE(reading, bounds,
                      "= yes does not go with solver = slepc; it needs the direct solver");
    if (problem->method.quadrature == QUADRATURE_GAUSS && problem->method.strategy->lay_out == NULL)
        return REFUSE(reading, bounds,
                      "= yes does not go with quadrature = gauss, whose error is not controlled");
    if (problem->equation->eigenproblem &&
        boxes_have_maps(problem->domain.user_mesh.boxes, problem->domain.user_mesh.cell_count))
        return REFUSE(
            reading, bounds,
            "= yes needs cells that are boxes along the axes, to count the states for certain");
    if (problem->unbounded && problem->domain.cut_count > 0)
        return REFUSE(reading, bounds, "= yes needs 'box' in [domain] where there is a 'cut'");
    for (int k = 0; k < problem->enrichment_count; k++)
        if (!is_smooth_enough(&problem->enrichments[k].function, &problem->domain))
            return REFUSE(reading, bounds,
                          "= yes needs smooth enrichments, but %s cannot be shown to be one",
                          problem->enrichments[k].function.name);
    return refuse_callbacks(reading, bounds);
}
