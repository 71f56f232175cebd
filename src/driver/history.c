#include "driver/history.h"

#include "base/memory.h"
#include "formula/code.h"

static void posed_destroy(struct posed *posed)
{
    for (int k = 0; posed->potentials != NULL && k < posed->potential_count; k++)
        formula_destroy(&posed->potentials[k]);
    free(posed->potentials);
    free(posed->text);
    *posed = (struct posed){0};
}

pum_status history_pose(struct history *history, const struct problem *problem, pum_error *error)
{
    const struct coefficients *coefficients = &problem->coefficients;
    const int count = coefficients->eigenproblem ? coefficients_materials(coefficients) : 0;
    struct posed *posed = &history->posed;
    posed_destroy(posed);
    posed->tolerance = problem->stop.tolerance;
    PUM_TRY(span_copy(span_of(problem->text), &posed->text, error));
    PUM_TRY(PUM_ALLOCATE(posed->potentials, count, error));
    while (posed->potential_count < count) {
        struct formula own =
            coefficients_in(coefficients, posed->potential_count)->reaction.formula;
        const struct instruction *code = own.code;
        PUM_TRY(PUM_DUPLICATE(own.code, code, own.length, error));
        posed->potentials[posed->potential_count++] = own;
    }
    return PUM_OK;
}

pum_status history_append(struct history *history, const struct report *report,
                          const double *eigenvalues, const double *bounds, pum_error *error)
{
    const size_t cycles = (size_t)history->cycles, states = (size_t)history->stride;
    PUM_TRY(PUM_RESERVE(history->reports, history->report_capacity, cycles + 1, error));
    PUM_TRY(PUM_RESERVE(history->eigenvalues, history->eigenvalue_capacity, (cycles + 1) * states,
                        error));
    if (history->bounded) {
        const size_t count = 2 * (size_t)history->states;
        PUM_TRY(PUM_RESERVE(history->bounds, history->bound_capacity, (cycles + 1) * count, error));
        memcpy(history->bounds + cycles * count, bounds, count * sizeof *bounds);
    }
    history->reports[cycles] = *report;
    memcpy(history->eigenvalues + cycles * states, eigenvalues, states * sizeof *eigenvalues);
    history->cycles++;
    return PUM_OK;
}

pum_status history_add_iteration(struct history *history, double energy, double residual,
                                 pum_error *error)
{
    const int count = history->iteration_count;
    PUM_TRY(PUM_RESERVE(history->iterations, history->iteration_capacity, count + 1, error));
    history->iterations[history->iteration_count++] =
        (struct iteration){history->cycles, energy, residual};
    return PUM_OK;
}

void history_destroy(struct history *history)
{
    posed_destroy(&history->posed);
    result_destroy(&history->last);
    free(history->reports);
    free(history->eigenvalues);
    free(history->bounds);
    free(history->iterations);
    *history = (struct history){0};
}

pum_status history_conclude(struct history *history, struct team *team, pum_status status,
                            pum_error *error)
{
    status = team_agree(team, status, error);
    if (status != PUM_OK || history == NULL || team == NULL || team->size == 1)
        return status;
    team->failed = false; /* a limit that ended the run is behind all of them */
    return team_agree(team, snapshot_gather(&history->last.snapshot, team, error), error);
}
