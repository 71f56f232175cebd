#include "solve/run.h"

#include "adapt/mark.h"
#include "adapt/smoothness.h"
#include "adapt/true_error.h"
#include "solve/automatic.h"
#include "solve/judge.h"
#include "solve/scout.h"
#include "solve/start.h"

#include <math.h>
#include <time.h>

/* For a run that names neither cycles nor unknowns. */
enum { DEFAULT_UNKNOWNS = 500000, DEFAULT_CYCLES = 1000 };

static double clock_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The time since the last lap. */
static double lap(struct run *run)
{
    const double before = run->lap;
    run->lap = clock_seconds();
    return run->lap - before;
}

static bool is_automatic(const struct run *run)
{
    return run->problem->method.refinement == REFINEMENT_AUTO;
}

pum_status run_create(struct run *run, const struct problem *problem, int threads,
                      struct history *history, pum_error *error)
{
    const bool eigenproblem = problem->coefficients.eigenproblem;
    *run = (struct run){.problem = problem,
                        .equation = eigenproblem ? &schrodinger_equation : &poisson_equation,
                        .history = history,
                        .threads = threads};
    run->started = run->lap = clock_seconds();
    history->states = eigenproblem ? problem->states : 0;
    PUM_TRY(state_resize(&run->state, problem->states, error));
    PUM_TRY(reference_create(&run->reference, error));
    if (is_automatic(run)) {
        if (problem->method.quadrature == QUADRATURE_GAUSS)
            history->notes[0] =
                "refinement = auto chooses its own quadrature, and ignores quadrature = gauss";
        PUM_TRY(scout(run, error));
    }
    return start_discretisation(run, error);
}

void run_destroy(struct run *run)
{
    free(run->progress);
    indicators_destroy(&run->indicators);
    dual_norms_destroy(&run->norms);
    free(run->state.vectors);
    free(run->state.eigenvalues);
    start_release(run);
    layout_drop_enrichments(&run->layout);
    free(run->layout.sites.items);
    free(run->reference);
    *run = (struct run){0};
}

pum_status run_renew_space(struct run *run, struct space *space, pum_error *error)
{
    PUM_TRY(space_create(space, &run->basis, error));
    free(run->state.vectors);
    PUM_TRY(PUM_ALLOCATE(run->state.vectors,
                         (size_t)run->state.count * (size_t)space->unknown_count, error));
    if (run->fields.space != NULL)
        fields_transfer(&run->fields, space, run->state.vectors);
    fields_destroy(&run->fields);
    indicators_destroy(&run->indicators);
    space_destroy(&run->spaces[space == run->spaces]);
    return PUM_OK;
}

static pum_status assemble_and_solve(struct run *run, const struct space *space,
                                     struct progress *progress, double *quantity, pum_error *error)
{
    struct system system;
    pum_status status = system_assemble(&system, &run->integrator, space, error);
    quantity[PUM_SECONDS_ASSEMBLE] = lap(run);
    if (status == PUM_OK)
        status = run->equation->solve(run->problem, space, &system, run->integrator.threads,
                                      &run->state, progress, error);
    system_destroy(&system);
    quantity[PUM_SECONDS_SOLVE] = lap(run);
    return status;
}

static pum_status report_true_errors(struct run *run, double *quantity, pum_error *error)
{
    const struct problem *problem = run->problem;
    for (int k = 0; k < problem->eigenvalue_count && k < problem->states; k++) {
        const double miss = run->state.eigenvalues[k] - problem->eigenvalues[k];
        if (k == 0 || fabs(miss) > fabs(quantity[PUM_TRUE_ERROR_EIGENVALUES]))
            quantity[PUM_TRUE_ERROR_EIGENVALUES] = miss;
    }
    if (!function_is_given(&problem->coefficients.exact))
        return PUM_OK;
    struct true_error distance;
    PUM_TRY(true_error_measure(&distance, &run->integrator, &run->fields, error));
    quantity[PUM_TRUE_ERROR_L2] = distance.l2;
    quantity[PUM_TRUE_ERROR_ENERGY] = distance.energy;
    return PUM_OK;
}

