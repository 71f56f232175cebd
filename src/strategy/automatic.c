/* `refinement = auto`: lays out the box, the mesh and the enrichments itself, and in each cycle
 * makes the cheapest changes that the Bank-Weiser estimator expects to meet the tolerance.
 * docs/tolerance.md describes it. */
#include "strategy/strategy.h"

#include "adapt/degree_choice.h"

/* A cycle aims at this share of the error that is allowed, since a miss costs a whole further
 * cycle. With no tolerance, the error over OPEN_ENDED_GAIN is allowed. Lower aims cost unknowns.
 * Tuned. */
static const double AIM = 0.4, OPEN_ENDED_GAIN = 10;

/* The box is widened once the walls' error is this many times the mesh's. Sooner, a poor mesh would
 * mislead. By judgement. */
static const double WALL_DOMINANCE = 3;

/* Quadrature that takes more than the first share of the tolerance is refined to take the second.
 * That integrates every cell again. By judgement. */
static const double MOST_QUADRATURE = 0.3, AIMED_QUADRATURE = 0.03;

/* A run has stalled if its estimate is above LEAST_FALL of that WINDOW cycles before, and within
 * these factors of the rounding or of the eigensolver's error. A shorter window gives up sooner, at
 * times too soon. By judgement. */
static const double LEAST_FALL = 0.8, NEAR_ROUNDING = 1e4, NEAR_EIGENSOLVER = 10;
enum { WINDOW = 4 };

struct automatic {
    struct layout layout;
    struct error_estimate estimate;
    double recent[WINDOW + 1]; /* the last estimates with this box and these states, latest first */
};

static void destroy(void *state)
{
    struct automatic *own = state;
    layout_destroy(&own->layout);
    error_estimate_destroy(&own->estimate);
}

static pum_status lay_out(struct strategy *strategy, struct discretisation *discretisation,
                          struct solution *solution, pum_error *error)
{
    struct equation *equation = strategy->equation;
    struct layout *layout = &((struct automatic *)strategy->state)->layout;
    if (equation->problem->method.quadrature == QUADRATURE_GAUSS)
        notes_add(discretisation->notes,
                  "refinement = auto chooses its own quadrature, and ignores quadrature = gauss");
    PUM_TRY(layout_create(layout, equation->problem, error));
    PUM_TRY(equation->type->lay_out(equation, layout, discretisation, solution, error));
    return equation_start(equation, layout, discretisation, solution, error);
}

static pum_status estimate(struct strategy *strategy, struct discretisation *discretisation,
                           const struct solution *solution, struct assessment *assessment,
                           pum_error *error)
{
    struct automatic *own = strategy->state;
    struct equation *equation = strategy->equation;
    struct error_estimate *parts = &own->estimate;
    PUM_TRY(equation->type->estimate(equation, discretisation, solution, parts, error));
    memmove(own->recent + 1, own->recent, WINDOW * sizeof *own->recent);
    assessment->estimate = own->recent[0] =
        equation_measure(equation, solution, parts->discretisation + parts->wall + parts->floor);
    assessment->eta = sqrt(parts->eta_squared);
    for (int cell = 0; cell < discretisation->mesh.cell_count; cell++)
        for (int k = 0; k < equation->problem->states; k++)
            assessment->indicators[cell] += dual_share_of(&parts->norms, cell, k)->eta_squared;
    return PUM_OK;
}

/* The bounds' parts take the place of the estimate's, but a wall counts with the larger. */
static void heed_bounds(struct strategy *strategy, const struct solution *solution)
{
    struct automatic *own = strategy->state;
    const struct certificate *certificate = &solution->certificate;
    struct error_estimate *parts = &own->estimate;
    parts->discretisation = certificate->discretisation;
    parts->wall = real_max(parts->wall, certificate->wall);
    parts->quadrature *= real_max(certificate->floor / (parts->floor + TINY), 1);
    parts->floor = real_max(parts->floor, certificate->floor);
    own->recent[0] = equation_measure(strategy->equation, solution,
                                      parts->discretisation + parts->wall + parts->floor);
}

/* A cell keeps the shape of its forecast, at the size of its share of the bound. */
static void scale_to_bounds(const double *shares, int cells, struct cell_forecast *forecasts)
{
    for (int cell = 0; cell < cells; cell++) {
        double *error = forecasts[cell].error;
        const double now = error[0];
        for (int k = 0; k < FORECAST_SIZE; k++)
            error[k] = shares[cell] * (now > 0 ? error[k] / now : ldexp(1, -2 * k));
    }
}

/* The error that a field may keep. A state beyond the wanted ones may keep half its distance from
 * them. */
static double allowance(const struct problem *problem, const struct solution *solution,
                        const struct error_estimate *parts, int field)
{
    const double tolerance = problem->stop.tolerance, *values = solution->eigenvalues;
    const double whole =
        problem->coefficients.eigenproblem ? tolerance : square(tolerance) * solution->energy;
    const double left =
        real_max(whole - parts->floor - parts->wall, real_max(whole, parts->floor) / 2);
    return (tolerance > 0 ? left : parts->discretisation / OPEN_ENDED_GAIN) +
           real_max(values[field] - values[problem->states - 1], 0) / 2 + TINY;
}

/* Adds up the fields that have too much error, each in units of its allowance. Returns the fraction
 * of that which should be left. */
