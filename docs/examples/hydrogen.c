/* The ground state of hydrogen. */
#include <pumice/pumice.h>
#include <stdio.h>

int main(void)
{
    pum_problem *problem = NULL;
    pum_solution *solution = NULL;
    pum_problem_create(&problem);
    pum_problem_set(problem, "problem.nucleus", "H 0 0 0");
    const int failed =
        pum_problem_check(problem) != PUM_OK || pum_solve(problem, &solution) != PUM_OK;
    printf("%.4f %s\n", pum_solution_eigenvalue(solution, -1, 0), pum_problem_message(problem));
    pum_solution_destroy(solution);
    pum_problem_destroy(problem);
    return failed;
}