/* The paper's methods extrapolate from their cycles, which is cheap but can be fooled by a plateau.
 * So before one of them stops, the dual norm must agree. */
static pum_status estimate(struct run *run, double *quantity, pum_error *error)
{
    const struct problem *problem = run->problem;
    const int cycle = run->history->cycles;
    struct progress *progress = &run->progress[cycle];
    if (is_automatic(run)) {
        PUM_TRY(judge_cycle(run, progress, error));
        quantity[PUM_ETA] = sqrt(run->verdict.eta_squared);
        quantity[PUM_ERROR_ESTIMATE] = run->verdict.estimate;
        return PUM_OK;
    }
    PUM_TRY(indicators_estimate(
        &run->indicators, &run->integrator, &run->fields,
        problem->coefficients.eigenproblem ? run->state.eigenvalues : NULL,
        problem->method.refinement == REFINEMENT_HP ? WEIGHTING_HP : WEIGHTING_H, error));
    progress->eta_squared = run->indicators.total;
    quantity[PUM_ETA] = sqrt(run->indicators.total);
    quantity[PUM_ERROR_ESTIMATE] = run->equation->measure(
        &run->state, extrapolate_error(run->progress, cycle + 1, run->mesh.dimension));
    if (problem->stop.tolerance > 0 && quantity[PUM_ERROR_ESTIMATE] <= problem->stop.tolerance) {
        PUM_TRY(judge_cycle(run, progress, error));
        quantity[PUM_ERROR_ESTIMATE] =
            fmax(quantity[PUM_ERROR_ESTIMATE],
                 run->equation->measure(&run->state, run->verdict.discretisation));
    }
    return PUM_OK;
}

pum_status run_cycle(struct run *run, pum_error *error)
{
    const int cycle = run->history->cycles;
    struct space *space = &run->spaces[cycle % 2];
    struct report report;
    double *quantity = report.quantity;
    for (int k = 0; k < QUANTITY_COUNT; k++)
        quantity[k] = NAN;
    PUM_TRY(PUM_RESERVE(run->progress, run->progress_capacity, cycle + 1, error));
    struct progress *progress = &run->progress[cycle];

    PUM_TRY(run_renew_space(run, space, error));
    quantity[PUM_SECONDS_MESH] = lap(run);
    *progress = (struct progress){.unknowns = space->free_count};
    PUM_TRY(assemble_and_solve(run, space, progress, quantity, error));
    PUM_TRY(fields_create(&run->fields, space, run->state.count, run->state.vectors, error));
    PUM_TRY(estimate(run, quantity, error));
    PUM_TRY(report_true_errors(run, quantity, error));

    quantity[PUM_CELLS] = space->cell_count;
    quantity[PUM_UNKNOWNS] = space->free_count;
    quantity[PUM_SECONDS_ESTIMATE] = lap(run);
    quantity[PUM_SECONDS] = run->lap - run->started;
    return history_append(run->history, &report, run->state.eigenvalues, error);
}

/* A marked cell whose loudest state looks smooth gets a higher degree instead of being split. */
static void trade_splits_for_degrees(struct run *run, bool *marked)
{
    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        uint8_t *degree = basis_degrees(&run->basis, run->mesh.cells[cell]);
        if (marked[cell] && *degree < run->problem->method.max_degree &&
            looks_smooth(run->reference, run->mesh.dimension, *degree,
                         fields_on_cell(&run->fields, run->indicators.loudest[cell], cell))) {
            marked[cell] = false;
            (*degree)++;
        }
    }
}

