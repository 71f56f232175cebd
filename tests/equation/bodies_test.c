/* A domain in three pieces, of which each is free, held or balanced by itself. */
#include "support/host.h"

#define RODS                                                                                       \
    "problem.equation = poisson | domain.box = 0 8 | domain.cut = 1 2 | domain.cut = 4 5 | "       \
    "domain.cells = 8 | method.degree = 3 | stop.cycles = 1 | "
#define FREE " | boundary.z.where = 1 | boundary.z.type = neumann"

/* On a rod of length l about its middle, the source t has the solution t (l^2 / 8 - t^2 / 6), whose
 * mean is 0. A reaction or a Robin wall holds the middle rod at a constant. */
Test(bodies, that_are_free_each_get_the_mean_zero_beside_one_that_is_held_in_any_units)
{
    static const char *const holds[] = {
        "problem.reaction = 0", "problem.reaction = 1e-7 * k * (abs(x - 3) < 1.5)",
        "boundary.a.where = abs(x - 2) < 0.1 | boundary.a.type = robin | boundary.a.alpha = 1e-7 * "
        "k | boundary.a.value = 7e-7 * k"};
    for (int held = 0; held < COUNT_OF(holds); held++)
        FOR_EACH (unit, 1e-10, 1e10) {
            pum_solution *solution = solution_of(problem_of(text(
                RODS "constants.k = %g | problem.diffusion = k | problem.source = k * if(x < 1.5, "
                     "x - 0.5, if(x > 4.5, x - 6.5, %s)) | %s" FREE,
                unit, (const char *[]){"x - 3", "7e-7", "0"}[held], holds[held])));
            CHECK_NEAR(value_at(solution, 0, 0, 0, 0), -1.0 / 24, 1e-12);
            CHECK_NEAR(value_at(solution, 0, 4, 0, 0), held ? 7 : 8.0 / 24, held ? 1e-5 : 1e-12);
            CHECK_NEAR(value_at(solution, 0, 8, 0, 0), 27.0 / 24, 1e-12);
        }
}

/* The data miss by less than they may. The miss is spread evenly, and so leaves no trace. */
Test(bodies, lose_a_small_imbalance_evenly_and_are_refused_for_a_large_one_each_by_itself)
{
    const char *source =
        "problem.source = if(x < 1.5, x - 0.5 + %g, if(x > 4.5, x - 6.5 - %g, x - 3))";
    pum_solution *solution =
        solution_of(problem_of(text(RODS "%s" FREE, text(source, 1e-8, 3e-8))));
    CHECK_NEAR(value_at(solution, 0, 0, 0, 0), -1.0 / 24, 1e-13);
    CHECK_NEAR(value_at(solution, 0, 8, 0, 0), 27.0 / 24, 1e-12);
    for (int k = 0; k < 2; k++)
        (void)failure_of(problem_of(text(RODS "%s" FREE, text(source, 0.03 * k, 0.01 * (1 - k)))),
                         PUM_ERROR_INPUT);
    (void)failure_of(problem_of(text(RODS "%s" FREE, text(source, 0.03, 0.01))), PUM_ERROR_INPUT);
}
