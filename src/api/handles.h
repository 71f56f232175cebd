/* The structs behind the public handles, and what their functions share. */
#ifndef PUMICE_API_HANDLES_H
#define PUMICE_API_HANDLES_H

#include "driver/run.h"
#include "io/read_problem.h"
#include "verify/study.h"

struct pum_problem {
    struct settings settings;
    int threads;
    size_t memory;
    int communicator;
    bool communicator_given;
    struct host_callback {
        pum_progress call;
        void *context;
    } progress, iteration_progress;
    atomic_bool cancelled;
    struct problem manufactured; /* as pum_manufacture() last read it, until a key changes */
    pum_error error;
};

struct pum_solution {
    struct history history;
    bool borrowed; /* it is part of something else */
    pum_error error;
};

struct pum_study {
    struct study study;
    struct margins margins;
    pum_error error;
};

/* Every call that can fail starts here. */
#define API_BEGIN(handle, arguments_given)                                                         \
    do {                                                                                           \
        if ((handle) == NULL)                                                                      \
            return PUM_ERROR_INPUT;                                                                \
        (handle)->error.message[0] = '\0';                                                         \
        if (!(arguments_given))                                                                    \
            return PUM_BAD_INPUT(&(handle)->error, "%s: an argument is NULL", __func__);           \
    } while (0)

/* A call that may try things in vain writes to an error of its own, and ends here. */
static inline pum_status api_end(pum_error *kept, pum_status status, const pum_error *own)
{
    if (status != PUM_OK)
        *kept = *own;
    return status;
}

/* Drops what was read from them. */
struct settings *settings_to_change(pum_problem *problem);

/* The team that the problem asks for, or NULL; and its end, at which all its ranks get one status.
 */
pum_status api_team_begin(const pum_problem *problem, struct team **team, pum_error *error);
pum_status api_team_end(struct team *team, pum_status status, struct history *history,
                        pum_error *error);

struct budget api_budget(pum_problem *problem, struct team *team);

/* A run's observer, for the host's progress callback. */
struct listener {
    const struct host_callback *callback;
    const pum_solution *solution;
};
bool api_tell_host(void *listener);

#endif
