/* What the loop needs of an equation. */
#ifndef PUMICE_SOLVE_EQUATION_H
#define PUMICE_SOLVE_EQUATION_H

#include "adapt/extrapolate.h"
#include "algebra/eigen.h"
#include "assemble/system.h"
#include "solve/problem.h"

/* The discrete solution, carried from one cycle into the next. */
struct state {
    int count;  /* of the vectors: the problem's states, and any that are followed beyond them */
    int wanted; /* the first so many are results */
    bool given; /* by a host, which answers for their being the lowest */
    double tolerance; /* for the eigensolver, or 0 for all digits */
    double *vectors;  /* they come in as the last solution, or zero */
    double *eigenvalues;
    double energy; /* of a Poisson solution: the square of its energy norm */
    int *bodies;   /* of a Poisson solution: as floating_cells() gives them */
    struct shift_hint shift;
    size_t eigenvalue_capacity;
};

static inline pum_status state_resize(struct state *state, int count, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(state->eigenvalues, state->eigenvalue_capacity, count, error));
    for (int k = state->count; k < count; k++)
        state->eigenvalues[k] = 0;
    state->count = count;
    return PUM_OK;
}

struct run;

struct equation {
    /* Renews the run's state from its system, and sets the gain and rounding of `progress`. `given`
     * is NULL, or a host's own solution in the free unknowns. */
    pum_status (*solve)(struct run *run, const double *given, struct progress *progress,
                        pum_error *error);
    /* Turns an extrapolated error into the quantity that the tolerance bounds. */
    double (*measure)(const struct state *state, double error);
};

extern const struct equation schrodinger_equation, poisson_equation, kohn_sham_equation;

#endif
