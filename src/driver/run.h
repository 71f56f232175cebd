/* The adaptive loop and its steps: space, assemble, solve, estimate, mark, refine. */
#ifndef PUMICE_DRIVER_RUN_H
#define PUMICE_DRIVER_RUN_H

#include "adapt/true_error.h"
#include "driver/history.h"
#include "strategy/strategy.h"

/* The last step taken of the cycle under way. */
enum stage { STAGE_MESH, STAGE_SPACE, STAGE_ASSEMBLED, STAGE_SOLVED, STAGE_ESTIMATED };

/* Is called after each cycle, or each iteration, unless it is NULL. False cancels the run. */
struct observer {
    bool (*call)(void *context);
    void *context;
};

static inline pum_status observer_tell(struct observer observer, pum_error *error)
{
    return observer.call == NULL || observer.call(observer.context)
               ? PUM_OK
               : PUM_FAIL(error, PUM_ERROR_CANCELLED, "the run was cancelled");
}

/* Its parts point at each other, so it must not be moved. */
struct run {
    const struct problem *problem;
    struct budget budget;
    struct equation equation;
    struct strategy strategy;
    struct discretisation discretisation;
    struct solution solution;
    struct assessment assessment;
    struct true_error true_error;

    enum stage stage;
    struct report report; /* of the cycle under way */
    struct history *history;
    const struct result *previous; /* of the run that this one resumes, or NULL */
    bool held_axis;                /* as axis_is_held() found on the first mesh */
    double axis[3];
    struct observer on_cycle, on_iteration;
    double started, lap; /* on the clock */
};

/* Makes the first mesh and its degrees. The problem and the history are borrowed. */
pum_status run_create(struct run *run, const struct problem *problem, struct budget budget,
                      struct history *history, pum_error *error);
void run_destroy(struct run *run);

/* Starts a new run from the result of another, which is borrowed until the first cycle is solved,
 * and ignored if it is of another dimension. */
pum_status run_resume(struct run *run, const struct result *previous, pum_error *error);

/* The seconds since the last lap. */
double run_lap(struct run *run);

/* Builds the basis's space, and carries the last solution over to it. */
pum_status run_space(struct run *run, pum_error *error);

pum_status run_assemble(struct run *run, pum_error *error);

/* Makes the fields; from `given`, a host's own vectors, unless that is NULL. */
pum_status run_solve(struct run *run, const double *given, pum_error *error);

/* Estimates the error, appends the cycle to the history. */
pum_status run_estimate(struct run *run, pum_error *error);

/* After that, sets the history's outcome by the stopping rule. */
void run_check_stop(struct run *run);

/* The four steps, which leave no matrices behind. */
pum_status run_cycle(struct run *run, pum_error *error);

/* The strategy's mark for each cell: PUM_SPLIT, or a number of degrees to add. A limit if nothing
 * would help. */
pum_status run_mark(struct run *run, int *marks, pum_error *error);

/* Starts the next cycle. */
pum_status run_refine(struct run *run, const int *marks, pum_error *error);

/* Those two. */
pum_status run_adapt(struct run *run, pum_error *error);

/* Cycles until the stopping rule, a limit or a cancellation ends the run. Those two are no failures
 * if a cycle was finished. */
pum_status run_to_end(struct run *run, pum_error *error);

#endif
