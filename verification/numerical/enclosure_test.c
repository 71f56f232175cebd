/* The larger enclosures. H2+ is from Madsen and Peek (1971), and the L-shape from Jones (2015). */
#include "support/host.h"

enum { MOST_TRUTHS = 5 };

static void check(const char *description, double width, const double *truth)
{
    const pum_solution *solution = solution_of(
        problem_of(text("%s | method.refinement = auto | method.bounds = yes | stop.tolerance = %g",
                        description, width)));
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    for (int state = 0; state < pum_solution_states(solution) && state < MOST_TRUTHS; state++) {
        const double lower = pum_solution_lower_bound(solution, -1, state);
        CHECK_BETWEEN(pum_solution_upper_bound(solution, -1, state), truth[state], lower + width);
        CHECK(lower <= truth[state]);
    }
}

Test(enclosures, of_the_molecular_ion_and_of_five_states_of_hydrogen)
{
    check("problem.nucleus = H 0 0 -1 | problem.nucleus = H 0 0 1", 1e-6,
          (double[MOST_TRUTHS]){-1.1026342144949});
    check("problem.nucleus = H 0 0 0 | problem.states = 5", 1e-5,
          (double[MOST_TRUTHS]){-0.5, -0.125, -0.125, -0.125, -0.125});
}

Test(enclosures, of_the_oscillator_and_of_the_l_shape)
{
    check("problem.potential = r^2/2 | problem.states = 4", 1e-6,
          (double[MOST_TRUTHS]){1.5, 2.5, 2.5, 2.5});
    check("l-shape.ini", 1e-6, (double[MOST_TRUTHS]){9.639723844021941});
}
