/* Interval arithmetic against the plain evaluator. */
#include "coefficient/range.h"
#include "support/scenario.h"

static struct enclosure enclose(const char *formula, double low, double high)
{
    return function_enclose(function_of(formula, 1), &(struct region){{{low, high}}, 0});
}

static void check_holds(const char *formula, struct interval range, double value)
{
    const double rounding = 1e-13 * fabs(value);
    CHECK_THAT(!isfinite(value) ||
                   (range.low <= value + rounding && value - rounding <= range.high),
               "%s: %g is outside [%g, %g]", formula, value, range.low, range.high);
}

Test(enclosure, holds_every_value_and_slope_on_random_boxes)
{
    static const char *const formulas[] = {"sin(3 * x) * cos(y - z)",
                                           "tan(x + y)",
                                           "asin(x / 2) + acos(y / 3)",
                                           "atan(x * y)",
                                           "sinh(x) - cosh(y) * tanh(z)",
                                           "exp(-x * y) + log(z)",
                                           "sqrt(x) + abs(y - 1)",
                                           "erf(x) * erfc(y)",
                                           "x^3 - y^-3 + z^-2",
                                           "x^1.5 + y^-0.5",
                                           "1 / r + r^2",
                                           "x / (y + z)",
                                           "abs(x)^y",
                                           "x^(1 + (y > 0))",
                                           "atan2(y, x)",
                                           "min(x, y^2) - max(x * z, 1)",
                                           "(x < y) + 2 * (y <= z) + 4 * (x > 1) + 8 * (z >= 0)",
                                           "if(x * y > 0, x, exp(z))",
                                           "if(x, 1, 2) * (1 - (y > 0))",
                                           "x * x - 2 * x * y + y * y",
                                           "exp(900 * x) - exp(800 * x)",
                                           "sech(x * y) + asinh(z)",
                                           "acosh(x) + atanh(y / 2)",
                                           "floor(x * y) + mod(z, 0.7)",
                                           "besselj(2, x * y) * besseli(0.5, z)",
                                           "bessely(0, x) + besselk(1, y)",
                                           "Piecewise((x, y > 0), (z, x < 1))"};
    uint64_t seed = 12;
    for (int k = 0; k < COUNT_OF(formulas); k++) {
        const struct function *function = function_of(formulas[k], 3);
        for (int trial = 0; trial < 200; trial++) {
            struct region region = {.blurred = 0};
            for (int d = 0; d < 3; d++) {
                const double low = random_below(&seed, 4) ? random_between(&seed, -3, 3) : 0;
                region.side[d] =
                    (struct interval){low, low + pow(10, random_between(&seed, -3, 0.7))};
                if (random_below(&seed, 2))
                    region.side[d] = interval_negate(region.side[d]);
            }
            const struct enclosure enclosure = function_enclose(function, &region);
            for (int sample = 0; sample < 10; sample++) {
                double x[3], jet[JET_GRADIENT];
                for (int d = 0; d < 3; d++)
                    x[d] = random_between(&seed, region.side[d].low, region.side[d].high);
                function_sample(function, 1, x, JET_GRADIENT, jet);
                check_holds(formulas[k], enclosure.value, jet[ROW_VALUE]);
                for (int d = 0; isfinite(jet[ROW_VALUE]) && d < 3; d++)
                    check_holds(formulas[k], enclosure.slope[d], jet[ROW_GRADIENT + d]);
            }
        }
    }
}

Test(enclosure, is_tight_where_each_variable_comes_once)
{
    static const struct {
        const char *formula;
        double low, high, least, most;
    } cases[] = {{"x^2", -1, 2, 0, 4},
                 {"x^3", -2, 1, -8, 1},
                 {"1 / x", -4, -2, -0.5, -0.25},
                 {"sin(x)", 0, 2, 0, 1},
                 {"cos(x)", 3, 7, -1, 1},
                 {"cosh(x)", -1, 0.5, 1, 1.5430806348152437},
                 {"sqrt(x)", -1, 4, 0, 2},
                 {"max(x, 1)", 0, 3, 1, 3},
                 {"1 - (x > 0)", 1, 2, 0, 0},
                 {"if(x > 1, 5, x)", 0, 2, 0, 5},
                 {"atan2(1, x)", -1, 1, PI / 4, 3 * PI / 4}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct interval range = enclose(cases[k].formula, cases[k].low, cases[k].high).value;
        CHECK_BETWEEN(range.low, cases[k].least - 1e-13, cases[k].least);
        CHECK_BETWEEN(range.high, cases[k].most, cases[k].most + 1e-13);
    }
    CHECK_BETWEEN(interval_width(enclose("x * x - 2 * x", 0.99, 1.01).value), 1e-4, 5e-4);
}

Test(enclosure, rounds_outwards)
{
    const struct interval third = interval_power(interval_of(3), -1),
                          sum = interval_add(interval_of(1), interval_of(1e-30));
    CHECK(3 * (long double)third.low < 1 && 3 * (long double)third.high > 1);
    CHECK(sum.low <= 1 && sum.high > 1);
}

Test(enclosure, tells_of_jumps_poles_and_sharp_features)
{
    CHECK(isinf(enclose("x > 1", 0, 2).slope[0].high) &&
          !isinf(enclose("abs(x)", -1, 1).slope[0].high));
    CHECK(enclose("abs(x)^1.5", -1, 1).branched &&
          !enclose("abs(x)^3 + sqrt(x + 2)", -1, 1).branched);
    CHECK(enclose("exp(-1e4 * x^2)", -1, 1).sharp && !enclose("exp(-1e4 * x^2)", 0.5, 1).sharp);
    CHECK(enclose("sin(x)^1000", 1, 2).sharp && !enclose("sin(x)^1000", 0.1, 1).sharp);
    CHECK(enclose("tanh(100 * x)", -1, 1).sharp && !enclose("tanh(100 * x)", -0.1, 0.1).sharp);
}

static struct enclosure enclose_function(const void *function, const struct region *region)
{
    return function_enclose(function, region);
}

Test(range_search, finds_a_needle_and_shows_when_there_is_none)
{
    const struct region square = {{{0, 1}, {0, 1}}, 0};
    const struct enclosable needle = {
        enclose_function,
        function_of("x * y - 5 * (abs(x - 0.3) < 1e-7) * (abs(y - 0.8) < 1e-7)", 2)};
    double point[3];
    CHECK_EQUAL(range_search(needle, &square, (struct interval){-1, 2}, 8, point), SEARCH_FOUND);
    CHECK_NEAR(point[0], 0.3, 1e-7);
    CHECK_NEAR(point[1], 0.8, 1e-7);
    CHECK_EQUAL(range_search(needle, &square, (struct interval){-6, 2}, 8, point), SEARCH_NONE);
    const struct enclosable one = {enclose_function,
                                   function_of("sin(99 * x)^2 + cos(99 * x)^2", 2)};
    CHECK_EQUAL(range_search(one, &square, (struct interval){0.9, 1.1}, 4, point),
                SEARCH_UNDECIDED);
    CHECK_EQUAL(range_search(one, &square, (struct interval){0.9, 1.1}, 9999, point), SEARCH_NONE);
    const struct enclosable pole = {enclose_function, function_of("x / x", 2)};
    CHECK_EQUAL(range_search(pole, &square, (struct interval){0, 3}, 9999, point),
                SEARCH_UNDECIDED);
}
