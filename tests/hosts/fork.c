/* A child of fork() can solve: after its parent has used threads, amid the parent's steps, and
 * while another of the parent's threads is in ARPACK. */
#include "host.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

#define PLATE                                                                                      \
    "domain.box = 0 pi, 0 pi | method.refinement = h | domain.cells = 60 | stop.cycles = 1"

static atomic_bool done;

static void *keep_solving(void *unused)
{
    while (!atomic_load(&done))
        (void)lowest_of(problem_of(PLATE " | problem.states = 8", 1));
    return unused;
}

static void in_a_child(void (*job)(void *context), void *context)
{
    int status = 1;
    const pid_t child = fork();
    if (child == 0) {
        alarm(60);
        job(context);
        _Exit(0);
    }
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

static void solve_with_threads(void *unused)
{
    (void)unused;
    solve_large_cube(2);
}

static void solve_plate(void *unused)
{
    (void)unused;
    EXPECT(fabs(lowest_of(problem_of(PLATE, 1)) - 1) < 1e-3);
}

static void finish_steps(void *steps)
{
    EXPECT(pum_steps_solve(steps) == PUM_OK && pum_steps_estimate(steps, NULL) == PUM_OK);
    EXPECT(fabs(pum_solution_eigenvalue(pum_steps_solution(steps), -1, 0) - 1.5) < 1e-4);
    pum_steps_destroy(steps);
}

int main(void)
{
    solve_large_cube(2);
    in_a_child(solve_with_threads, NULL);

    pum_problem *problem = problem_of(LARGE_CUBE, 2);
    pum_steps *steps = NULL;
    EXPECT(pum_steps_create(problem, &steps) == PUM_OK && pum_steps_space(steps, NULL) == PUM_OK &&
           pum_steps_assemble(steps) == PUM_OK);
    in_a_child(finish_steps, steps);
    pum_steps_destroy(steps);
    pum_problem_destroy(problem);

    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, keep_solving, NULL) == 0);
    for (int k = 0; k < 8; k++)
        in_a_child(solve_plate, NULL);
    atomic_store(&done, true);
    return pthread_join(thread, NULL);
}
