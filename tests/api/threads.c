/* Eight threads that solve at once get the results that they get alone, while a ninth run is
 * cancelled. This is a plain program because Criterion cannot start under the thread sanitizer. */
#include <pthread.h>
#include <pumice/pumice.h>
#include <stdio.h>

enum { COUNT = 8, MOST_WORDS = 12 };

/* Keys and values in turn. */
static const char *const problems[COUNT][MOST_WORDS] = {
    {"domain.box", "0 1, 0 2", "method.refinement", "hp", "problem.states", "3", "domain.cells",
     "10", "stop.cycles", "3"},
    {"domain.box", "0 1, 0 1, 0 1", "method.refinement", "h", "domain.cells", "6", "stop.cycles",
     "2"},
    {"problem.nucleus", "H 0 0", "problem.nucleus", "He 1 0.5"},
    {"problem.potential", "x^4 - 3 * x^2", "problem.states", "4"},
    {"domain.box", "-1 1, -1 1", "domain.cut", "0 1, -1 0", "stop.tolerance", "1e-2"},
    {"problem.equation", "poisson", "problem.exact", "sin(3 * x) * exp(y)", "domain.box",
     "0 1, 0 1"},
    {"domain.box", "0 1, 0 1", "domain.periodic", "x", "problem.potential", "y"},
    {"domain.box", "0 1", "method.refinement", "h", "domain.cells", "2", "stop.cycles", "2"}};

struct job {
    pum_problem *problem;
    pum_status status;
    double eta, value;
    pthread_t thread;
};

static pum_problem *described(const char *const *words)
{
    pum_problem *problem = NULL;
    pum_problem_create(&problem);
    for (; *words != NULL; words += 2)
        pum_problem_set(problem, words[0], words[1]);
    pum_problem_set_threads(problem, 1);
    return problem;
}

static void *solve(void *context)
{
    struct job *job = context;
    pum_solution *solution = NULL;
    job->status = pum_solve(job->problem, &solution);
    job->eta = pum_solution_quantity(solution, -1, PUM_ETA);
    pum_solution_evaluate(solution, 0, 1, (const double[3]){0.3, 0.4, 0.5}, &job->value, NULL);
    if (pum_solution_outcome(solution) == PUM_INTERRUPTED)
        job->status = PUM_ERROR_CANCELLED;
    pum_solution_destroy(solution);
    return NULL;
}

/* A potential that solves another problem at each call. */
static int nested(size_t count, const double *points, double *values, void *inner)
{
    struct job job = {.problem = inner};
    solve(&job);
    for (size_t i = 0; i < count; i++)
        values[i] = job.value * points[3 * i];
    return (int)job.status;
}

int main(void)
{
    pum_problem *inner =
        described((const char *[]){"domain.box", "0 1", "method.refinement", "h", "domain.cells",
                                   "60", "stop.cycles", "1", NULL});
    struct job jobs[COUNT + 1] = {0}, *endless = &jobs[COUNT];
    for (int k = 0; k < COUNT; k++)
        jobs[k].problem = described(problems[k]);
    pum_problem_set_threads(jobs[1].problem, 2); /* its helpers must not race either */
    pum_problem_set_function(jobs[COUNT - 1].problem, "problem.potential", nested, inner);
    endless->problem =
        described((const char *[]){"domain.box", "0 1, 0 1", "method.refinement", "h",
                                   "method.theta", "0.01", "stop.cycles", "1e9", NULL});

    for (int k = 0; k <= COUNT; k++)
        if (pthread_create(&jobs[k].thread, NULL, solve, &jobs[k]) != 0)
            return 1;
    for (int k = 0; k < COUNT; k++)
        pthread_join(jobs[k].thread, NULL);
    pum_problem_cancel(endless->problem);
    pthread_join(endless->thread, NULL);

    int failures = endless->status != PUM_ERROR_CANCELLED;
    for (int k = 0; k < COUNT; k++) {
        struct job alone = {.problem = jobs[k].problem};
        solve(&alone);
        printf("%d: status %d, %.17g and alone %.17g\n", k, jobs[k].status, jobs[k].value,
               alone.value);
        failures +=
            jobs[k].status != PUM_OK || jobs[k].eta != alone.eta || jobs[k].value != alone.value;
        pum_problem_destroy(jobs[k].problem);
    }
    pum_problem_destroy(endless->problem);
    pum_problem_destroy(inner);
    return failures > 0;
}
