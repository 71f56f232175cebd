/* The structs behind the public handles, and what their functions share. */
#ifndef PUMICE_API_HANDLES_H
#define PUMICE_API_HANDLES_H

#include "api/stack.h"
#include "driver/run.h"
#include "io/read_problem.h"
#include "tables/error_table.h"

#include <fenv.h>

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
    struct signals signals;
    pum_status unchecked; /* the first failure of a setter since pum_problem_check() */
    pum_error unchecked_error;
    struct problem manufactured; /* as pum_manufacture() last read it, until a key changes */
    char *code;                  /* from pum_manufacture_code() */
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
    struct table_hints hints;
    pum_error error;
};

/* The library computes with NaN and infinity, and its bounds count on rounding to nearest. So each
 * call sets the usual arithmetic until its scope ends, and leaves no flag raised. */
static inline fenv_t arithmetic_enter(void)
{
    fenv_t hosts;
    (void)fegetenv(&hosts);
    (void)fesetenv(FE_DFL_ENV);
    return hosts;
}

static inline void arithmetic_leave(const fenv_t *hosts)
{
    (void)fesetenv(hosts);
}

#define USUAL_ARITHMETIC                                                                           \
    SCOPED_BY(arithmetic_leave)                                                                    \
    __attribute__((unused)) const fenv_t hosts_arithmetic = arithmetic_enter()

/* Every call that can fail starts here. */
#define API_BEGIN(handle, arguments_given)                                                         \
    USUAL_ARITHMETIC;                                                                              \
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

/* A call that describes the problem starts and ends with these, which keep its failure for
 * pum_problem_check(). */
#define SETTER_BEGIN(problem, arguments_given)                                                     \
    API_BEGIN(problem, true);                                                                      \
    if (!(arguments_given))                                                                        \
    return setter_end(problem,                                                                     \
                      PUM_BAD_INPUT(&(problem)->error, "%s: an argument is NULL", __func__))
pum_status setter_end(pum_problem *problem, pum_status status);

/* Refuses a state that the result does not have. */
pum_status api_check_state(const struct result *result, int state, const char *function,
                           pum_error *error);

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
