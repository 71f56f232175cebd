#include "solve/start.h"

#include "base/numbers.h"

#include <math.h>

static const struct function *unless_zero(const struct function *function)
{
    return function_is_zero(function) ? NULL : function;
}

/* The named boundaries, and then one for all other faces. */
static pum_status list_boundaries(struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    const struct coefficients *coefficients = &problem->coefficients;
    const struct function *usual =
        coefficients->eigenproblem ? NULL : unless_zero(&coefficients->exact);
    PUM_TRY(PUM_ALLOCATE(run->boundaries, problem->boundary_count + 1, error));
    for (int k = 0; k < problem->boundary_count; k++) {
        const struct boundary_condition *given = &problem->boundaries[k];
        run->boundaries[k] = (struct boundary){
            &given->where, function_is_given(&given->value) ? unless_zero(&given->value) : usual};
    }
    run->boundaries[problem->boundary_count] = (struct boundary){NULL, usual};
    run->basis.boundaries = run->boundaries;
    run->basis.boundary_count = problem->boundary_count + 1;
    return PUM_OK;
}

static bool reaches(const struct enrichment *enrichment, const struct box *box, int dimension)
{
    const double slack = 1 + 1e-10;
    double squared = 0;
    bool touches = true;
    for (int d = 0; d < dimension; d++) {
        const double offset = box->origin[d] + box->size[d] / 2 - enrichment->function.center[d];
        touches &= fabs(offset) <= slack * box->size[d] / 2;
        squared += square(offset);
    }
    return isnan(enrichment->radius) ? touches : sqrt(squared) <= slack * enrichment->radius;
}

static pum_status place_enrichment(struct run *run, int k, pum_error *error)
{
    const struct enrichment *enrichment = &run->problem->enrichments[k];
    run->basis.components[1 + k] = (struct component){&enrichment->function, enrichment->tied};
    bool placed = false;
    for (int tree = 0; tree < run->mesh.tree_count; tree++)
        if (reaches(enrichment, &run->mesh.trees[tree], run->mesh.dimension)) {
            basis_degrees(&run->basis, tree)[1 + k] = (uint8_t)enrichment->degree;
            placed = true;
        }
    if (placed)
        return PUM_OK;
    return PUM_BAD_INPUT(error, "%s enriches no cell; give a 'radius' that reaches a cell's centre",
                         enrichment->function.name);
}

pum_status start_discretisation(struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    PUM_TRY(
        error_locate(error, domain_mesh(&problem->domain, &run->mesh, error), problem->mesh_place));
    PUM_TRY(basis_create(&run->basis, &run->mesh, run->reference, 1 + problem->enrichment_count,
                         error));
    for (int tree = 0; tree < run->mesh.tree_count; tree++)
        basis_degrees(&run->basis, tree)[0] = (uint8_t)problem->method.degree;
    for (int k = 0; k < problem->enrichment_count; k++)
        PUM_TRY(place_enrichment(run, k, error));
    return list_boundaries(run, error);
}
