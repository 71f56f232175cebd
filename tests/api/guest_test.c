/* The library in someone else's process.  */
#include "support/host.h"

#include <gsl/gsl_errno.h>
#include <locale.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>

extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int threads) __attribute__((weak));

#define WELL "domain.box = -2.5 2.5, -1.5 1.5 | problem.potential = 0.25 * x^2 | stop.cycles = 2 | "

Test(guest, reads_and_writes_points_under_a_decimal_comma)
{
    const double expected = lowest_of(problem_of(WELL "problem.mass = 1.25"));
    CHECK(setenv("LOCPATH", LOCALE_DIR, 1) == 0 && setlocale(LC_NUMERIC, "comma") != NULL);
    pum_problem *problem = problem_of(WELL);
    CHECK_OK(pum_problem_set_number(problem, "problem.mass", 1.25));
    pum_solution *solution = solution_of(problem);
    CHECK_EQUAL(pum_solution_eigenvalue(solution, -1, 0), expected);
    const char *folder = temporary_folder(), *last = NULL;
    CHECK_OK(pum_solution_write(solution, folder));
    last = strrchr(contents_of(text("%s/history.csv", folder), NULL), ',');
    CHECK_CONTAINS(failure_of(problem_of("domain.box = 1.5 0.5"), PUM_ERROR_INPUT),
                   "1.5 must be below 0.5");
    CHECK_CONTAINS(text("%.1f", 0.5), "0,5");
    CHECK(setlocale(LC_NUMERIC, "C") != NULL);
    CHECK_EQUAL(strtod(last + 1, NULL), expected);
}

static void hosts_handler(const char *reason, const char *file, int line, int code)
{
    check_failed(file, line, "GSL's handler was called with %d: %s", code, reason);
}

Test(guest, leaves_handlers_and_thread_settings_as_they_were)
{
    struct sigaction before, after;
    CHECK(sigaction(SIGINT, NULL, &before) == 0);
    gsl_set_error_handler(hosts_handler);
    if (openblas_set_num_threads != NULL)
        openblas_set_num_threads(2);
    omp_set_num_threads(3);
    omp_set_max_active_levels(2);
    pum_problem *problem = problem_of(WELL "method.degree = 2");
    CHECK_OK(pum_problem_set_threads(problem, 1));
    CHECK_EQUAL(pum_solution_cycles(solution_of(problem)), 2);
    CHECK(omp_get_max_threads() == 3 && omp_get_max_active_levels() == 2);
    CHECK(openblas_get_num_threads == NULL || openblas_get_num_threads() == 2);
    CHECK(gsl_set_error_handler(NULL) == hosts_handler);
    CHECK(sigaction(SIGINT, NULL, &after) == 0 && after.sa_handler == before.sa_handler);
}

Test(guest, keeps_the_last_cycle_that_fits_in_the_memory_limit)
{
    pum_problem *problem = problem_of("domain.box = 0 1, 0 1, 0 1 | domain.cells = 4 | "
                                      "method.refinement = global | stop.cycles = 9");
    pum_problem_set_memory_limit(problem, 16 << 20);
    const pum_solution *solution = solution_of(problem);
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_LIMIT);
    CHECK_CONTAINS(pum_solution_reason(solution), "and the limit is 16 MB");
    CHECK_BETWEEN(pum_solution_eigenvalue(solution, -1, 0), 1.5 * PI * PI, 1.6 * PI * PI);
    pum_problem_set_memory_limit(problem, 1000);
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_LIMIT), "the first mesh would take");
    pum_problem_set_memory_limit(NULL, 0);
}

#ifndef __SANITIZE_ADDRESS__
Test(guest, takes_a_limit_on_address_space_as_its_own)
{
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = (rlim_t)4 << 30;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    CHECK_BETWEEN(budget_make(1, 0, NULL, NULL).memory, 1e8, 0.8 * (double)limit.rlim_cur);
}
#endif

#ifndef __SANITIZE_ADDRESS__
static int parabola(size_t count, const double *points, double *values, void *caller)
{
    CHECK(pthread_equal(pthread_self(), *(pthread_t *)caller));
    double source;
    CHECK_OK(pum_manufacture(problem_of("domain.box = 0 1 | problem.exact = x"), 1, ORIGIN, NULL,
                             NULL, &source));               /* from a stack that is no thread's */
    memset((char *volatile){(char[300000]){0}}, 1, 300000); /* more than the thread has */
    for (size_t i = 0; i < count; i++)
        values[i] = square(points[3 * i]) / 2;
    return 0;
}

static void *solve_on_a_small_stack(void *problem)
{
    pthread_t self = pthread_self();
    CHECK_OK(pum_problem_set_function(problem, "problem.potential", parabola, &self));
    CHECK_NEAR(lowest_of(problem), 0.5, 1e-4);
    CHECK(pum_problem_message(problem)[0] == '\0' &&
          pum_problem_set(problem, "problem.mass", "0") == PUM_OK);
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_INPUT), "'mass'");
    return NULL;
}

Test(guest, moves_off_a_small_stack_and_stays_on_its_thread)
{
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0 &&
          pthread_attr_setstacksize(&attributes, 256 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, solve_on_a_small_stack,
                         problem_of("domain.box = -6 6")) == 0 &&
          pthread_join(thread, NULL) == 0);
}
#endif

static void *cancel(void *problem)
{
    pum_problem_cancel(problem);
    return NULL;
}

static int cancel_from_another_thread(const pum_solution *solution, void *problem)
{
    pthread_t thread;
    if (pum_solution_cycles(solution) == 2)
        CHECK(pthread_create(&thread, NULL, cancel, problem) == 0 &&
              pthread_join(thread, NULL) == 0);
    return 0;
}

Test(guest, can_cancel_a_solve_or_the_next_one_from_another_thread)
{
    pum_problem *problem = problem_of(WELL "stop.cycles = 4");
    pum_problem_cancel(NULL);
    pum_problem_cancel(problem);
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_CANCELLED), "cancelled");
    CHECK_EQUAL(pum_solution_cycles(solution_of(problem)), 4);
    pum_problem_set_progress(problem, cancel_from_another_thread, problem);
    const pum_solution *solution = solution_of(problem);
    CHECK(pum_solution_cycles(solution) == 2 && pum_solution_outcome(solution) == PUM_INTERRUPTED);
}

Test(guest, foresees_the_cells_matrices_and_their_rules_and_leaves_a_large_factor_to_the_host)
{
    pum_problem *problem =
        problem_of("domain.box = 0 1, 0 1, 0 1 | domain.cells = 1 | method.degree = 10");
    CHECK_OK(pum_problem_set_threads(problem, 1));
    pum_problem_set_memory_limit(problem, 20000000);
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_LIMIT), "the integrals would take");
    CHECK(pum_problem_set(problem, "method.degree", "2") == PUM_OK &&
          pum_problem_set(problem, "problem.potential", "r < 0.9") == PUM_OK);
    pum_problem_set_memory_limit(problem, 8100000);
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_LIMIT), "the quadrature would take");

    pum_steps *steps = NULL;
    CHECK(pum_problem_set(problem, "domain.cells", "9") == PUM_OK &&
          pum_problem_set(problem, "problem.potential", "") == PUM_OK);
    pum_problem_set_memory_limit(problem, 19000000);
    CHECK(pum_steps_create(problem, &steps) == PUM_OK && pum_steps_space(steps, NULL) == PUM_OK &&
          pum_steps_assemble(steps) == PUM_OK);
    CHECK(pum_steps_solve(steps) == PUM_ERROR_LIMIT && pum_steps_cells(steps) == 729);
    pum_steps_destroy(steps);
}
