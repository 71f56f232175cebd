/* Pumice: adaptive, enriched finite elements for the Schrödinger and Poisson equations.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Describe a problem with the keys of the problem file, solve it, and ask the solution for its
 * results. The library never prints, exits or aborts. A handle is for one thread at a time. */
#ifndef PUMICE_PUMICE_H
#define PUMICE_PUMICE_H

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define PUM_API __attribute__((visibility("default")))
#else
#define PUM_API
#endif

typedef enum pum_status {
    PUM_OK = 0,
    PUM_ERROR_INPUT = 1,  /* a file, key, value or argument is wrong */
    PUM_ERROR_SOLVER = 2, /* the numerical method failed */
    PUM_ERROR_MEMORY = 3, /* an allocation failed */
    PUM_ERROR_LIMIT = 4   /* not even one cycle fits within Pumice's limits */
} pum_status;

/* Why a run ended. */
typedef enum pum_outcome {
    PUM_CONVERGED = 0,  /* the error estimate met the tolerance */
    PUM_FINISHED = 1,   /* no tolerance was asked, and the cycles or unknowns were reached */
    PUM_LIMIT = 2,      /* a limit came first; pum_solution_reason() says which */
    PUM_INTERRUPTED = 3 /* the progress callback cancelled it */
} pum_outcome;

/* What is recorded of each cycle. */
typedef enum pum_quantity {
    PUM_CELLS = 0,
    PUM_UNKNOWNS = 1,       /* after hanging-node and boundary constraints */
    PUM_ETA = 2,            /* the residual estimator */
    PUM_ERROR_ESTIMATE = 3, /* of the quantity that stop.tolerance bounds */
    PUM_TRUE_ERROR_L2 = 4,  /* where problem.exact is given */
    PUM_TRUE_ERROR_ENERGY = 5,
    PUM_TRUE_ERROR_EIGENVALUES =
        6,           /* the one of largest size, where problem.eigenvalues is given */
    PUM_SECONDS = 7, /* since the run began; those below are the cycle's own */
    PUM_SECONDS_MESH = 8,
    PUM_SECONDS_ASSEMBLE = 9,
    PUM_SECONDS_SOLVE = 10,
    PUM_SECONDS_ESTIMATE = 11
} pum_quantity;

typedef struct pum_problem pum_problem;
typedef struct pum_solution pum_solution;

/* Called after each cycle, on the thread that called pum_solve(), with the results so far.
 * Return 0 to go on; anything else ends the run as PUM_INTERRUPTED. */
typedef int (*pum_progress)(const pum_solution *solution, void *context);

/* The library's version, as "MAJOR.MINOR.PATCH". */
PUM_API const char *pum_version(void);

/* Makes an empty problem in *problem, which is NULL on failure. */
PUM_API pum_status pum_problem_create(pum_problem **problem);

/* Frees a problem; NULL is allowed. Its solutions stay valid. */
PUM_API void pum_problem_destroy(pum_problem *problem);

/* Why the last call on this problem failed, as "place: cause"; "" if it did not. */
PUM_API const char *pum_problem_message(const pum_problem *problem);

/* Reads the problem file at `path`. Its keys replace those set before. Syntax and key names are
 * checked here, values in pum_solve(). On failure the problem is unchanged. */
PUM_API pum_status pum_problem_read(pum_problem *problem, const char *path);

/* Sets `key`, such as "method.degree" or "enrichment.core.function", to `value`; an empty value
 * removes the key. Values of a repeatable key ("problem.nucleus", "domain.cut") add up from call
 * to call, and together replace those of a file. */
PUM_API pum_status pum_problem_set(pum_problem *problem, const char *key, const char *value);

/* Sets how many threads pum_solve() uses; 0, the default, takes OpenMP's setting. */
PUM_API pum_status pum_problem_set_threads(pum_problem *problem, int threads);

/* Sets the progress callback, or none if NULL. */
PUM_API void pum_problem_set_progress(pum_problem *problem, pum_progress progress, void *context);

/* Solves the problem. Whatever the status, *solution holds the last finished cycle, or NULL if
 * there was none, and is the caller's to destroy. A run that a limit stops returns PUM_OK. */
PUM_API pum_status pum_solve(pum_problem *problem, pum_solution **solution);

/* Frees a solution; NULL is allowed. */
PUM_API void pum_solution_destroy(pum_solution *solution);

PUM_API pum_outcome pum_solution_outcome(const pum_solution *solution);

/* The limit that ended the run; "" unless the outcome is PUM_LIMIT. */
PUM_API const char *pum_solution_reason(const pum_solution *solution);

/* Remarks for the user on how the problem was taken, one for each index from 0; then NULL. */
PUM_API const char *pum_solution_note(const pum_solution *solution, int index);

/* How many cycles were finished. */
PUM_API int pum_solution_cycles(const pum_solution *solution);

/* How many eigenvalues each cycle has; 0 for the Poisson equation. */
PUM_API int pum_solution_states(const pum_solution *solution);

/* A quantity of a cycle. Cycles count from 0, and -1 is the last. NaN where it does not apply. */
PUM_API double pum_solution_quantity(const pum_solution *solution, int cycle,
                                     pum_quantity quantity);

/* An eigenvalue of a cycle; state 0 is the lowest. NaN if there is no such cycle or state. */
PUM_API double pum_solution_eigenvalue(const pum_solution *solution, int cycle, int state);

#ifdef __cplusplus
}
#endif

#endif
