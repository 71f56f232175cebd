/* A host's own adaptive loop on the L-shape. It splits each cell whose indicator is at least a
 * quarter of the largest. */
#include <pumice/pumice.h>
#include <stdio.h>
#include <stdlib.h>

static pum_status solve(pum_steps *steps, int *unknowns)
{
    pum_status status = pum_steps_space(steps, unknowns);
    if (status == PUM_OK)
        status = pum_steps_assemble(steps);
    return status == PUM_OK ? pum_steps_solve(steps) : status;
}

static pum_status refine(pum_steps *steps)
{
    const int cells = pum_steps_cells(steps);
    double *indicators = malloc((size_t)cells * sizeof *indicators), largest = 0;
    int *marks = malloc((size_t)cells * sizeof *marks);
    pum_status status = indicators != NULL && marks != NULL ? pum_steps_estimate(steps, indicators)
                                                            : PUM_ERROR_MEMORY;
    if (status == PUM_OK) {
        for (int cell = 0; cell < cells; cell++)
            largest = indicators[cell] > largest ? indicators[cell] : largest;
        for (int cell = 0; cell < cells; cell++)
            marks[cell] = indicators[cell] >= largest / 4 ? PUM_SPLIT : PUM_KEEP;
        status = pum_steps_refine(steps, marks);
    }
    free(indicators);
    free(marks);
    return status;
}

int main(void)
{
    pum_problem *problem = NULL;
    pum_steps *steps = NULL;
    pum_problem_create(&problem);
    pum_problem_set(problem, "problem.mass", "0.5");
    pum_problem_set(problem, "domain.box", "-1 1, -1 1");
    pum_problem_set(problem, "domain.cut", "0 1, -1 0");
    pum_problem_set(problem, "method.refinement", "h");
    pum_problem_set(problem, "method.degree", "3");

    pum_status status = pum_problem_check(problem);
    if (status == PUM_OK)
        status = pum_steps_create(problem, &steps);
    for (int unknowns = 0; status == PUM_OK && unknowns < 3000;) {
        status = solve(steps, &unknowns);
        if (status == PUM_OK)
            status = refine(steps);
        if (status == PUM_OK)
            printf("%5d unknowns: %.4f\n", unknowns,
                   pum_solution_eigenvalue(pum_steps_solution(steps), -1, 0));
    }
    if (status != PUM_OK)
        fprintf(stderr, "%s\n",
                steps != NULL ? pum_steps_message(steps) : pum_problem_message(problem));

    pum_steps_destroy(steps);
    pum_problem_destroy(problem);
    return status != PUM_OK;
}
