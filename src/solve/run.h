/* The adaptive loop: solve, estimate, mark, refine. */
#ifndef PUMICE_SOLVE_RUN_H
#define PUMICE_SOLVE_RUN_H

#include "adapt/dual.h"
#include "adapt/residual.h"
#include "solve/equation.h"
#include "solve/history.h"
#include "solve/layout.h"

/* What `refinement = auto` makes of a cycle. The three errors are an eigenvalue's, or the square of
 * the energy error. */
struct verdict_of_cycle {
    double discretisation, wall, floor; /* the last from quadrature and rounding */
    double norm, safety; /* the largest dual norm, and the factor that makes it an error */
    double estimate, eta_squared;
    bool complete; /* a state is known to lie above the wanted ones */
};

/* Its parts point at each other, so it must not be moved. */
struct run {
    const struct problem *problem;
    const struct equation *equation;
    struct history *history;
    double started, lap; /* on the clock */

    int threads;
    struct layout layout; /* of `refinement = auto` */
    int widenings;        /* of its box */
    struct reference *reference;
    struct mesh mesh;
    struct boundary *boundaries;
    struct basis basis;
    struct integrator integrator;

    struct space spaces[2]; /* this cycle's and the one before, in turn */
    struct state state;
    struct fields fields; /* the solution, on the current space */
    struct indicators indicators;
    struct dual_norms norms;
    struct verdict_of_cycle verdict;
    struct progress *progress; /* of each cycle */
    size_t progress_capacity;
};

/* Makes the first mesh and its degrees. The problem and the history are borrowed. */
pum_status run_create(struct run *run, const struct problem *problem, int threads,
                      struct history *history, pum_error *error);
void run_destroy(struct run *run);

/* Builds the basis's space in one of the run's two, and carries the last solution over to it. */
pum_status run_renew_space(struct run *run, struct space *space, pum_error *error);

/* Solves on the current mesh, estimates the error, and appends the cycle to the history. */
pum_status run_cycle(struct run *run, pum_error *error);

/* Refines the mesh or raises degrees, as the last cycle's indicators and the method say. */
pum_status run_adapt(struct run *run, pum_error *error);

/* Called after each cycle; false cancels the run. */
typedef bool (*run_observer)(const struct run *run, void *context);

/* Cycles until the problem's stopping rule, a limit or the observer ends the run, and sets the
 * history's outcome. */
pum_status run_to_end(struct run *run, run_observer observer, void *context, pum_error *error);

#endif
