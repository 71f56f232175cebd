/* What a run may use: threads, memory, and time until it is cancelled. */
#ifndef PUMICE_BASE_BUDGET_H
#define PUMICE_BASE_BUDGET_H

#include "base/error.h"
#include "base/team.h"

#include <stdatomic.h>
#include <stdbool.h>

/* What other threads may see of a run, and say to it. */
struct signals {
    atomic_bool cancelled;
    const char *_Atomic activity; /* a string that lasts, or NULL */
};

struct budget {
    int threads;
    double memory;           /* in bytes; 0 for no limit */
    double held;             /* of that, by what the run has built so far */
    struct signals *signals; /* or NULL */
    struct team *team;       /* or NULL */
    struct crew *crew;       /* or NULL, for loops on the calling thread alone */
};

/* With no more memory than the machine and the process's limits allow. `memory` may be 0. */
struct budget budget_make(int threads, double memory, struct signals *signals, struct team *team);

/* The least memory limit of a process's control groups and their ancestors, or infinity. `groups`
 * is the file that lists them, and `root` the folder where they are mounted. */
double budget_of_container(const char *groups, const char *root);

/* A limit if `what` would not fit beside what is held. The system would grant the allocation, and
 * then kill the process when it is used. */
pum_status budget_foresee(const struct budget *budget, double bytes, const char *what,
                          pum_error *error);

static inline bool budget_is_cancelled(const struct budget *budget)
{
    return budget->signals != NULL && atomic_load(&budget->signals->cancelled);
}

/* Says what the run is about to do, as in "assembling the matrices". */
static inline void budget_announce(const struct budget *budget, const char *activity)
{
    if (budget->signals != NULL)
        atomic_store(&budget->signals->activity, activity);
}

static inline pum_status budget_go_on(const struct budget *budget, pum_error *error)
{
    return budget_is_cancelled(budget)
               ? PUM_FAIL(error, PUM_ERROR_CANCELLED, "the run was cancelled")
               : PUM_OK;
}

#endif
