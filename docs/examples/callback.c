/* A potential as a callback: an oscillator in the plane, whose levels are (n + 1) omega. */
#include <pumice/pumice.h>
#include <stdio.h>

static int trap(size_t count, const double *points, double *values, void *context)
{
    const double omega = *(const double *)context;
    for (size_t i = 0; i < count; i++) {
        const double x = points[3 * i], y = points[3 * i + 1];
        values[i] = omega * omega * (x * x + y * y) / 2;
    }
    return 0;
}

int main(void)
{
    double omega = 2, peak = 0;
    pum_problem *problem = NULL;
    pum_solution *solution = NULL;
    pum_problem_create(&problem);
    pum_problem_set(problem, "domain.dimension", "2");
    pum_problem_set(problem, "problem.states", "3");
    pum_problem_set(problem, "stop.tolerance", "1e-10");
    pum_problem_set_function(problem, "problem.potential", trap, &omega);

    const int failed =
        pum_problem_check(problem) != PUM_OK || pum_solve(problem, &solution) != PUM_OK;
    if (failed)
        fprintf(stderr, "%s\n", pum_problem_message(problem));
    for (int state = 0; state < pum_solution_states(solution); state++)
        printf("%.6f ", pum_solution_eigenvalue(solution, -1, state));

    const double origin[3] = {0, 0, 0};
    if (pum_solution_evaluate(solution, 0, 1, origin, &peak, NULL) == PUM_OK)
        printf("psi(0) = %.3f\n", peak);

    pum_solution_destroy(solution);
    pum_problem_destroy(problem);
    return failed;
}
