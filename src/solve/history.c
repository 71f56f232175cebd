#include "solve/history.h"

#include "base/memory.h"

void history_note(struct history *history, const char *note)
{
    int at = 0;
    while (at < MAX_NOTES - 1 && history->notes[at] != NULL && history->notes[at] != note)
        at++;
    history->notes[at] = note;
}

pum_status history_append(struct history *history, const struct report *report,
                          const double *eigenvalues, pum_error *error)
{
    const size_t cycles = (size_t)history->cycles, states = (size_t)history->states;
    PUM_TRY(PUM_RESERVE(history->reports, history->report_capacity, cycles + 1, error));
    PUM_TRY(PUM_RESERVE(history->eigenvalues, history->eigenvalue_capacity, (cycles + 1) * states,
                        error));
    history->reports[cycles] = *report;
    for (size_t state = 0; state < states; state++)
        history->eigenvalues[cycles * states + state] = eigenvalues[state];
    history->cycles++;
    return PUM_OK;
}

void history_destroy(struct history *history)
{
    result_destroy(&history->last);
    free(history->reports);
    free(history->eigenvalues);
    *history = (struct history){0};
}
