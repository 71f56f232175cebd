/* The results of a run, cycle by cycle. */
#ifndef PUMICE_SOLVE_HISTORY_H
#define PUMICE_SOLVE_HISTORY_H

#include "solve/result.h"

#include <stddef.h>

enum { QUANTITY_COUNT = PUM_SECONDS_ESTIMATE + 1 };

/* Indexed by pum_quantity; NaN where one does not apply. */
struct report {
    double quantity[QUANTITY_COUNT];
};

struct history {
    pum_outcome outcome;
    pum_error reason;
    struct notes notes;
    int states, cycles;
    struct report *reports;
    double *eigenvalues; /* [cycle][state] */
    size_t report_capacity, eigenvalue_capacity;
    struct result last;
};

pum_status history_append(struct history *history, const struct report *report,
                          const double *eigenvalues, pum_error *error);
void history_destroy(struct history *history);

#endif
