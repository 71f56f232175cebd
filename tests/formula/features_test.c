#include "formula/features.h"
#include "support/scenario.h"

static struct features *features_of(const char *formula, int dimension)
{
    struct features *features = SCRATCH(struct features, 1);
    CHECK_OK(features_add(features, &function_of(formula, dimension)->formula, &error));
    return features;
}

Test(features, finds_the_centre_however_a_quadratic_is_written)
{
    static const struct {
        const char *formula;
        double point[3];
        bool singular;
    } cases[] = {
        {"exp(-((x - 3)^2 + (y + 1)^2 + (2*z - 1)^2) / 0.01)", {3, -1, 0.5}, false},
        {"exp(6*x - r^2 - 2*y)", {3, -1, 0}, false},
        {"(x + y - 3)^2 + (x - y + 1) * (x - y + 1) * 4 + (z - x)^2 + 7", {1, 2, 1}, false},
        {"-1 / sqrt((x - 0.1)^2 + y^2 + (z - 7)^2)", {0.1, 0, 7}, true},
        {"-1 / sqrt((x - 0.1)^2 + y^2 + (z - 7)^2 + 1e-6)", {0.1, 0, 7}, false},
        {"log((x - 2)^2 + y^2 + z^2)", {2, 0, 0}, true},
        {"1 / ((x - 2)^2 + y^2 + z^2)", {2, 0, 0}, true},
        {"((x - 2)^2 + y^2 + z^2) / sin(x)", {2, 0, 0}, false},
        {"((x - 2)^2 + y^2 + z^2)^0.3", {2, 0, 0}, true},
        {"((x - 2)^2 + y^2 + z^2)^-1", {2, 0, 0}, true},
        {"((x - 2)^2 + y^2 + z^2)^3", {2, 0, 0}, false},
        {"sqrt(x^2 + y^2 - z^2)", {0, 0, 0}, false},
        {"exp(-r) + exp(-r^2)", {0, 0, 0}, true},
        {"sqrt((x - 1)^2 + (z - 2)^2)", {1, NAN, 2}, false},
        {"1 / cosh(50 * (y - 0.3))^2", {NAN, 0.3, NAN}, false},
        {"tanh(3*x + 4*y - 25)", {3, 4, NAN}, false},
        {"atan(x - 2) + erfc(x - 2)", {2, NAN, NAN}, false},
        {"(z + 4)^4", {NAN, NAN, -4}, false},
        {"exp(-(x - y - 2)^2)", {2, 0, NAN}, false}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct features *features = features_of(cases[k].formula, 3);
        CHECK_THAT(features->center_count == 1 && features->centers->singular == cases[k].singular,
                   "%s", cases[k].formula);
        for (int d = 0; d < 3; d++) {
            const double found = features->centers->point[d], wanted = cases[k].point[d];
            CHECK_THAT(isnan(wanted) ? isnan(found) : fabs(found - wanted) < 1e-14, "%s",
                       cases[k].formula);
        }
    }
    CHECK_EQUAL(features_of("sin(x) * exp(y) + x", 2)->center_count, 0);
    CHECK_EQUAL(features_of("exp(-(x - 1)^2) + exp(-(x - 1.000001)^2)", 1)->center_count, 2);
}

Test(features, lists_each_interface_once_with_its_level)
{
    const struct features *features =
        features_of("2 * max(x, y^2) + if(1 + abs(x - 3) < y, 1, x > y^2) + (x < 7)", 2);
    const double point[3] = {5, 2}, levels[] = {1, 2, 1, -2};
    CHECK_EQUAL(features->interface_count, 4);
    for (int k = 0; k < 4; k++) {
        CHECK_EQUAL(interface_level(&features->interfaces[k], point), levels[k]);
        CHECK_EQUAL(features->interfaces[k].jump, k != 1);
    }
    CHECK(!features_of("min(x, 1)", 1)->interfaces->jump);
}

