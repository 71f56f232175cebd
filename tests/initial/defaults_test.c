#include "support/scenario.h"

/* A wall at x = 2 kappa R lifts shell n by about (kappa^2 / m) x^2n exp(-x) / (n! (n - 1)!). */
static double lift(int n, double kappa, double mass, double x)
{
    return square(kappa) / mass * pow(x, 2 * n) * exp(-x) / (tgamma(n + 1) * tgamma(n));
}

Test(defaults, put_the_walls_where_they_first_cost_a_hundredth_of_the_tolerance)
{
    const struct {
        int dimension, states, shell;
    } cases[] = {{3, 1, 1}, {3, 2, 2}, {3, 5, 2}, {3, 6, 3}, {3, 15, 4},
                 {2, 1, 1}, {2, 4, 2}, {2, 5, 3}, {2, 10, 4}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const char *z = cases[k].dimension == 3 ? "0" : "";
        const struct bounds box =
            scenario_problem(text("problem.nucleus = Li 1 -2 %s | problem.nucleus = H 4 0 %s | "
                                  "problem.mass = 5 | problem.states = %d | stop.tolerance = 1e-4",
                                  z, z, cases[k].states))
                ->domain.box;
        const int n = cases[k].shell;
        const double kappa = 15 / (cases[k].dimension == 3 ? n : n - 0.5), margin = box.high[1],
                     x = 2 * kappa * margin;
        CHECK(lift(n, kappa, 5, x) <= 1e-6 && lift(n, kappa, 5, x - 1) > 1e-6);
        CHECK_NEAR(box.low[0], 1 - margin, 1e-14);
        CHECK_NEAR(box.high[0], 4 + margin, 1e-14);
        CHECK_NEAR(box.low[1], -2 - margin, 1e-14);
    }
    /* However loose the tolerance, they lie beyond the last maximum of that lift. */
    CHECK_EQUAL(
        scenario_problem("problem.nucleus = H 0 0 0 | problem.states = 2 | stop.tolerance = 1e9")
            ->domain.box.high[0],
        12);
    CHECK_EQUAL(
        scenario_problem("problem.nucleus = H 0 0 0 | stop.tolerance = 1e9")->domain.box.high[0],
        4);
}

Test(defaults, give_an_even_count_of_nearly_square_cells_with_four_unknowns_for_each_state)
{
    const struct {
        const char *settings;
        int cells[2];
    } cases[] = {{"method.degree = 2", {8, 4}},
                 {"method.degree = 3", {4, 2}},
                 {"problem.states = 5", {8, 4}},
                 {"problem.states = 6", {16, 8}},
                 {"problem.states = 26 | method.degree = 2", {8, 4}},
                 {"problem.states = 27 | method.degree = 2", {16, 8}},
                 {"domain.box = 0 1, 5 105", {2, 8}}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const int *cells =
            scenario_problem(text("domain.box = 2 12, 1 6 | %s", cases[k].settings))->domain.cells;
        CHECK_THAT(cells[0] == cases[k].cells[0] && cells[1] == cases[k].cells[1], "%s: %d %d",
                   cases[k].settings, cells[0], cells[1]);
    }
}
