#include "bounds/pole.h"
#include "coefficient/range.h"
#include "support/scenario.h"

static struct pole_bound bound_on(const char *formula, int dimension, double low, double high)
{
    struct region region = {.blurred = 0};
    for (int d = 0; d < dimension; d++)
        region.side[d] = (struct interval){low, high};
    const struct region inner = region_nudged(region, -1), outer = region_nudged(region, 1);
    return pole_bound_of(&function_of(formula, dimension)->formula, &outer, &inner);
}

Test(pole, is_bounded_by_its_leading_term)
{
    CHECK_NEAR(bound_on("1/r^12 - 1/r^6", 1, 0, 0.5).floor, 4096 - 64, 1e-6);
    CHECK_NEAR(bound_on("(2/x)^4 - (2/x)^2 + 5", 1, -1, 0.5).floor, 16 - 4, 1e-9);
    CHECK_NEAR(bound_on("x^-3 - 1/abs(2*x)", 1, 0, 1).floor, 0.5, 1e-9);
    CHECK_NEAR(bound_on("-1/x", 1, -2, 0).floor, 0.5, 1e-9);
    CHECK_NEAR(bound_on("1/(x + 3) + cos(x) / sqrt(x) * 2", 1, 0, 1).floor, 2 * cos(1), 1e-9);
    CHECK_EQUAL(bound_on("1/r^2 - 1/r", 3, 0, 0.1).charge, 0);
    CHECK_NEAR(bound_on("3/abs(x)", 1, -2, 1).floor, 1.5, 1e-9);
    CHECK_NEAR(bound_on("1/(x - 1)^2 - 1/(x + 3)", 1, 1, 2).floor, 0.75, 1e-9);
    const struct pole_bound repulsive = bound_on("2/r", 3, 0, 1);
    CHECK_EQUAL(repulsive.charge, 0);
    CHECK_NEAR(repulsive.floor, 2 / sqrt(3), 1e-9);
}

Test(pole, that_attracts_as_a_nucleus_has_its_charge)
{
    CHECK_NEAR(bound_on("-2*exp(-r)/r", 3, 0, 1).charge, 2, 1e-9);
    CHECK_NEAR(bound_on("-1/r - 3", 3, 0, 1).charge, 1 + 3 * sqrt(3), 1e-9);
    const struct pole_bound shifted =
        bound_on("-3/sqrt(4*(x-1)^2 + 9*(y-1)^2 + 16*(z-1)^2)", 3, 0, 2);
    CHECK_NEAR(shifted.charge, 1.5, 1e-9);
    CHECK_EQUAL(shifted.floor, 0);
}

Test(pole, of_a_quadratic_that_is_nested_too_deeply_has_no_bound)
{
    const char *square = "x^2 + y^2 + z^2";
    for (int depth = 1; depth <= 20; depth++) {
        square = text("x^2 + (%s)", square);
        const struct pole_bound bound = bound_on(text("-1/sqrt(%s)", square), 3, 0, 1);
        CHECK(bound.floor == -INFINITY ? depth > 10 : fabs(bound.charge - 1) < 1e-9);
    }
}

Test(pole, that_is_worse_or_unknown_has_no_bound)
{
    static const char *const formulas[] = {
        "-1/r^2",     "1/x",           "-1/sqrt(x^2 + y^2)",       "log(r)",
        "-1/sinh(r)", "1/x^2 - 1/y^2", "-1/sqrt(abs(r^2 - 0.25))", "-1/sqrt(x^4 + y^2 + z^2)"};
    for (int k = 0; k < COUNT_OF(formulas); k++)
        CHECK_THAT(bound_on(formulas[k], 3, -1, 1).floor == -INFINITY, "%s", formulas[k]);
}

/* Gershgorin's bound of the least curvature is 4 - 1 - 1/2 in each case, along another axis. */
Test(pole, of_a_slanted_quadratic_has_the_charge_of_its_least_curvature)
{
    static const char *const quadratics[] = {"4*x^2 + 9*y^2 + 8*z^2 + 2*x*y + x*z + 3*y*z",
                                             "8*x^2 + 4*y^2 + 9*z^2 + 2*y*z + x*y + 3*x*z",
                                             "9*x^2 + 8*y^2 + 4*z^2 + 2*x*z + y*z + 3*x*y"};
    for (int k = 0; k < COUNT_OF(quadratics); k++) {
        const struct pole_bound bound = bound_on(text("-3 / sqrt(%s)", quadratics[k]), 3, 0, 1e-3);
        CHECK_NEAR(bound.charge, 3 / sqrt(2.5), 1e-9);
    }
}

Test(pole, is_found_under_any_root_power_and_factor_and_behind_a_harmless_divisor)
{
    CHECK_NEAR(bound_on("x^0.5 + 1 / (3 * abs(x - 1))^1.5 - 1 / abs(x - 1)", 1, 1, 1.01).floor,
               pow(0.03, -1.5) - 100, 1e-6);
    CHECK_NEAR(bound_on("(x + 1)^-2 + (2 * x^3)^-2 - x^-2", 1, 0, 0.5).floor, 16 - 4, 1e-6);
    CHECK_NEAR(bound_on("1 / (x - 1)^4 + 1 / (x - 1)^3", 1, 0.5, 1.5).floor, 16 - 8, 1e-6);
    const struct pole_bound weak = bound_on("-1 / sqrt(r)", 3, 0, 1);
    CHECK_NEAR(weak.charge, pow(3, 0.25), 1e-9);
    CHECK_EQUAL(bound_on("0.5 / r", 3, 0, 1).charge, 0);
    CHECK_EQUAL(bound_on("exp(x)", 1, 0, 1).charge, 0);
}
