/* The loop over a run's steps, and when it ends. */
#include "solve/run.h"

#include "solve/automatic.h"
#include "solve/completeness.h"
#include "solve/kohn_sham.h"

/* For a run that names neither cycles nor unknowns. */
enum { DEFAULT_UNKNOWNS = 500000, DEFAULT_CYCLES = 1000 };

/* Sets *done if the last cycle meets the stopping rule; a limit is a status. */
static pum_status check_stop(const struct run *run, bool *done, pum_error *error)
{
    const struct stop *stop = &run->problem->stop;
    const int cycles = run->history->cycles;
    const double *last = run->history->reports[cycles - 1].quantity;
    const bool open_ended = stop->cycles == 0 && stop->unknowns == 0;
    const int most_cycles = open_ended ? DEFAULT_CYCLES : stop->cycles;
    const int most_unknowns = open_ended ? DEFAULT_UNKNOWNS : stop->unknowns;
    const bool out_of_cycles = most_cycles > 0 && cycles >= most_cycles;
    const bool out_of_unknowns = most_unknowns > 0 && last[PUM_UNKNOWNS] >= most_unknowns;

    if (run->electrons != NULL)
        PUM_TRY(kohn_sham_check(run, error));
    PUM_TRY(completeness_limit(run, error));
    const bool trusted = run->completeness.verdict <= STATES_COMPLETE;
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
    if (!run_is_automatic(run) &&
        last[PUM_ERROR_ESTIMATE] <=
            run->equation->measure(&run->state, run->progress[cycles - 1].rounding))
        return PUM_FAIL(
            error, PUM_ERROR_LIMIT,
            "rounding errors are larger than the tolerance; raise 'tolerance' in [stop]");
    return PUM_OK;
}

void run_check_stop(struct run *run)
{
    bool done = false;
    pum_error error;
    const pum_status status = check_stop(run, &done, &error);
    const pum_outcome ended = run->problem->stop.tolerance > 0 ? PUM_CONVERGED : PUM_FINISHED;
    run->history->outcome = done ? ended : PUM_RUNNING;
    run->history->reason.message[0] = '\0';
    if (status != PUM_OK)
        run_note_failure(run, status, &error);
}

void run_note_failure(struct run *run, pum_status status, const pum_error *error)
{
    run->history->outcome = status == PUM_ERROR_CANCELLED ? PUM_INTERRUPTED : PUM_LIMIT;
    if (status == PUM_ERROR_LIMIT && run->widenings > 0 && !run->layout.reach.closed &&
        run->completeness.verdict == STATES_UNCHECKED)
        (void)automatic_unbound(
            run, &run->history->reason); /* whichever limit the growing box met first */
    else if (status != PUM_ERROR_CANCELLED)
        run->history->reason = *error;
}

static pum_status loop(struct run *run, run_observer observer, void *context, pum_error *error)
{
    for (;;) {
        PUM_TRY(run_cycle(run, error));
        const bool cancelled = observer != NULL && !observer(run, context);
        (void)run_lap(run);
        run_check_stop(run);
        if (run->history->outcome != PUM_RUNNING)
            return PUM_OK;
        if (cancelled)
            return PUM_ERROR_CANCELLED;
        PUM_TRY(run_adapt(run, error));
    }
}

pum_status run_to_end(struct run *run, run_observer observer, void *context, pum_error *error)
{
    const pum_status status =
        team_agree(run->budget.team, loop(run, observer, context, error), error);
    if (status == PUM_OK)
        return PUM_OK;
    run_note_failure(run, status, error);
    return (status == PUM_ERROR_LIMIT || status == PUM_ERROR_CANCELLED) && run->history->cycles > 0
               ? PUM_OK
               : status;
}
