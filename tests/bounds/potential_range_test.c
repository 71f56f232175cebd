#include "support/scenario.h"

#include "bounds/potential_range.h"

static const struct coefficients *coefficients_of(const char *description)
{
    return &scenario_problem(text("domain.box = -9 9, -9 9, -9 9 | %s", description))->coefficients;
}

static struct region region_about(const double center[3], const double half[3])
{
    struct region region = {.blurred = 0};
    for (int d = 0; d < 3; d++)
        region.side[d] = (struct interval){center[d] - half[d], center[d] + half[d]};
    return region;
}

static struct potential_range range_of(const struct coefficients *coefficients,
                                       struct region region, double near, int halvings)
{
    return potential_range(coefficients, &region,
                           function_enclose(&coefficients->reaction, &region), near, halvings);
}

/* The mean of the potential and the rms of the rest, by a Gauss rule. */
static void integrate(const struct coefficients *coefficients, const struct region *region,
                      double *mean, double *rms)
{
    enum { N = 12 };
    struct gauss rule;
    gauss_rule(N, &rule);
    double squares = *mean = 0;
    for (int k = 0; k < N * N * N; k++) {
        const int at[3] = {k % N, k / N % N, k / N / N};
        double x[3], weight = 1, value;
        for (int d = 0; d < 3; d++) {
            x[d] = region->side[d].low + rule.point[at[d]] * interval_width(region->side[d]);
            weight *= rule.weight[at[d]];
        }
        CHECK_OK(reaction_evaluate(coefficients, 1, x, &value, &error));
        *mean += weight * value;
        squares += weight * value * value;
    }
    *rms = sqrt(squares - *mean * *mean);
}

Test(potential_range, bounds_the_mean_and_the_rms_of_nuclei_and_a_formula)
{
    const struct coefficients *coefficients =
        coefficients_of("problem.nucleus = Li 0.1 0.2 0.3 | problem.nucleus = H 5 5 5 | "
                        "problem.potential = 0.1 * sin(x - y) * z");
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        double center[3], half[3], mean, rms;
        for (int d = 0; d < 3; d++) {
            half[d] = random_between(&seed, 0.01, 1);
            center[d] = random_between(&seed, -2, 2);
        }
        center[trial % 3] = -half[trial % 3] - random_between(&seed, 0.1, 1);
        const struct region region = region_about(center, half);
        const struct potential_range range = range_of(coefficients, region, 0, 0);
        integrate(coefficients, &region, &mean, &rms);
        CHECK_BETWEEN(range.least_mean, range.enclosure.value.low - 1e-14, mean);
        CHECK(range.rms >= rms && range.charge == 0);
        CHECK_OK(reaction_evaluate(coefficients, 1, center, &mean, &error));
        CHECK_NEAR(range.center, mean, 1e-13);
    }
}

/* For half sides (1, 2, 3), the means of |y|^2 and |y|^4 are 14/3 and 1372/45. At the distance c,
 * the terms from the fourth on add up to at most <y^4> / (c^5 (1 - 14 / c^2)) in the mean, and
 * those from the second on to sqrt<y^4> / (c^3 (1 - sqrt 14 / c)) in the rms. */
Test(potential_range, of_a_far_nucleus_follows_its_multipole_series)
{
    const struct potential_range range =
        range_of(coefficients_of("problem.nucleus = He 1 1 1"),
                 region_about(POINT(5, -5, 13), POINT(1, 2, 3)), 0, 0);
    const double c = 14, fourth = 1372.0 / 45, along = (16 + 144 + 1296) / 3.0,
                 nearest = sqrt(9 + 16 + 81);
    CHECK_RATIO(range.least_mean,
                -2 * (1 / c + (3 * along / (c * c) - 14.0 / 3) / (2 * pow(c, 3)) +
                      fourth / (pow(c, 5) * (1 - 14 / (c * c)))),
                1e-13);
    CHECK_RATIO(range.rms, 2 * (sqrt(along) + sqrt(fourth) / (1 - sqrt(14) / c)) / pow(c, 3),
                1e-13);
    CHECK_RATIO(range.enclosure.value.low, -2 / nearest, 1e-14);
    CHECK_RATIO(range.enclosure.value.high, -2 / sqrt(25 + 64 + 225), 1e-14);
    CHECK_RATIO(range.enclosure.slope[1].low, -2 * 8 / pow(nearest, 3), 1e-14);
    CHECK_RATIO(range.enclosure.slope[2].high, 2 / square(nearest), 1e-14);
}

Test(potential_range, of_a_near_nucleus_is_its_plain_range_or_its_charge)
{
    const struct coefficients *coefficients = coefficients_of("problem.nucleus = He 0 0 0");
    FOR_EACH (half, 0.6, 2.6) {
        const struct region region = region_about(POINT(1.1), POINT(1, half, 0));
        const struct potential_range range = range_of(coefficients, region, 0.09, 0);
        CHECK_RATIO(range.least_mean, -20, 1e-13);
        CHECK_RATIO(range.rms, 10 - 1 / hypot(2.1, half), 1e-13);
        const struct potential_range apart = range_of(coefficients, region, 0.11, 0);
        CHECK(apart.charge == 2 && apart.least_mean == 0 && apart.rms == 0);
    }
}

/* On [1, 3], the slope of x^2 spans 4; Poincare's inequality gives 6 * 2 / pi, and the range 4. */
Test(potential_range, of_a_formula_comes_from_its_slopes_or_from_halves_at_a_jump)
{
    const struct region region = region_about(POINT(2, 0, 0), POINT(1, 1, 2));
    const struct potential_range smooth =
        range_of(coefficients_of("problem.potential = x^2"), region, 0, 3);
    CHECK_NEAR(smooth.least_mean, 4 - 4 * 2 / 8.0, 1e-13);
    CHECK_NEAR(smooth.rms, 12 / PI, 1e-13);
    CHECK_NEAR(range_of(coefficients_of("problem.potential = y + z"), region, 0, 3).rms,
               sqrt(4 + 16) / PI, 1e-13);
    for (int halvings = 0; halvings < 5; halvings++) {
        const double means[] = {0, 4, 4, 5, 5};
        const struct potential_range step =
            range_of(coefficients_of("problem.potential = 8 * (z > -0.7)"), region, 0, halvings);
        CHECK_NEAR(step.least_mean, means[halvings], 1e-13);
        CHECK_NEAR(step.rms, 4, 1e-13);
    }
}
