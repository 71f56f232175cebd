#include "driver/stopping.h"

/* For a run that names neither cycles nor unknowns. The first is about what a direct solver can do
 * in 3D; the second only ends a run that goes nowhere. */
enum { DEFAULT_UNKNOWNS = 500000, DEFAULT_CYCLES = 1000 };

/* Sets *done if the last cycle meets the rule; a limit is a status. */
static pum_status check(const struct stop *stop, const struct solution *solution, bool at_rounding,
                        const struct history *history, bool *done, pum_error *error)
{
    const double *last = history->reports[history->cycles - 1].quantity;
    const bool open_ended = stop->cycles == 0 && stop->unknowns == 0;
    const int most_cycles = open_ended ? DEFAULT_CYCLES : stop->cycles;
    const int most_unknowns = open_ended ? DEFAULT_UNKNOWNS : stop->unknowns;
    const bool out_of_cycles = most_cycles > 0 && history->cycles >= most_cycles;
    const bool spent = out_of_cycles || (most_unknowns > 0 && last[PUM_UNKNOWNS] >= most_unknowns);
    if (solution->obstacle.message[0] != '\0')
        return PUM_FAIL(error, PUM_ERROR_LIMIT, "%s", solution->obstacle.message);

    const bool trusted = solution->completeness.verdict <= STATES_COMPLETE;
    const double width = history->bounded ? solution->certificate.width : last[PUM_ERROR_ESTIMATE];
    *done = stop->tolerance > 0 ? trusted && width <= stop->tolerance : spent;
    if (*done || stop->tolerance == 0)
        return PUM_OK;
    const char *key = out_of_cycles ? "cycles" : "unknowns";
    if (spent)
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "the limit of %d %s came before the tolerance; raise '%s' in [stop]",
                        out_of_cycles ? most_cycles : most_unknowns, key, key);
    if (at_rounding)
        return PUM_FAIL(
            error, PUM_ERROR_LIMIT,
            "rounding errors are larger than the tolerance; raise 'tolerance' in [stop]");
    return PUM_OK;
}

void stopping_check(const struct stop *stop, const struct solution *solution, bool at_rounding,
                    struct history *history)
{
    bool done = false;
    pum_error error;
    const pum_status status = check(stop, solution, at_rounding, history, &done, &error);
    const pum_outcome ended = stop->tolerance > 0 ? PUM_CONVERGED : PUM_FINISHED;
    history->outcome = done ? ended : PUM_RUNNING;
    history->reason.message[0] = '\0';
    if (status != PUM_OK)
        stopping_note_failure(solution, status, &error, history);
}

/* A state that is not bound is the cause of whichever limit the growing box meets first. */
void stopping_note_failure(const struct solution *solution, pum_status status,
                           const pum_error *error, struct history *history)
{
    history->outcome = status == PUM_ERROR_CANCELLED ? PUM_INTERRUPTED : PUM_LIMIT;
    if (status == PUM_ERROR_LIMIT && solution->unbound &&
        solution->completeness.verdict == STATES_UNCHECKED)
        (void)solution_refuse_unbound(solution, &history->reason);
    else if (status != PUM_ERROR_CANCELLED)
        history->reason = *error;
}