static pum_status mark_and_refine(struct run *run, bool *marked, pum_error *error)
{
    const struct method *method = &run->problem->method;
    if (method->refinement == REFINEMENT_GLOBAL)
        memset(marked, true, (size_t)run->mesh.cell_count * sizeof *marked);
    else
        PUM_TRY(mark_dorfler(&run->indicators, run->mesh.cell_count, method->theta, marked, error));
    if (method->refinement == REFINEMENT_HP)
        trade_splits_for_degrees(run, marked);
    PUM_TRY(mesh_refine(&run->mesh, marked, error));
    return basis_inherit(&run->basis, error);
}

pum_status run_adapt(struct run *run, pum_error *error)
{
    if (is_automatic(run))
        return automatic_adapt(run, error);
    bool *marked;
    PUM_TRY(PUM_ALLOCATE(marked, run->mesh.cell_count, error));
    const pum_status status = mark_and_refine(run, marked, error);
    free(marked);
    return status;
}

/* Sets *done and the outcome if the last cycle meets the stopping rule; a limit is a status. */
static pum_status check_stop(struct run *run, bool *done, pum_error *error)
{
    const struct stop *stop = &run->problem->stop;
    const int cycles = run->history->cycles;
    const double *last = run->history->reports[cycles - 1].quantity;
    const bool open_ended = stop->cycles == 0 && stop->unknowns == 0;
    const int most_cycles = open_ended ? DEFAULT_CYCLES : stop->cycles;
    const int most_unknowns = open_ended ? DEFAULT_UNKNOWNS : stop->unknowns;
    const bool out_of_cycles = most_cycles > 0 && cycles >= most_cycles;
    const bool out_of_unknowns = most_unknowns > 0 && last[PUM_UNKNOWNS] >= most_unknowns;

    run->history->outcome = stop->tolerance > 0 ? PUM_CONVERGED : PUM_FINISHED;
    const bool trusted =
        !is_automatic(run) ||
        (run->verdict.complete && (run->problem->box_given || run->layout.reach.closed));
    *done = stop->tolerance > 0 ? trusted && last[PUM_ERROR_ESTIMATE] <= stop->tolerance
                                : out_of_cycles || out_of_unknowns;
    if (*done || stop->tolerance == 0)
        return PUM_OK;
    if (out_of_cycles || out_of_unknowns)
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "the limit of %d %s came before the tolerance; raise '%s' in [stop]",
                        out_of_cycles ? most_cycles : most_unknowns,
                        out_of_cycles ? "cycles" : "unknowns",
                        out_of_cycles ? "cycles" : "unknowns");
    if (!is_automatic(run) &&
        last[PUM_ERROR_ESTIMATE] <=
            run->equation->measure(&run->state, run->progress[cycles - 1].rounding))
        return PUM_FAIL(
            error, PUM_ERROR_LIMIT,
            "rounding errors are larger than the tolerance; raise 'tolerance' in [stop]");
    return PUM_OK;
}

static pum_status loop(struct run *run, run_observer observer, void *context, pum_error *error)
{
    for (;;) {
        PUM_TRY(run_cycle(run, error));
        const bool cancelled = observer != NULL && !observer(run, context);
        (void)lap(run);
        bool done = false;
        PUM_TRY(check_stop(run, &done, error));
        if (done)
            return PUM_OK;
        run->history->outcome = PUM_INTERRUPTED;
        if (cancelled)
            return PUM_OK;
        PUM_TRY(run_adapt(run, error));
    }
}

pum_status run_to_end(struct run *run, run_observer observer, void *context, pum_error *error)
{
    run->history->outcome = PUM_INTERRUPTED; /* as an observer sees it */
    const pum_status status = loop(run, observer, context, error);
    if (status == PUM_OK)
        return PUM_OK;
    if (status == PUM_ERROR_LIMIT && run->widenings > 0 && !run->layout.reach.closed)
        (void)automatic_unbound(run, error); /* whichever limit the growing box met first */
    run->history->outcome = PUM_LIMIT;
    run->history->reason = *error;
    return status == PUM_ERROR_LIMIT && run->history->cycles > 0 ? PUM_OK : status;
}
