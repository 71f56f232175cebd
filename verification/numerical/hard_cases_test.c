/* Singular and layered problems that take seconds. */
#include "support/host.h"

#define AUTO "method.refinement = auto | "

static const pum_solution *converged(const char *description)
{
    const pum_solution *solution = solution_of(problem_of(description));
    CHECK_THAT(pum_solution_outcome(solution) == PUM_CONVERGED, "%s",
               pum_solution_reason(solution));
    return solution;
}

/* In closed form, -1 / 2 n^2 with n = 1/2 + sqrt(1/4 + 2 c). */
Test(hard_cases, kratzers_potential_in_space)
{
    const pum_solution *solution =
        converged(AUTO "problem.potential = -1 / r + 0.1 / r^2 | stop.tolerance = 1e-4");
    CHECK_BETWEEN(pum_solution_eigenvalue(solution, -1, 0) + 0.3647450843758, 0, 1e-4);
}

/* From spectral elements for the radial equation. */
Test(hard_cases, hydrogen_in_a_shell)
{
    const pum_solution *solution =
        converged(AUTO "problem.potential = -1 / r - 0.3 * (r > 5.8) * (r < 7.7) | problem.states "
                       "= 2 | stop.tolerance = 1e-4");
    CHECK_BETWEEN(pum_solution_eigenvalue(solution, -1, 0) + 0.5003470834714, 0, 1e-4);
    CHECK_BETWEEN(pum_solution_eigenvalue(solution, -1, 1) + 0.2479259109572, 0, 1e-4);
}

/* The integral of 1 / r over the unit cube is 1.19004, and the energy is a quarter of seven such.
 */
Test(hard_cases, a_singular_source_at_ficheras_corner)
{
    const pum_solution *solution = converged(
        AUTO "problem.equation = poisson | problem.exact = sqrt(r) | stop.tolerance = 1e-2 | "
             "domain.box = -1 1, -1 1, -1 1 | domain.cut = 0 1, 0 1, 0 1");
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_TRUE_ERROR_ENERGY), 0,
                  1e-2 * sqrt(7 * 1.19004 / 4));
}

/* Four squares, of which two are not joined along the positive x axis. The energy is 2 asinh 1. */
Test(hard_cases, the_slit_domain_to_six_digits)
{
    static const double vertices[] = {-1, -1, 0, 0,  -1, 0, 1, -1, 0, -1, 0, 0, 0, 0, 0,
                                      1,  0,  0, -1, 1,  0, 0, 1,  0, 1,  1, 0, 1, 0, 0};
    static const int cells[] = {0, 1, 4, 3, 1, 2, 5, 4, 3, 4, 7, 6, 4, 9, 8, 7};
    pum_problem *problem = problem_of(AUTO "problem.equation = poisson | stop.tolerance = 1e-6 | "
                                           "problem.exact = sqrt(r) * cos(atan2(y, -x) / 2)");
    CHECK_OK(pum_problem_set_mesh(problem, 2, 10, vertices, 4, cells));
    const pum_solution *solution = solution_of(problem);
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_TRUE_ERROR_ENERGY), 0,
                  1e-6 * sqrt(2 * asinh(1)));
}
