/* Takes each main path of the library once, for the hosts that restrict all of them. */
#ifndef PUMICE_TESTS_HOSTS_EVERY_PATH_H
#define PUMICE_TESTS_HOSTS_EVERY_PATH_H

#include "host.h"

static int bump(size_t count, const double *points, double *values, void *context)
{
    (void)context;
    for (size_t i = 0; i < count; i++, points += 3)
        values[i] = 1 + exp(-points[0] * points[0] - points[1] * points[1]);
    return 0;
}

static int wave(size_t count, const double *points, double *values, double *gradients,
                double *laplacians, void *context)
{
    (void)context;
    for (size_t i = 0; i < count; i++) {
        values[i] = sin(points[3 * i]);
        for (int d = 0; gradients != NULL && d < 3; d++)
            gradients[3 * i + d] = d == 0 ? cos(points[3 * i]) : 0;
        if (laplacians != NULL)
            laplacians[i] = -values[i];
    }
    return 0;
}

static void use(pum_solution *solution, const char *folder)
{
    double value, gradient[3];
    EXPECT(pum_solution_evaluate(solution, 0, 1, (const double[3]){1e9, NAN}, &value, gradient) ==
           PUM_OK);
    EXPECT(isnan(pum_solution_probe(solution, 0, NULL)) == (pum_solution_probes(solution) == 0));
    EXPECT(folder == NULL || pum_solution_write(solution, folder) == PUM_OK);
#ifdef PUM_VERSION
    EXPECT(pum_solution_integrate_function(solution, 0, solution, 0, bump, NULL, &value) == PUM_OK);
#endif
    pum_solution_destroy(solution);
}

static void take_hosts_mesh_and_callbacks(const char *folder)
{
    static const double vertices[8][3] = {{0, 0, 0}, {1, 0, 0}, {1.2, 1, 0}, {0, 1, 0},
                                          {0, 0, 1}, {1, 0, 1}, {1, 1, 1.3}, {0, 1, 1}};
    pum_problem *problem = problem_of(
        "problem.equation = poisson | stop.tolerance = 1e-2 | output.probe = 0.5 0.5 0.5", 1);
    EXPECT(pum_problem_set_mesh(problem, 3, 8, (const double *)vertices, 1,
                                (const int[]){0, 1, 2, 3, 4, 5, 6, 7}) == PUM_OK);
    EXPECT(pum_problem_set_function(problem, "problem.diffusion", bump, NULL) == PUM_OK &&
           pum_problem_set_differentiable(problem, "problem.exact", wave, NULL) == PUM_OK);
    use(solution_of(problem), folder);
}

static void take_deepest_formula(void)
{
    enum { DEPTH = 198 };
    char formula[8 * DEPTH] = "";
    for (int k = 0; k <= 2 * DEPTH; k++)
        memcpy(formula + strlen(formula),
               k < DEPTH ? "x+sin(" : (k > DEPTH ? ")\0\0\0\0\0" : "x\0\0\0\0\0"), 7);
    pum_problem *problem =
        problem_of("domain.box = 0 0.01 | stop.tolerance = 1 | method.bounds = yes", 1);
    EXPECT(pum_problem_set(problem, "problem.potential", formula) == PUM_OK);
    use(solution_of(problem), NULL);
}

/* Files go into the folder. */
static void take_every_path(const char *folder)
{
    static const char *const problems[] = {
        "problem.nucleus = H 0 0 -1 | problem.nucleus = H 0 0.3 1 | stop.tolerance = 1e-2 | "
        "method.bounds = yes",
        "problem.potential = x^4 - 3 * x^2 + 1 / (x - 9)^12 | problem.states = 4 | method.bounds = "
        "yes",
        "problem.potential = -20 * (r < 1) + 0 * y | domain.dimension = 2 | stop.tolerance = 0.1",
        "domain.box = -1 1, -1 1 | domain.cut = 0 1, -1 0 | method.refinement = hp | stop.cycles = "
        "3",
        "problem.equation = poisson | domain.box = 0 1, 0 1 | problem.exact = abs(x + y - 0.7)^1.7 "
        "| stop.tolerance = 0.01",
        "problem.equation = poisson | domain.box = 0 1, 0 1, 0 1 | problem.source = exp(x) | "
        "boundary.a.type = robin | boundary.a.alpha = 1 | boundary.a.where = x + y < 0.5 | "
        "stop.cycles = 1",
#ifdef PUMICE_WITH_LIBXC
        "problem.equation = kohn-sham | problem.nucleus = He 0 0 0 | stop.tolerance = 1e-2",
#endif
    };
    for (size_t k = 0; k < sizeof problems / sizeof *problems; k++)
        use(solution_of(problem_of(problems[k], 1 + (int)k % 2)), k == 1 ? folder : NULL);
    solve_large_cube(2);
    take_hosts_mesh_and_callbacks(folder);
    take_deepest_formula();

    pum_problem *problem = problem_of("domain.box = 0 1 | problem.exact = x * (1 - x) * exp(x)", 1);
    pum_study *study = NULL;
    EXPECT(pum_verify(problem, &study) == PUM_OK && pum_study_passed(study));
    EXPECT(pum_study_add(study, "zeros", 2, (const double[]){1, 2}, (const double[]){0, 0}, 2) ==
           PUM_OK);
    EXPECT(pum_problem_set_number(problem, "problem.mass", NAN) == PUM_ERROR_INPUT);
    pum_study_destroy(study);
    pum_steps *steps = NULL;
    double source;
    int marks[64];
    EXPECT(pum_manufacture(problem, 1, (const double[3]){0.5}, NULL, NULL, &source) == PUM_OK);
    EXPECT(pum_steps_create(problem, &steps) == PUM_OK && pum_steps_space(steps, NULL) == PUM_OK &&
           pum_steps_assemble(steps) == PUM_OK && pum_steps_solve(steps) == PUM_OK);
    EXPECT(pum_steps_estimate(steps, NULL) == PUM_OK && pum_steps_cells(steps) <= 64 &&
           pum_steps_mark(steps, marks) == PUM_OK && pum_steps_refine(steps, marks) == PUM_OK);
    pum_steps_destroy(steps);
    pum_problem_destroy(problem);
}

#endif