static double list_forecasts(const struct problem *problem, const struct solution *solution,
                             const struct error_estimate *parts, struct cell_forecast *forecasts)
{
    const struct space *space = solution->fields.space;
    double worst = 0;
    for (int k = 0; k < parts->norms.count; k++)
        worst = real_max(worst, error_of_field(parts, k) / allowance(problem, solution, parts, k));
    for (int k = 0; k < parts->norms.count; k++) {
        const double weight = 1 / allowance(problem, solution, parts, k);
        if (error_of_field(parts, k) * weight < real_min(worst, 1) / 2)
            continue;
        for (int cell = 0; cell < space->cell_count; cell++)
            vector_add(FORECAST_SIZE, weight, dual_share_of(&parts->norms, cell, k)->error,
                       forecasts[cell].error);
    }
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        forecasts[index].degree = cell.parts[0].degree;
        forecasts[index].enriched =
            cell.parts[cell.part_count - 1].component > problem->enrichment_count;
        forecasts[index].singular = space->dimension == 2 && parts->singular[index];
    }
    if (solution->certificate.shares != NULL) {
        scale_to_bounds(solution->certificate.shares, space->cell_count, forecasts);
        worst = parts->discretisation / allowance(problem, solution, parts, 0);
    }
    return real_min(AIM / worst, 0.5);
}

/* The rules' accuracy was chosen for the energies of the coarse solve, which a later state may
 * dwarf. Returns the one that is needed now, or 0 if that will do or nothing can. */
static double finer_accuracy(const struct discretisation *discretisation,
                             const struct error_estimate *parts)
{
    const double accuracy = discretisation->integrator.setup.accuracy.enriched,
                 share = parts->quadrature / problem_tolerance(discretisation->problem);
    return share > MOST_QUADRATURE && accuracy > FINEST_ACCURACY
               ? real_max(AIMED_QUADRATURE * accuracy / share, FINEST_ACCURACY)
               : 0;
}

static bool has_stalled(const struct strategy *strategy, const struct solution *solution)
{
    const struct automatic *own = strategy->state;
    const struct error_estimate *parts = &own->estimate;
    const double floor = equation_measure(strategy->equation, solution, parts->floor),
                 uncertainty = solution->shift.uncertainty;
    if (parts->discretisation <= parts->floor && floor >= own->layout.problem->stop.tolerance)
        return true;
    return own->recent[WINDOW] > 0 && own->recent[0] > LEAST_FALL * own->recent[WINDOW] &&
           parts->discretisation < NEAR_ROUNDING * (solution->progress.rounding - uncertainty) +
                                       NEAR_EIGENSOLVER * uncertainty;
}

static bool must_widen(const struct problem *problem, const struct solution *solution,
                       const struct error_estimate *parts)
{
    const bool resolved = parts->discretisation < allowance(problem, solution, parts, 0);
    return solution->completeness.verdict == STATES_ESCAPE ||
           (parts->wall > real_max(problem_tolerance(problem) / 2, parts->floor) &&
            (parts->wall > WALL_DOMINANCE * parts->discretisation || resolved));
}

static pum_status mark(const struct strategy *strategy, const struct discretisation *discretisation,
                       const struct solution *solution, int *marks, pum_error *error)
{
    const struct problem *problem = discretisation->problem;
    const struct error_estimate *parts = &((const struct automatic *)strategy->state)->estimate;
    const int cells = discretisation->mesh.cell_count;
    const bool finer = finer_accuracy(discretisation, parts) > 0;
    if (must_widen(problem, solution, parts) ||
        (finer && parts->discretisation < allowance(problem, solution, parts, 0)))
        return PUM_OK;
    if (problem->stop.tolerance > 0 && !finer && has_stalled(strategy, solution))
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "rounding errors, or the eigensolver's among close states, are larger than "
                        "the tolerance; raise 'tolerance' in [stop]");

    PUM_SCRATCH(struct cell_forecast, forecasts, cells, error);
    choose_degrees_and_splits(forecasts, cells, problem->domain.dimension,
                              problem->method.max_degree,
                              list_forecasts(problem, solution, parts, forecasts));
    for (int cell = 0; cell < cells; cell++) /* with no error at all, the mesh would never grow */
        marks[cell] = forecasts[cell].split || parts->norm == 0 ? PUM_SPLIT : forecasts[cell].raise;
    return PUM_OK;
}

static pum_status review(struct strategy *strategy, struct discretisation *discretisation,
                         struct solution *solution, bool *restarted, pum_error *error)
{
    struct automatic *own = strategy->state;
    struct equation *equation = strategy->equation;
    struct layout *layout = &own->layout;
    const bool lacking = solution->completeness.verdict == STATES_LACKING;
    const double accuracy = finer_accuracy(discretisation, &own->estimate);
    *restarted = !lacking && must_widen(equation->problem, solution, &own->estimate);
    layout->widenings += *restarted;
    if (*restarted)
        PUM_TRY(equation->type->widen(equation, layout, solution, own->estimate.wall, error));
    else if (accuracy > 0)
        integrator_tighten(&discretisation->integrator, accuracy);
    if (lacking)
        PUM_TRY(layout_add_peaks(layout, &solution->completeness.count,
                                 solution->eigenvalues[solution->wanted - 1], restarted, error));
    if (lacking || *restarted) { /* the cycles so far say nothing of the next ones */
        error_estimate_destroy(&own->estimate);
        memset(own->recent, 0, sizeof own->recent);
    }
    solution->unbound = layout->widenings > 0 && !layout->reach.closed;
    return *restarted ? equation_start(equation, layout, discretisation, solution, error) : PUM_OK;
}

const struct strategy_type automatic_strategy = {
    "auto", true, sizeof(struct automatic), destroy, estimate, mark, lay_out, review, heed_bounds};
