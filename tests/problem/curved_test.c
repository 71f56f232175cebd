/* Bounds, integrals and refusals on a user's curved cells. */
#include "support/cells.h"

Test(curved, cells_bound_the_error_of_a_poisson_problem)
{
    FOR_EACH (type, 9, 12) {
        pum_solution *solution = solution_of(
            problem_on(cells_of_type((int)type, 2, 0.2),
                       "problem.equation = poisson | problem.exact = sin(x + 2*y) | method.bounds "
                       "= yes | method.refinement = global | method.degree = 2 | "
                       "stop.cycles = 2 | boundary.left.type = neumann"));
        CHECK_THAT(pum_solution_outcome(solution) == PUM_FINISHED, "%s",
                   pum_solution_reason(solution));
        CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_ERROR_BOUND) /
                          pum_solution_quantity(solution, -1, PUM_TRUE_ERROR_ENERGY),
                      1, 12);
    }
}

/* The shear keeps x, and the strip lies within every mesh. */
Test(curved, solutions_are_multiplied_on_the_same_cells_and_on_others)
{
    static const struct {
        int type;
        double bend;
    } seconds[] = {{10, 0.2}, {3, 0}, {36, 0.2}, {10, 0.2001}};
    const char *keys =
        "problem.equation = poisson | problem.exact = x | method.degree = 3 | stop.cycles = 1";
    pum_solution *first = solution_of(problem_on(cells_of_type(10, 2, 0.2), keys));
    for (int k = 0; k < COUNT_OF(seconds); k++) {
        double integral = 0;
        CHECK_OK(pum_solution_integrate(
            first, 0,
            solution_of(problem_on(cells_of_type(seconds[k].type, 2, seconds[k].bend), keys)), 0,
            "(y > 0.3) * (y < 0.7)", &integral));
        CHECK_NEAR(integral, 0.4 / 3, 1e-4);
    }
}

Test(curved, meshes_are_refused_with_the_cause)
{
    pum_problem *problem = problem_of("stop.cycles = 1");
    const double vertices[] = {0, 0, 0, 1e200, 0, 0};
    const int line[] = {PUM_LINE}, ends[] = {0, 1};
    FOR_EACH (dimension, 0, 4)
        CHECK_EQUAL(pum_problem_set_cells(problem, (int)dimension, 2, vertices, 1, line, ends),
                    PUM_ERROR_INPUT);
    CHECK(pum_problem_set_cells(problem, 1, 2, NULL, 1, line, ends) == PUM_ERROR_INPUT &&
          pum_problem_set_cells(problem, 1, 2, vertices, 1, NULL, ends) == PUM_ERROR_INPUT &&
          pum_problem_set_cells(problem, 1, 2, vertices, 1, line, NULL) == PUM_ERROR_INPUT &&
          pum_problem_set_cells(NULL, 1, 2, vertices, 1, line, ends) == PUM_ERROR_INPUT);
    CHECK_EQUAL(pum_problem_add_region(problem, "a", 1, ends), PUM_ERROR_INPUT);
    CHECK_OK(pum_problem_set_cells(problem, 1, 0, NULL, 0, NULL, NULL));
    CHECK_OK(pum_problem_set_cells(problem, 1, 2, (const double[6]){0, 0, 0, 1}, 1, line, ends));
    CHECK(pum_problem_add_region(problem, NULL, 1, ends) == PUM_ERROR_INPUT &&
          pum_problem_add_region(problem, "a", 1, NULL) == PUM_ERROR_INPUT &&
          pum_problem_add_region(NULL, "a", 1, ends) == PUM_ERROR_INPUT &&
          pum_problem_add_region(problem, "a", 1, (const int[]){-1}) == PUM_ERROR_INPUT);
    CHECK_OK(pum_problem_add_region(problem, "a", 0, NULL));
    CHECK_EQUAL(pum_problem_set_cells(problem, 1, 2, vertices, 1, line, ends), PUM_ERROR_INPUT);
}
