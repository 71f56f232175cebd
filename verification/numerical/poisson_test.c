/* The potential of hydrogen's electron and a Gaussian nucleus; oracle_test.c ties the files to the
 * proofs. */
#include "numerical/rates.h"
#include "oracles/oracles.h"

static const char *const spaces[] = {"poisson.ini", "poisson-pum.ini",
                                     "poisson-pum.ini | enrichment.core.tied = yes"};

/* The largest error at one point of each cell, against the C oracle. */
static double largest_error(const struct scenario *s, double sigma)
{
    const struct fields *u = &s->run.solution.fields;
    const double t[3] = {0.3, 0.6, 0.8};
    double largest = 0;
    for (int cell = 0; cell < u->space->cell_count; cell++) {
        const struct box box = space_cell(u->space, cell).box;
        double x[3];
        for (int d = 0; d < 3; d++)
            x[d] = box.origin[d] + t[d] * box.size[d];
        largest = fmax(largest, fabs(field_value(u, 0, cell, NONE, t) - potential(sigma, x)));
    }
    return largest;
}

static void check_adaptive(double sigma)
{
    for (int k = 0; k < COUNT_OF(spaces); k++) {
        struct scenario *s = scenario_solve(
            text("%s | constants.sigma = %g | stop.unknowns = 3500", spaces[k], sigma));
        CHECK(quantity(s, -1, PUM_TRUE_ERROR_ENERGY) < quantity(s, 0, PUM_TRUE_ERROR_ENERGY) / 3);
        CHECK_BETWEEN(order_in_unknowns(s, PUM_TRUE_ERROR_ENERGY, 3), 0.3, 1); /* the best is 1/3 */
        CHECK_BETWEEN(effectivity_spread(s, PUM_TRUE_ERROR_ENERGY, 1, 3), 1, 1.5);
        CHECK_BETWEEN(largest_error(s, sigma), 0, 0.05 * fabs(potential(sigma, (double[3]){1e-3})));
        scenario_destroy(s);
    }
}

Test(poisson, converges_at_the_optimal_rate_for_a_wide_nucleus)
{
    check_adaptive(1);
}

Test(poisson, converges_at_the_optimal_rate_for_a_narrow_nucleus)
{
    check_adaptive(0.1);
}

/* Each space holds the one before: plain, tied, enriched. A tied space is not held by its
 * refinement. */
static void check_global(double sigma)
{
    const struct scenario *s[3];
    for (int k = 0; k < COUNT_OF(spaces); k++) {
        s[k] = scenario_solve(text("%s | constants.sigma = %g | method.refinement = global | "
                                   "domain.cells = 4 | stop.cycles = 3",
                                   spaces[k], sigma));
        for (int cycle = 1; cycle < 3; cycle++)
            CHECK(quantity(s[k], cycle, PUM_TRUE_ERROR_ENERGY) <
                  quantity(s[k], cycle - 1, PUM_TRUE_ERROR_ENERGY));
    }
    for (int cycle = 0; cycle < 3; cycle++) {
        CHECK_BETWEEN(quantity(s[2], cycle, PUM_TRUE_ERROR_ENERGY),
                      0.9999 * quantity(s[1], cycle, PUM_TRUE_ERROR_ENERGY),
                      quantity(s[0], cycle, PUM_TRUE_ERROR_ENERGY));
        CHECK_EQUAL(quantity(s[2], cycle, PUM_UNKNOWNS), quantity(s[0], cycle, PUM_UNKNOWNS) + 1);
    }
}

Test(poisson, converges_under_global_refinement_for_a_wide_nucleus)
{
    check_global(1);
}

Test(poisson, converges_under_global_refinement_for_a_narrow_nucleus)
{
    check_global(0.1);
}

/* On a box of the nucleus's size, the asymptotic range is within reach. The potential has a term in
 * r^3, which cubic elements would notice, so their box lies beside the origin. */
Test(poisson, has_order_p_in_energy_and_one_more_in_l2)
{
    for (int narrow = 0; narrow < 2; narrow++)
        for (int p = 1; p <= 3; p++) {
            struct scenario *s = scenario_solve(
                text("poisson.ini | constants.sigma = %g | domain.cells = %d |"
                     "domain.box = %s, 0 sigma, -sigma/2 sigma/2 |"
                     "method.degree = %d | method.refinement = global | stop.cycles = 2",
                     narrow ? 0.1 : 1, p == 1 ? 8 : 4, p < 3 ? "0 sigma" : "sigma/2 3*sigma/2", p));
            CHECK_NEAR(order_in_h(s, PUM_TRUE_ERROR_ENERGY), p, 0.15);
            CHECK_NEAR(order_in_h(s, PUM_TRUE_ERROR_L2), p + 1, 0.15);
            scenario_destroy(s);
        }
}

Test(poisson, has_those_orders_with_variable_coefficients_up_to_degree_ten)
{
    for (int p = 1; p <= MAX_DEGREE; p++) {
        const struct scenario *s =
            scenario_solve(text("manufactured.ini | problem.exact = sin(%d*x) * exp(y) | "
                                "method.degree = %d | domain.cells = 4 |"
                                "method.refinement = global | stop.cycles = %d",
                                2 * p, p, p < 8 ? 3 : 2));
        CHECK_NEAR(order_in_h(s, PUM_TRUE_ERROR_ENERGY), p, 0.3);
        CHECK_NEAR(order_in_h(s, PUM_TRUE_ERROR_L2), p + 1, 0.3);
    }
}
