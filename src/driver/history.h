/* The results of a run, cycle by cycle. */
#ifndef PUMICE_DRIVER_HISTORY_H
#define PUMICE_DRIVER_HISTORY_H

#include "driver/result.h"

#include <stddef.h>

enum { QUANTITY_COUNT = PUM_ERROR_BOUND + 1 };

/* Indexed by pum_quantity; NaN where one does not apply. */
struct report {
    double quantity[QUANTITY_COUNT];
};

/* A step within a cycle. */
struct iteration {
    int cycle;
    double energy, residual;
};

/* What a report shows of the problem. */
struct posed {
    char *text;       /* its keys; NULL if they are not known */
    double tolerance; /* or 0 */
    /* Of an eigenproblem: one for each material, without the nuclei. A callback's has no code. */
    struct formula *potentials;
    int potential_count;
};

struct history {
    struct posed posed;
    pum_outcome outcome;
    pum_error reason;
    struct notes notes;
    int states, cycles;
    int stride; /* of the eigenvalues: a later cycle may occupy more states */

    struct report *reports;
    double *eigenvalues; /* [cycle][state] */
    bool bounded;        /* the run gives bounds */
    double *bounds;      /* then: [cycle][lower, upper][state] */
    struct iteration *iterations;
    int iteration_count;
    size_t report_capacity, eigenvalue_capacity, bound_capacity, iteration_capacity;
    struct result last;
};

static inline const double *history_eigenvalues(const struct history *history, int cycle)
{
    return history->eigenvalues + (size_t)cycle * (size_t)history->stride;
}

/* The lower bounds of a cycle, and then the upper ones. */
static inline const double *history_bounds(const struct history *history, int cycle)
{
    return history->bounds + 2 * (size_t)cycle * (size_t)history->states;
}

pum_status history_pose(struct history *history, const struct problem *problem, pum_error *error);

/* `bounds` is read only if the run gives them. */
pum_status history_append(struct history *history, const struct report *report,
                          const double *eigenvalues, const double *bounds, pum_error *error);
pum_status history_add_iteration(struct history *history, double energy, double residual,
                                 pum_error *error);
void history_destroy(struct history *history);

/* Ends a team's run: all get one status, and the first gets the whole of the last fields. `history`
 * may be NULL, for all of them. */
pum_status history_conclude(struct history *history, struct team *team, pum_status status,
                            pum_error *error);

#endif
