#include "support/scenario.h"

#include "coefficient/range.h"
#include "formula/quadric.h"

#include <float.h>

#define REGION(...) (&(struct region){{__VA_ARGS__}, 0})

static void check_interval(struct interval found, double low, double high)
{
    CHECK_NEAR(found.low, low, 1e-12);
    CHECK_NEAR(found.high, high, 1e-12);
}

Test(range, by_samples_spans_the_values_and_the_slopes_between_them)
{
    const struct enclosure e = function_enclose_by_samples(function_of("x^2 + 3 * y - z^3", 3),
                                                           REGION({0, 10}, {1, 6}, {-5, 5}), 0.1);
    check_interval(e.value, 1 + 4.5 - 64, 81 + 16.5 + 64);
    check_interval(e.slope[0], 6, 14);
    check_interval(e.slope[1], 3, 3);
    check_interval(e.slope[2], -16, -16);
    const struct enclosure none =
        function_enclose_by_samples(function_of("sqrt(-x)", 1), REGION({1, 2}), 0);
    CHECK(none.value.low == -INFINITY && none.value.high == INFINITY &&
          interval_is_zero(none.slope[0]));
}

/* About its middle, x^2 - 2 x has slopes within 0.2, where its terms alone would range over 0.8. */
Test(range, of_a_formula_is_tightened_by_its_slopes_about_its_own_centre)
{
    struct function *function = function_of("x^2 - 2 * x + y", 2);
    function->center[0] = 5;
    function->center[1] = -2;
    check_interval(function_enclose(function, REGION({5.9, 6.1}, {1, 1.2})).value, 1.98, 2.22);
    check_interval(function_enclose(function, REGION({5, 15}, {1, 1})).value, -17, 103);
}

Test(range, of_rounding_grows_with_the_slope_and_the_scale)
{
    const struct function *function = function_of("3 * x + 4 * y", 2);
    CHECK_RATIO(function_rounding(function, ORIGIN, 1e6), 14e6 * DBL_EPSILON, 1e-6);
    CHECK_EQUAL(function_rounding(function_of("1 / x", 1), ORIGIN, 1), 0);
    CHECK_EQUAL(function_rounding(function_of("z > 0", 3), ORIGIN, 1), 0);
    const struct region wider = region_nudged(*REGION({0, 1}, {1e6, 1e6}), 1),
                        narrower = region_nudged(*REGION({0, 1}), -1);
    CHECK_RATIO(wider.side[0].low, -1e-13 - 8 * DBL_EPSILON, 1e-9);
    CHECK_RATIO(wider.side[1].high - 1e6, 8e6 * DBL_EPSILON, 0.05);
    CHECK(narrower.side[0].low == -wider.side[0].low && narrower.side[0].high < 1);
}

static int steepest(const char *formula, struct region *region, unsigned blurred)
{
    const struct enclosure enclosure = function_enclose(function_of(formula, 3), region);
    region->blurred = blurred;
    return enclosure_steepest_axis(&enclosure, region);
}

Test(range, is_halved_where_it_changes_most_or_along_the_longest_jump)
{
    CHECK_EQUAL(steepest("5 * x + 2 * y + z", REGION({0, 1}, {0, 3}, {0, 4}), 0), 1);
    CHECK_EQUAL(steepest("5 * x + 2 * y + z", REGION({0, 1}, {0, 3}, {0, 4}), 2), 0);
    CHECK_EQUAL(steepest("x + y + z > 1", REGION({0, 1}, {0, 2}, {0, 3}), 0), 2);
    CHECK_EQUAL(steepest("x + y + z > 1", REGION({0, 1}, {0, 4}, {0, 3}), 0), 1);
    CHECK_EQUAL(steepest("x", REGION({0, 0}, {0, 0.5}, {0, 0}), 0), 1);
}

static bool is_sharp(const char *formula, double low, double high)
{
    return formula_enclose(&function_of(formula, 1)->formula, REGION({low, high})).sharp;
}

Test(range, may_hide_a_front_only_where_a_wide_operand_comes_near_zero)
{
    static const char *const fronts[] = {"atan(x)", "cosh(x)", "tanh(x)",
                                         "erf(x)",  "erfc(x)", "exp(x)"};
    for (int k = 0; k < COUNT_OF(fronts); k++)
        CHECK(is_sharp(fronts[k], -60, -19.5) && is_sharp(fronts[k], 19.5, 50) &&
              !is_sharp(fronts[k], -15, 14.5) && !is_sharp(fronts[k], -60, -20.5) &&
              !is_sharp(fronts[k], 20.5, 60));
    CHECK(is_sharp("x^40", 0.46, 1) && !is_sharp("x^40", 0.48, 1) && is_sharp("x^40", -0.62, 0));
    CHECK(!is_sharp("x^40", 0, 0.6) && !is_sharp("x^29", 0, 1) && !is_sharp("sin(x)", -99, 99));
}

