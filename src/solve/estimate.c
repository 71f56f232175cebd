/* What a run records of a cycle once it is solved. */
#include "solve/run.h"

#include "solve/completeness.h"
#include "solve/judge.h"
#include "solve/kohn_sham.h"

#include <math.h>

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
    PUM_TRY(true_error_measure(&run->true_error, &run->integrator, &run->fields, run->state.bodies,
                               error));
    quantity[PUM_TRUE_ERROR_L2] = run->true_error.l2;
    quantity[PUM_TRUE_ERROR_ENERGY] = run->true_error.energy;
    return PUM_OK;
}

/* The dual norms see what the indicators do not: boundary data, and states beyond the wanted. */
static void mark_by_dual_norms(struct run *run)
{
    const struct dual_share *share = run->norms.cells;
    run->indicators.total = 0;
    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        run->indicators.squares[cell] = 0;
        for (int k = 0; k < run->norms.count; k++)
            run->indicators.squares[cell] += share++->error[0];
        run->indicators.total += run->indicators.squares[cell];
    }
}

/* The paper's methods extrapolate from their cycles, which is cheap but can be fooled by a plateau.
 * So before one of them stops, the dual norm must agree. A run that resumes another has too few
 * cycles at first, and goes by that norm alone. */
static pum_status estimate(struct run *run, double *quantity, pum_error *error)
{
    const struct problem *problem = run->problem;
    const int cycle = run->history->cycles;
    struct progress *progress = &run->progress[cycle];
    if (run_is_automatic(run)) {
        PUM_TRY(judge_cycle(run, progress, error));
        quantity[PUM_ETA] = sqrt(run->verdict.eta_squared);
        quantity[PUM_ERROR_ESTIMATE] = run->verdict.estimate;
        return PUM_OK;
    }
    const struct fields wanted = {run->space, run->state.wanted, run->fields.coefficients};
    PUM_TRY(indicators_estimate(
        &run->indicators, &run->integrator, &wanted,
        problem->coefficients.eigenproblem ? run->state.eigenvalues : NULL,
        problem->method.refinement == REFINEMENT_HP ? WEIGHTING_HP : WEIGHTING_H, error));
    progress->eta_squared = run->indicators.total;
    quantity[PUM_ETA] = sqrt(run->indicators.total);
    const double guess = run->equation->measure(
        &run->state, extrapolate_error(run->progress, cycle + 1, run->mesh.dimension));
    quantity[PUM_ERROR_ESTIMATE] = guess;
    if (problem->stop.tolerance > 0 &&
        (guess <= problem->stop.tolerance || (isnan(guess) && run->previous != NULL))) {
        PUM_TRY(judge_cycle(run, progress, error));
        quantity[PUM_ERROR_ESTIMATE] =
            fmax(guess, run->equation->measure(&run->state, run->verdict.discretisation));
        if (quantity[PUM_ERROR_ESTIMATE] > problem->stop.tolerance)
            mark_by_dual_norms(run);
    }
    return PUM_OK;
}

static pum_status copy_result(const struct run *run, struct result *result, pum_error *error)
{
    const struct problem *problem = run->problem;
    *result = (struct result){.frame = problem->frame,
                              .unbounded = problem->unbounded,
                              .shift = run->state.shift,
                              .box = problem->domain.box,
                              .nucleus_count = problem->coefficients.nucleus_count};
    memcpy(result->periodic, problem->domain.periodic, sizeof result->periodic);
    PUM_TRY(
        PUM_DUPLICATE(result->nuclei, problem->coefficients.nuclei, result->nucleus_count, error));
    for (int k = 0; k < result->nucleus_count; k++) {
        result->nuclei[k].name = NULL;
        frame_leave(&result->frame, true, result->nuclei[k].position);
    }
    PUM_TRY(PUM_ALLOCATE(result->probes, problem->probe_count, error));
    for (; result->probe_count < problem->probe_count; result->probe_count++)
        memcpy(result->probes[result->probe_count], problem->probes[result->probe_count].at,
               sizeof *result->probes);
    if (!run_is_automatic(run)) {
        PUM_TRY(PUM_DUPLICATE(result->indicators, run->indicators.squares, run->mesh.cell_count,
                              error));
    } else {
        PUM_TRY(PUM_ALLOCATE(result->indicators, run->mesh.cell_count, error));
        for (int cell = 0; cell < run->mesh.cell_count; cell++)
            for (int k = 0; k < problem->states; k++)
                result->indicators[cell] +=
                    run->norms.cells[(size_t)cell * (size_t)run->norms.count + (size_t)k]
                        .eta_squared;
    }
    PUM_TRY(snapshot_create(&result->snapshot, &run->fields, run->state.wanted, error));
    return run->electrons != NULL ? kohn_sham_report(run, result, error) : PUM_OK;
}

pum_status run_estimate(struct run *run, pum_error *error)
{
    double *quantity = run->report.quantity;
    PUM_TRY(estimate(run, quantity, error));
    const struct problem *problem = run->problem;
    if (problem->method.count && !run->state.given && problem->stop.tolerance > 0 &&
        quantity[PUM_ERROR_ESTIMATE] <= problem->stop.tolerance)
        PUM_TRY(completeness_check(run, error));
    PUM_TRY(report_true_errors(run, quantity, error));

    struct result result;
    pum_status status = team_agree(run->budget.team, copy_result(run, &result, error), error);
    quantity[PUM_CELLS] = run->space->cell_count;
    quantity[PUM_UNKNOWNS] = run->space->whole_count;
    quantity[PUM_SECONDS_ESTIMATE] = run_lap(run);
    quantity[PUM_SECONDS] = run->lap - run->started;
    if (status == PUM_OK)
        status = history_append(run->history, &run->report, run->state.eigenvalues, error);
    result_destroy(status == PUM_OK ? &run->history->last : &result);
    PUM_TRY(status);
    run->history->last = result;
    run->history->states = run->history->states > 0 ? run->state.wanted : 0;
    run->stage = STAGE_ESTIMATED;
    return PUM_OK;
}
