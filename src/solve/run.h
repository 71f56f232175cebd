/* The steps of the adaptive loop: space, assemble, solve, estimate, mark, refine. */
#ifndef PUMICE_SOLVE_RUN_H
#define PUMICE_SOLVE_RUN_H

#include "adapt/bank_weiser.h"
#include "adapt/residual.h"
#include "adapt/true_error.h"
#include "assemble/system.h"
#include "bounds/count.h"
#include "solve/equation.h"
#include "solve/history.h"
#include "solve/layout.h"
#include "space/construction.h"

/* What `refinement = auto` makes of a cycle. The three errors are an eigenvalue's, or the square of
 * the energy error. */
struct verdict_of_cycle {
    double discretisation, wall, floor; /* the last from quadrature and rounding */
    double quadrature;                  /* its share of the floor */
    double norm, safety; /* the largest dual norm, and the factor that makes it an error */
    double estimate, eta_squared;
};

/* What the count of states makes of a cycle. */
struct completeness {
    enum {
        STATES_UNCHECKED, /* the estimate is above the tolerance, or no count is called for */
        STATES_COMPLETE,
        STATES_LACKING,
        STATES_ESCAPE, /* far outside a chosen box, the potential lies below them */
        STATES_UNCOUNTED
    } verdict;
    struct state_count count;
    int pursuits;
    pum_error obstacle; /* why they are uncounted */
};

/* The last step taken of the cycle under way. */
enum stage { STAGE_MESH, STAGE_SPACE, STAGE_ASSEMBLED, STAGE_SOLVED, STAGE_ESTIMATED };

struct run;

/* Called after each cycle, or each iteration; false cancels the run. */
typedef bool (*run_observer)(const struct run *run, void *context);

/* Its parts point at each other, so it must not be moved. */
struct run {
    const struct problem *problem;
    const struct equation *equation;
    struct history *history;
    double started, lap; /* on the clock */
    enum stage stage;
    struct report report;          /* of the cycle under way */
    const struct result *previous; /* of the run that this one resumes, or NULL */

    struct budget budget;
    struct layout layout; /* of `refinement = auto` */
    int widenings;        /* of its box */
    int fresh_cycle;      /* the first with this box and these states */
    struct reference *reference;
    struct mesh mesh;
    struct boundary *boundaries;
    struct basis basis;
    struct integrator integrator;

    struct space spaces[2]; /* this cycle's and the one before, in turn */
    struct space *space;    /* the first of those */
    struct system system;
    struct state state;
    struct electrons *electrons;     /* of Kohn-Sham; else NULL */
    run_observer iteration_observer; /* or NULL */
    void *iteration_context;
    struct fields fields; /* the solution, on the current space */
    struct indicators indicators;
    struct dual_norms norms;
    bool *singular; /* of each cell */
    struct verdict_of_cycle verdict;
    struct completeness completeness;
    struct true_error true_error;
    struct progress *progress; /* of each cycle */
    size_t progress_capacity;
};

static inline bool run_is_automatic(const struct run *run)
{
    return run->problem->method.refinement == REFINEMENT_AUTO;
}

/* The cycles so far say nothing of how the next ones will converge. */
static inline void run_forget_errors(struct run *run)
{
    run->verdict = (struct verdict_of_cycle){0};
    run->fresh_cycle = run->history->cycles;
}

/* Makes the first mesh and its degrees. The problem and the history are borrowed. */
pum_status run_create(struct run *run, const struct problem *problem, struct budget budget,
                      struct history *history, pum_error *error);
void run_destroy(struct run *run);

/* The seconds since the last lap. */
double run_lap(struct run *run);

/* Builds the basis's space, and carries the last solution over to it. */
pum_status run_space(struct run *run, pum_error *error);

pum_status run_assemble(struct run *run, pum_error *error);

/* Makes the fields; from `given`, a host's own vectors, unless that is NULL. */
pum_status run_solve(struct run *run, const double *given, pum_error *error);

/* Estimates the error, and appends the cycle to the history. */
pum_status run_estimate(struct run *run, pum_error *error);

/* Those four, which leave no matrices behind. */
pum_status run_cycle(struct run *run, pum_error *error);

/* The method's mark for each cell: PUM_SPLIT, or a number of degrees to add. A limit if nothing
 * would help. */
pum_status run_mark(struct run *run, int *marks, pum_error *error);

/* Starts the next cycle. */
pum_status run_refine(struct run *run, const int *marks, pum_error *error);

/* Those two. */
pum_status run_adapt(struct run *run, pum_error *error);

/* Sets the history's outcome by the problem's stopping rule, after a cycle. */
void run_check_stop(struct run *run);

/* Sets it after a step has failed. */
void run_note_failure(struct run *run, pum_status status, const pum_error *error);

/* Cycles until the stopping rule, a limit or a cancellation ends the run. Those two are no failures
 * if a cycle was finished. */
pum_status run_to_end(struct run *run, run_observer observer, void *context, pum_error *error);

#endif