Test(range, of_each_slope_is_that_at_the_ends_where_the_slope_is_monotone)
{
    static const char *const formulas[] = {
        "sin(x)",  "cos(x)",  "tan(x)", "asin(x)",   "acos(x)",      "atan(x)", "sinh(x)",
        "cosh(x)", "tanh(x)", "exp(x)", "log(x)",    "erf(x)",       "erfc(x)", "abs(x)",
        "abs(-x)", "sqrt(x)", "2^x",    "min(x, 1)", "max(x^2, -1)", "r^2"};
    for (int k = 0; k < COUNT_OF(formulas); k++) {
        const struct formula *formula = &function_of(formulas[k], 1)->formula;
        double jet[JET_GRADIENT][2];
        formula_evaluate(formula, ORIGIN, 2, (const double[6]){0.2, 0.7}, JET_GRADIENT,
                         (double *)jet);
        const struct enclosure e = formula_enclose(formula, REGION({0.2, 0.7}));
        check_interval(e.value, fmin(jet[0][0], jet[0][1]), fmax(jet[0][0], jet[0][1]));
        check_interval(e.slope[0], fmin(jet[1][0], jet[1][1]), fmax(jet[1][0], jet[1][1]));
    }
    check_interval(formula_enclose(&function_of("r", 2)->formula, REGION({-1, 1}, {0, 1})).slope[0],
                   -1, 1);
    check_interval(formula_enclose(&function_of("abs(x)", 1)->formula, REGION({-1, 1})).slope[0],
                   -1, 1);
    check_interval(formula_enclose(&function_of("asin(x)", 1)->formula, REGION({-3, 3})).value,
                   -PI / 2, PI / 2);
}

/* On the line x + y = 1, from (0, 1) to (1, 0), and on one that leans away from it by 0.2. */
Test(range, on_a_patch_settles_a_comparison_that_keeps_its_sign_there)
{
    const struct {
        const char *formula;
        double lean, low, high;
    } cases[] = {{"x + y < 1 + 1e-9", 0, 1, 1},
                 {"x + y >= 1 + 1e-9", 0, 0, 0},
                 {"x + y <= 1.11", 0.2, 1, 1},
                 {"x + y <= 1.09", 0.2, 0, 1},
                 {"x + y > 0.89", 0.2, 1, 1}};
    for (int k = 0; k < 2 * COUNT_OF(cases); k++) {
        struct surface_patch patch = {.center = region_of_point(POINT(0.5, 0.5))};
        patch.across[k % 2][0] = interval_of(1);
        patch.across[k % 2][1] = interval_of(cases[k / 2].lean - 1);
        check_interval(formula_enclose_on_patch(&function_of(cases[k / 2].formula, 2)->formula,
                                                REGION({0, 1}, {0, 1}), &patch)
                           .value,
                       cases[k / 2].low, cases[k / 2].high);
    }
}

static struct center center_of(const char *formula, int dimension)
{
    struct features *features = SCRATCH(struct features, 1);
    CHECK_OK(features_add(features, &function_of(formula, dimension)->formula, &error));
    CHECK_EQUAL(features->center_count, 1);
    return *features->centers;
}

Test(quadric, has_the_centre_of_any_turned_ellipsoid_and_is_singular_only_at_a_lone_zero)
{
    uint64_t seed = 4;
    for (int trial = 0; trial < 20; trial++) {
        const double x[3] = {random_below(&seed, 9) - 4, random_below(&seed, 9) - 4,
                             random_below(&seed, 9) - 4};
        const struct center center =
            center_of(text("1 / ((x + y - %g) * (x + y - %g) + 2 * (y - z - %g)^2 + (z + 2 * x - "
                           "%g)^2 / 4 + %d)",
                           x[0] + x[1], x[0] + x[1], x[1] - x[2], x[2] + 2 * x[0], trial % 2),
                      3);
        CHECK_NEAR(point_distance(center.point, x), 0, 1e-12);
        CHECK_EQUAL(center.singular, trial % 2 == 0);
    }
    CHECK_NEAR(point_distance(center_of("tanh(x + 2 * y - 2 * z - 9)", 3).point, POINT(1, 2, -2)),
               0, 1e-14);
    CHECK(!center_of("sqrt(x^2 - y^2)", 2).singular && !center_of("exp(x^2 + y^2)", 2).singular);
    const struct center trough = center_of("log((z - 2)^2 + x^2)", 3);
    CHECK(!trough.singular && trough.point[0] == 0 && isnan(trough.point[1]) &&
          trough.point[2] == 2);
}