Test(features, finds_a_crossing_to_the_last_digit)
{
    CHECK_NEAR(interface_crossing(features_of("r < 5", 2)->interfaces, (double[3]){3},
                                  (double[3]){0, 1}, 0, 100),
               4, 2e-15);
    CHECK_NEAR(interface_crossing(features_of("exp(30 * x) < 2", 1)->interfaces, (double[3]){0},
                                  (double[3]){1}, -9, 9),
               log(2) / 30, 1e-16);
    CHECK_NEAR(interface_crossing(features_of("(x > 0.3) > 0.5", 1)->interfaces + 1, (double[3]){0},
                                  (double[3]){1}, 0, 1),
               0.3, 1e-15);
}

Test(features, leaves_to_sampling_what_exceeds_its_limits)
{
    const char *formula = "0";
    for (int k = 0; k < MAX_CENTERS + 5; k++)
        formula = text("%s + abs(x - %d)", formula, k);
    const struct features *features = features_of(formula, 1);
    CHECK(features->center_count == MAX_CENTERS && features->interface_count == MAX_INTERFACES);
}

Test(features, can_be_used_again_after_it_is_destroyed)
{
    struct features *features = features_of("abs(x - 1)", 1);
    features_destroy(features);
    CHECK(features->centers == NULL && features->interfaces == NULL);
    CHECK_OK(features_add(features, &function_of("abs(x - 2)", 1)->formula, &error));
    CHECK(features->center_count == 1 && features->interface_count == 1);
}

Test(features, take_multiples_of_a_level_as_one_interface_in_any_units_and_no_others)
{
    static const struct {
        const char *formula;
        int count;
    } cases[] = {{"(x > 1) + abs(3 * x - 3)", 1},
                 {"(x + 2*y - z > 1e-9) + (7e9 > 7e18 * (x + 2*y - z))", 1},
                 {"(x*y > 1e5) + (0.3*x*y < 3e4)", 1},
                 {"(sqrt(-5 - x) > 1) + (sqrt(-5 - x) < 1)", 1}, /* no sample has a value */
                 {"(sqrt(-5 - x) > 1) + (sqrt(-5 - x) > 2)", 2},
                 {"(sqrt(-5 - x) > 1) + (sqrt(-5 - y) > 1)", 2},
                 {"(x > 1) + (x > 1 + 1e-9)", 2},
                 {"(x > 1e-20) + (x > 2e-20)", 2},
                 {"(x > 1e20) + (x > 2e20)", 2},
                 {"(x > 1e20) + (y > 1e20)", 2},
                 {"(x > 0.377) + (y > 0.819)", 2},
                 {"(x > 1e-4) + (x + 1e-9 * z > 1e-4)", 2}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_THAT(features_of(cases[k].formula, 3)->interface_count == cases[k].count, "%s",
                   cases[k].formula);
    const struct features *two =
        features_of("exp(-(x - 1)^2) + exp(-(x - 2)^2) + 1 / abs(x - 2) + 1 / (x - 2)^2", 1);
    CHECK(two->center_count == 2 && !two->centers[0].singular && two->centers[1].singular);
}

static void counted_point(const void *calls, double t, double x[3])
{
    ++*(int *)calls;
    memcpy(x, POINT(t, 0, 0), 3 * sizeof *x);
}

/* Bisection would take 52 steps. A line takes one. At its order of 1.44 the method needs about 13,
 * and every fourth step bisects. */
Test(features, find_a_crossing_in_few_steps_where_it_is_smooth_and_surely_where_it_is_not)
{
    const struct {
        const char *formula;
        double root;
        int most_calls;
    } cases[] = {{"x > 0.25", 0.25, 3},
                 {"x^2 > 2", sqrt(2), 20},
                 {"exp(x) < 2", log(2), 20},
                 {"1e-200 * log(x + 0.1) > 0", 0.9, 20},
                 {"exp(100 * (x - 0.3)) > 1", 0.3, 64},
                 {"(x - 1.3)^9 > 0", 1.3, 4 * 54}};
    for (int k = 0; k < 2 * COUNT_OF(cases); k++) {
        int calls = 0;
        const double root = interface_crossing_on(features_of(cases[k / 2].formula, 1)->interfaces,
                                                  (struct path){counted_point, &calls}, 2 * (k % 2),
                                                  2 - 2 * (k % 2));
        CHECK_NEAR(root, cases[k / 2].root, 5e-16);
        CHECK_THAT(calls <= cases[k / 2].most_calls, "%s: %d calls", cases[k / 2].formula, calls);
    }
}
