/* What the host programs share. Each is a process of its own that links the shared library, meets
 * one hazard of embedding, and exits with 0 if the library was a good guest. */
#ifndef PUMICE_TESTS_HOSTS_HOST_H
#define PUMICE_TESTS_HOSTS_HOST_H

#include <math.h>
#include <pumice/pumice.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition)                                                                          \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: %s is false\n", __FILE__, __LINE__, #condition), _Exit(1)))

/* From "key = value | key = value". */
static inline pum_problem *problem_of(const char *description, int threads)
{
    pum_problem *problem = NULL;
    char key[64], value[1024];
    EXPECT(pum_problem_create(&problem) == PUM_OK);
    for (int length; sscanf(description, " %63s = %1023[^|]%n", key, value, &length) == 2;) {
        EXPECT(pum_problem_set(problem, key, value) == PUM_OK);
        description += length + (description[length] == '|');
    }
    EXPECT(pum_problem_set_threads(problem, threads) == PUM_OK);
    return problem;
}

/* Destroys the problem. */
static inline pum_solution *solution_of(pum_problem *problem)
{
    pum_solution *solution = NULL;
    if (pum_solve(problem, &solution) != PUM_OK)
        fprintf(stderr, "%s\n", pum_problem_message(problem));
    EXPECT(pum_solution_outcome(solution) <= PUM_FINISHED);
    pum_problem_destroy(problem);
    return solution;
}

static inline double lowest_of(pum_problem *problem)
{
    pum_solution *solution = solution_of(problem);
    const double lowest = pum_solution_eigenvalue(solution, -1, 0);
    pum_solution_destroy(solution);
    return lowest;
}

/* A cube of side pi has the level 3/2. This mesh goes through ARPACK, and has a factor that is
 * large enough for the threads of the BLAS. */
#define LARGE_CUBE                                                                                 \
    "domain.box = 0 pi, 0 pi, 0 pi | domain.cells = 14 | method.degree = 2 | method.refinement = " \
    "global | stop.cycles = 1"

static inline void solve_large_cube(int threads)
{
    EXPECT(fabs(lowest_of(problem_of(LARGE_CUBE, threads)) - 1.5) < 1e-4);
}

#endif
