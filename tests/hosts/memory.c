/* A run stays within its memory limit, whatever it is that grows. Each is tried in a process of its
 * own, whose peak the system reports. */
#include "host.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double peak_megabytes(void)
{
    struct rusage usage;
    EXPECT(getrusage(RUSAGE_SELF, &usage) == 0);
    return (double)usage.ru_maxrss * 1024 / 1e6;
}

/* The pages of the libraries' code and of the BLAS's buffers are no part of the limit. */
static void stay_within(const char *description, int enrichments, double limit)
{
    enum { CODE = 20 };
    pum_problem *problem = problem_of(description, 2);
    pum_solution *solution = NULL;
    for (int k = 1; k <= enrichments; k++) {
        char key[40], function[40];
        for (int which = 0; which < 2; which++) {
            snprintf(key, sizeof key, "enrichment.e%d.%s", k, which ? "degree" : "function");
            snprintf(function, sizeof function, which ? "%d" : "exp(%d * x * y)", which ? 7 : k);
            EXPECT(pum_problem_set(problem, key, function) == PUM_OK);
        }
    }
    const double before = peak_megabytes();
    pum_problem_set_memory_limit(problem, (size_t)(limit * 1e6));
    const pum_status status = pum_solve(problem, &solution);
    fprintf(stderr, "%.0f MB of %.0f: %s%s\n", peak_megabytes() - before, limit,
            pum_problem_message(problem), pum_solution_reason(solution));
    EXPECT((status == PUM_OK || status == PUM_ERROR_LIMIT) &&
           pum_solution_outcome(solution) == PUM_LIMIT);
    EXPECT(peak_megabytes() - before <= limit + CODE);
}

int main(void)
{
    static const struct {
        const char *description;
        int enrichments;
        double limit;
    } cases[] = {
        {"domain.box = 0 1, 0 1, 0 1 | domain.cells = 30 | method.refinement = hp | method.degree "
         "= 6",
         0, 40},
        {"domain.box = -1 1, -1 1, -1 1 | domain.cells = 1 | method.refinement = hp | "
         "method.degree = 7",
         6, 200},
        {"domain.box = 0 1, 0 1 | domain.cells = 24 | method.refinement = h | problem.potential = "
         "sin(9e4 * x) * sin(9e4 * y) | stop.cycles = 1 | stop.tolerance = 1e-12",
         0, 20},
        {"domain.box = 0 1, 0 1, 0 1 | method.refinement = global | method.degree = 2 | "
         "stop.tolerance = 1e-12",
         0, 100},
    };
    int failures = 0;
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        int status = 1;
        const pid_t child = fork();
        if (child == 0) {
            stay_within(cases[k].description, cases[k].enrichments, cases[k].limit);
            _Exit(0);
        }
        failures += waitpid(child, &status, 0) != child || status != 0;
    }
    return failures;
}
