/* While one thread is held within ARPACK, another solves what does not need it, and a third that
 * does need it can be cancelled. The host stands in front of ARPACK's entry to hold the first. */
#define _GNU_SOURCE
#include "host.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#define ROD "domain.box = 0 pi | method.refinement = h | domain.cells = 500 | stop.cycles = 1"

enum { OUTSIDE, HELD, RELEASED };
static atomic_int state;

static void pause_for(long milliseconds)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = 1000000 * milliseconds}, NULL);
}

typedef void arpack_step(int *, const char *, int, const char *, int, double, double *, int,
                         double *, int, int *, int *, double *, double *, int, int *);
arpack_step dsaupd_c;

void dsaupd_c(int *request, char const *kind, int n, char const *which, int count, double tolerance,
              double *residual, int basis, double *vectors, int stride, int *settings,
              int *pointers, double *work, double *small, int room, int *info)
{
    EXPECT(atomic_load(&state) != HELD);
    for (atomic_compare_exchange_strong(&state, &(int){OUTSIDE}, HELD);
         atomic_load(&state) == HELD;)
        pause_for(1);
    const union {
        void *found;
        arpack_step *call;
    } real = {dlsym(RTLD_NEXT, "dsaupd_c")};
    EXPECT(real.call != NULL);
    real.call(request, kind, n, which, count, tolerance, residual, basis, vectors, stride, settings,
              pointers, work, small, room, info);
}

static void *solve(void *unused)
{
    EXPECT(fabs(lowest_of(problem_of(ROD, 1)) - 0.5) < 1e-5);
    return unused;
}

static void *be_cancelled(void *problem)
{
    pum_solution *solution = NULL;
    EXPECT(pum_solve(problem, &solution) == PUM_ERROR_CANCELLED);
    return NULL;
}

int main(void)
{
    pthread_t holder, waiter;
    alarm(60);
    EXPECT(pthread_create(&holder, NULL, solve, NULL) == 0);
    while (atomic_load(&state) != HELD)
        pause_for(1);
    pum_solution_destroy(
        solution_of(problem_of("problem.equation = poisson | problem.source = 1 | " ROD, 1)));

    pum_problem *problem = problem_of(ROD, 1);
    EXPECT(pthread_create(&waiter, NULL, be_cancelled, problem) == 0);
    pause_for(200);
    pum_problem_cancel(problem);
    EXPECT(pthread_join(waiter, NULL) == 0);
    pum_problem_destroy(problem);
    atomic_store(&state, RELEASED);
    return pthread_join(holder, NULL);
}
