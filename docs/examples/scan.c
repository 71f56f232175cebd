/* The energy of H2+ against its bond length. Each solve starts from the one before. */
#include <pumice/pumice.h>
#include <stdio.h>

int main(void)
{
    pum_problem *problem = NULL;
    pum_solution *last = NULL;
    pum_status status = pum_problem_create(&problem);
    pum_problem_set(problem, "problem.nucleus", "H 0 0 0");
    pum_problem_set(problem, "problem.nucleus", "H 0 0 bond");

    for (int step = 0; status == PUM_OK && step < 5; step++) {
        const double bond = 1.6 + 0.2 * step;
        pum_solution *next = NULL;
        pum_problem_set_number(problem, "constants.bond", bond);
        status = pum_problem_check(problem);
        if (status == PUM_OK)
            status = pum_solve_from(problem, last, &next);
        pum_solution_destroy(last);
        last = next;
        if (status == PUM_OK)
            printf("%.1f %.4f\n", bond, pum_solution_eigenvalue(last, -1, 0) + 1 / bond);
        else
            fprintf(stderr, "%s\n", pum_problem_message(problem));
    }

    pum_solution_destroy(last);
    pum_problem_destroy(problem);
    return status != PUM_OK;
}
