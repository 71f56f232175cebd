#include "solve/start.h"

#include "base/numbers.h"
#include "base/random.h"
#include "solve/conditions.h"
#include "solve/dependence.h"
#include "solve/kohn_sham.h"

#include <math.h>

static bool reaches(const struct enrichment *enrichment, const struct box *box, int dimension)
{
    const double slack = 1 + 1e-9;
    double center[3], t[3];
    box_center(box, center);
    box_fractions(box, dimension, enrichment->function.center, t);
    bool touches = true;
    for (int d = 0; d < dimension; d++)
        touches &= fabs(t[d] - 0.5) <= slack / 2;
    return isnan(enrichment->radius)
               ? touches
               : point_distance(center, enrichment->function.center) <= slack * enrichment->radius;
}

static pum_status place_enrichment(struct run *run, int k, pum_error *error)
{
    const struct enrichment *enrichment = &run->problem->enrichments[k];
    run->basis.components[1 + k] =
        (struct component){.function = &enrichment->function, .tied = enrichment->tied};
    bool placed = false;
    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        const int node = run->mesh.cells[cell];
        if (reaches(enrichment, &run->mesh.trees[run->mesh.nodes[node].tree],
                    run->mesh.dimension)) {
            basis_degrees(&run->basis, node)[1 + k] = (uint8_t)enrichment->degree;
            placed = true;
        }
    }
    if (placed)
        return PUM_OK;
    return PUM_BAD_INPUT(error, "%s enriches no cell; give a 'radius' that reaches a cell's centre",
                         enrichment->function.name);
}

/* Whether samples on the two sides of each interface agree. */
static bool is_periodic(const struct function *function, const struct domain *domain)
{
    enum { SAMPLES = 64 };
    double points[3 * SAMPLES], values[2][SAMPLES], largest = 0, miss = 0;
    uint64_t seed = 1;
    for (int axis = 0; axis < domain->dimension; axis++) {
        if (!domain->periodic[axis])
            continue;
        for (int i = 0; i < 3 * SAMPLES; i++)
            points[i] = domain->box.low[i / SAMPLES] +
                        random_uniform(&seed) *
                            (domain->box.high[i / SAMPLES] - domain->box.low[i / SAMPLES]);
        for (int side = -1; side < 2; side++) { /* first inside, for the scale */
            for (int i = 0; side >= 0 && i < SAMPLES; i++)
                points[axis * SAMPLES + i] = side ? domain->box.high[axis] : domain->box.low[axis];
            function_sample(function, SAMPLES, points, JET_VALUE, values[side > 0]);
            for (int i = 0; i < SAMPLES; i++) {
                largest = fmax(largest, fabs(values[side > 0][i]));
                miss += side > 0 ? fabs(values[1][i] - values[0][i]) / SAMPLES : 0;
            }
        }
    }
    return miss <= 1e-14 * largest;
}

static pum_status start_as_given(struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    const int *cells = problem->domain.cells;
    const double count = (double)cells[0] * int_max(cells[1], 1) * int_max(cells[2], 1);
    if (count <= MAX_CELLS)
        PUM_TRY(budget_foresee(&run->budget, 3 * (double)sizeof(struct node) * count,
                               "the first mesh", error));
    PUM_TRY(
        error_locate(error, domain_mesh(&problem->domain, &run->mesh, error), problem->mesh_place));
    PUM_TRY(basis_create(&run->basis, &run->mesh, run->reference, 1 + problem->enrichment_count,
                         error));
    for (int tree = 0; tree < run->mesh.tree_count; tree++)
        basis_degrees(&run->basis, tree)[0] = (uint8_t)problem->method.degree;
    return PUM_OK;
}

/* Quadrature errs at first order in an eigenvalue, and in the energy error of a Poisson solution.
 */
static struct accuracy accuracy_for(const struct layout *layout)
{
    const bool eigenproblem = layout->problem->coefficients.eigenproblem;
    const bool endless = layout->problem->stop.tolerance == 0 && layout->digits > ROUGH_DIGITS;
    const double digits =
        endless ? real_max(layout->digits, eigenproblem ? 9 : 14) : layout->digits;
    const double offset =
        isfinite(layout->energy) ? real_max(1, fabs(layout->energy) / layout->scale) : 1;
    const double accuracy =
        eigenproblem ? 0.01 * pow(10, -digits) / offset : 1e-3 * pow(10, -digits / 2);
    const double bounded = real_max(FINEST_ACCURACY, real_min(accuracy, 1e-4));
    return (struct accuracy){
        .plain = bounded, .enriched = bounded, .slack = eigenproblem ? 500 : 1};
}

/* Free states crowd together in a large box, and only their order of size matters. */
static double eigensolver_tolerance(const struct layout *layout)
{
    const struct problem *problem = layout->problem;
    if (layout->digits <= ROUGH_DIGITS)
        return 1e-4 * layout->scale;
    if (!problem->box_fixed && !layout->reach.closed)
        return 0.1 * problem_tolerance(problem);
    return problem->stop.tolerance > 0 ? 1e-2 * problem->stop.tolerance : 1e-11 * layout->scale;
}

pum_status start_discretisation(struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    const bool automatic = problem->method.refinement == REFINEMENT_AUTO;
    PUM_TRY(automatic ? layout_mesh(&run->layout, &run->mesh, error) : start_as_given(run, error));
    if (automatic) {
        PUM_TRY(layout_basis(&run->layout, &run->mesh, run->reference, &run->basis, error));
        run->state.tolerance = eigensolver_tolerance(&run->layout);
    }
    for (int k = 0; k < problem->enrichment_count; k++)
        PUM_TRY(place_enrichment(run, k, error));
    for (int k = 1; k < run->basis.component_count; k++)
        run->basis.components[k].aperiodic =
            !is_periodic(run->basis.components[k].function, &problem->domain);
    dependence_note(&run->basis, problem->enrichment_count, &run->history->notes);
    run->basis.team = run->budget.team;
    PUM_TRY(conditions_list(problem, &run->boundaries, error));
    PUM_TRY(boundary_map_create(&run->basis.boundary, &run->mesh, run->boundaries,
                                problem->boundary_count + 1, error));
    conditions_note(problem, &run->basis.boundary, &run->history->notes);
    struct accuracy accuracy = {.plain = 1e-9, .enriched = 1e-11, .slack = 1};
    if (run->electrons != NULL)
        accuracy = kohn_sham_start(run);
    else if (automatic)
        accuracy = accuracy_for(&run->layout);
    return integrator_create(&run->integrator, &problem->coefficients, &run->basis,
                             automatic ? QUADRATURE_AUTO : problem->method.quadrature, accuracy,
                             &run->budget, error);
}

void start_release(struct run *run)
{
    run->stage = STAGE_MESH;
    system_destroy(&run->system);
    fields_destroy(&run->fields);
    space_destroy(&run->spaces[0]);
    space_destroy(&run->spaces[1]);
    integrator_destroy(&run->integrator);
    basis_destroy(&run->basis);
    free(run->boundaries);
    run->boundaries = NULL;
    mesh_destroy(&run->mesh);
}
