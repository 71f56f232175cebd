/* What a run may use: threads, memory, and time until it is cancelled. */
#ifndef PUMICE_BASE_BUDGET_H
#define PUMICE_BASE_BUDGET_H

#include "base/error.h"
#include "base/team.h"

#include <stdatomic.h>
#include <stdbool.h>

struct budget {
    int threads;
    double memory;                /* in bytes; 0 for no limit */
    double held;                  /* of that, by what the run has built so far */
    const atomic_bool *cancelled; /* or NULL */
    struct team *team;            /* or NULL */
};

/* With no more memory than the machine and the process's limits allow. `memory` may be 0. */
struct budget budget_make(int threads, double memory, const atomic_bool *cancelled,
                          struct team *team);

/* A limit if `what` would not fit beside what is held. The system would grant the allocation, and
 * then kill the process when it is used. */
pum_status budget_foresee(const struct budget *budget, double bytes, const char *what,
                          pum_error *error);

static inline bool budget_is_cancelled(const struct budget *budget)
{
    return budget->cancelled != NULL && atomic_load(budget->cancelled);
}

static inline pum_status budget_go_on(const struct budget *budget, pum_error *error)
{
    return budget_is_cancelled(budget)
               ? PUM_FAIL(error, PUM_ERROR_CANCELLED, "the run was cancelled")
               : PUM_OK;
}

#endif
