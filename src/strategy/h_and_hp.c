/* Global, h-adaptive and hp-adaptive refinement of the mesh that the problem gives, by the residual
 * indicators (Davydov, Gerasimov, Pelteret and Steinmann 2017). */
#include "strategy/strategy.h"

#include "adapt/dorfler.h"
#include "adapt/smoothness.h"
#include "space/distribution.h"

struct h_and_hp {
    struct indicators indicators;
    struct error_estimate estimate;
    struct progress *cycles;
    int cycle_count, searches;
    size_t capacity;
};

static void destroy(void *state)
{
    struct h_and_hp *own = state;
    indicators_destroy(&own->indicators);
    error_estimate_destroy(&own->estimate);
    free(own->cycles);
}

/* The dual norms see what the indicators do not: boundary data, and states beyond the wanted. */
static void adopt_dual_norms(struct indicators *indicators, const struct dual_norms *norms,
                             int cells)
{
    indicators->total = 0;
    for (int cell = 0; cell < cells; cell++) {
        indicators->squares[cell] = 0;
        for (int k = 0; k < norms->count; k++)
            indicators->squares[cell] += dual_share_of(norms, cell, k)->error[0];
        indicators->total += indicators->squares[cell];
    }
}

/* Extrapolating from the cycles is cheap, but can be fooled by a plateau. So before a run stops,
 * the Bank-Weiser estimator must agree. A run that resumes another has too few cycles at first, and
 * goes by that alone. */
static pum_status estimate(struct strategy *strategy, struct discretisation *discretisation,
                           const struct solution *solution, struct assessment *assessment,
                           pum_error *error)
{
    struct h_and_hp *own = strategy->state;
    struct equation *equation = strategy->equation;
    const struct mesh *mesh = &discretisation->mesh;
    const struct fields wanted = {discretisation->space, solution->wanted,
                                  solution->fields.coefficients};
    /* Once other states are sought, the cycles so far say nothing of the safety that is needed. */
    if (own->searches != solution->completeness.searches)
        error_estimate_destroy(&own->estimate);
    own->searches = solution->completeness.searches;
    PUM_TRY(indicators_estimate(&own->indicators, &discretisation->integrator, &wanted,
                                equation->type->eigenproblem ? solution->eigenvalues : NULL,
                                strategy->type->raises_degrees ? WEIGHTING_HP : WEIGHTING_H,
                                error));
    assessment->eta = sqrt(own->indicators.total);
    PUM_TRY(PUM_RESERVE(own->cycles, own->capacity, own->cycle_count + 1, error));
    own->cycles[own->cycle_count] = solution->progress;
    own->cycles[own->cycle_count++].eta_squared = own->indicators.total;

    const double tolerance = equation->problem->stop.tolerance;
    double guess = equation_measure(
        equation, solution, extrapolate_error(own->cycles, own->cycle_count, mesh->dimension));
    if (tolerance > 0 && (guess <= tolerance || (isnan(guess) && strategy->resumed))) {
        PUM_TRY(
            equation->type->estimate(equation, discretisation, solution, &own->estimate, error));
        guess = fmax(guess, equation_measure(equation, solution, own->estimate.discretisation));
        if (guess > tolerance)
            adopt_dual_norms(&own->indicators, &own->estimate.norms, mesh->cell_count);
    }
    assessment->estimate = guess;
    assessment->at_rounding =
        guess <= equation_measure(equation, solution, solution->progress.rounding);
    memcpy(assessment->indicators, own->indicators.squares,
           (size_t)mesh->cell_count * sizeof(double));
    return PUM_OK;
}

static pum_status mark_all(const struct strategy *strategy,
                           const struct discretisation *discretisation,
                           const struct solution *solution, int *marks, pum_error *error)
{
    (void)strategy, (void)solution, (void)error;
    for (int cell = 0; cell < discretisation->mesh.cell_count; cell++)
        marks[cell] = PUM_SPLIT;
    return PUM_OK;
}

/* Under hp, a cell whose dominant state looks smooth gets a higher degree instead of being split.
 */
static pum_status mark_largest(const struct strategy *strategy,
                               const struct discretisation *discretisation,
                               const struct solution *solution, int *marks, pum_error *error)
{
    const struct indicators *indicators = &((const struct h_and_hp *)strategy->state)->indicators;
    const struct method *method = &discretisation->problem->method;
    const struct space *space = discretisation->space;
    double least;
    PUM_TRY(dorfler_threshold(indicators, space->cell_count, method->theta, &least, error));
    for (int cell = space->first_cell; cell < space->end_cell; cell++) {
        if (!(indicators->squares[cell] >= least))
            continue;
        const int degree = *basis_degrees(space->basis, space->nodes[cell]);
        const double *local = fields_on_cell(&solution->fields, indicators->dominant[cell], cell);
        const bool raise = strategy->type->raises_degrees && degree < method->max_degree &&
                           looks_smooth(space->basis->reference, space->dimension, degree, local);
        marks[cell] = raise ? 1 : PUM_SPLIT;
    }
    return distribution_complete(space, sizeof *marks, marks, error);
}

const struct strategy_type global_strategy = {
    "global", false, sizeof(struct h_and_hp), destroy, estimate, mark_all, NULL, NULL, NULL};
const struct strategy_type h_strategy = {
    "h", false, sizeof(struct h_and_hp), destroy, estimate, mark_largest, NULL, NULL, NULL};
const struct strategy_type hp_strategy = {
    "hp", true, sizeof(struct h_and_hp), destroy, estimate, mark_largest, NULL, NULL, NULL};
