/* Under any build of OpenBLAS, solves end on one thread and on several. The host's thread counts
 * are its own in callbacks and afterwards, though solves overlap. */
#include "host.h"

#include <omp.h>
#include <pthread.h>

extern int openblas_get_num_threads(void) __attribute__((weak));
extern int openblas_get_parallel(void) __attribute__((weak));
extern void openblas_set_num_threads(int threads) __attribute__((weak));

static int check_counts(const pum_solution *solution, void *context)
{
    (void)solution, (void)context;
    enum { WITH_PTHREADS = 1 }; /* the OpenMP build goes by the next line */
    EXPECT(openblas_get_parallel == NULL || openblas_get_parallel() != WITH_PTHREADS ||
           openblas_get_num_threads() == 3);
    EXPECT(omp_get_max_threads() == 3 && omp_get_max_active_levels() > 0);
    return 0;
}

static void *solve(void *unused)
{
    solve_large_cube(2);
    return unused;
}

int main(void)
{
    solve_large_cube(2); /* first with the counts that the process starts with */
    if (openblas_set_num_threads != NULL)
        openblas_set_num_threads(3);
    omp_set_num_threads(3);
    for (int threads = 1; threads <= 2; threads++) {
        pum_problem *problem = problem_of(LARGE_CUBE, threads);
        pum_problem_set_progress(problem, check_counts, NULL);
        EXPECT(fabs(lowest_of(problem) - 1.5) < 1e-4);
    }
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, solve, NULL) == 0);
    solve_large_cube(1);
    EXPECT(pthread_join(thread, NULL) == 0);
    return check_counts(NULL, NULL);
}
