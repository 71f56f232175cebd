#include "support/layouts.h"

/* With a = 1/2, the well 0.6 |x|^3 first outweighs a / x^2 at the sample x = 1, and has half of
 * that depth one sample earlier. Its length is 1.3 times that distance. */
#define CUBIC_LENGTH (1.3 / pow(2, 0.25))

static const char *cubic(const char *x, double width)
{
    return text("0.6 * abs((%s) / %.17g)^3 / %.17g", x, width, width * width);
}

static struct site site_of(const char *description, const double point[3])
{
    const struct potential potential = potential_of(description);
    return site_at(&potential, point);
}

Test(length_scale, samples_along_the_axes_and_the_diagonal_four_times_an_octave)
{
    CHECK_EQUAL(ray_distance(0), ldexp(1, -50));
    CHECK_EQUAL(ray_distance(RAY_STEPS), ldexp(1, 50));
    CHECK_EQUAL(ray_distance(RAY_STEPS / 2 + 4), 2);
    const struct potential plane = potential_of("problem.potential = x + 10 * y + 100 * z");
    const double slopes[] = {-1, 1, -10, 10, -100, 100, -111, 111};
    for (int way = 0; way < COUNT_OF(slopes); way++)
        CHECK_EQUAL(value_along(&plane, POINT(1, 2, 3), way, 2), 321 + 2 * slopes[way]);
}

Test(length_scale, of_a_well_is_where_the_potential_outweighs_the_kinetic_energy)
{
    const struct site site = site_of(text("problem.potential = 7 + %s + %s + %s", cubic("x - 1", 4),
                                          cubic("y - 2", 2), cubic("z + 3", 8)),
                                     POINT(1, 2, -3));
    CHECK_RATIO(site.length[0], 4 * CUBIC_LENGTH, 1e-12);
    CHECK_RATIO(site.length[1], 2 * CUBIC_LENGTH, 1e-12);
    CHECK_RATIO(site.length[2], 8 * CUBIC_LENGTH, 1e-12);
    CHECK_RATIO(site_shortest(&site), 2 * CUBIC_LENGTH, 1e-12);
    CHECK_EQUAL(site.energy, 0.5 / 4);
    CHECK_EQUAL(site.minimum, 7);
    CHECK_EQUAL(site.cusp, 0);
    CHECK_EQUAL(point_distance(site.point, POINT(1, 2, -3)), 0);
}

Test(length_scale, of_a_lopsided_well_is_its_shorter_side_but_an_eighth_of_the_longer_at_least)
{
    for (int halvings = 1; halvings < 7; halvings++)
        for (int side = 0; side < 2; side++) {
            const double width = ldexp(1, -halvings);
            const struct site site = site_of(text("problem.potential = if(x %c 0, %s, %s)",
                                                  "<>"[side], cubic("x", width), cubic("x", 1)),
                                             ORIGIN);
            CHECK_RATIO(site.length[0], fmax(width, 0.125) * CUBIC_LENGTH, 1e-12);
            CHECK_RATIO(site.energy, 0.5 / square(fmax(width, 0.125)), 1e-12);
        }
}

/* exp(-t^2) is a half at t = 0.83, just before a sample; and 0.01 x^2 passes 1/2 just before 8. */
Test(length_scale, of_a_shallow_well_or_a_source_is_its_half_width)
{
    const struct site well = site_of("problem.potential = -0.01 * exp(-(16 * x)^2)", ORIGIN);
    CHECK_RATIO(well.length[0], CUBIC_LENGTH / 16, 1e-12);
    CHECK_EQUAL(well.energy, 0.5 / 64);
    const struct site source = site_of(
        "problem.equation = poisson | domain.box = -9 9 | problem.source = 1e9 * exp(-(16 * x)^2)",
        ORIGIN);
    CHECK_RATIO(source.length[0], CUBIC_LENGTH / 16, 1e-12);
    CHECK_EQUAL(source.energy, 0);
}

/* A step of 9 lets a state in by sqrt(a / 9), which is just short of the sample 1/4. */
Test(length_scale, beside_a_jump_is_the_decay_beyond_it_if_there_is_a_well)
{
    CHECK_EQUAL(
        site_of(text("problem.potential = if(x < 0, 9, %s)", cubic("x", 1)), ORIGIN).length[0],
        0.25);
    CHECK_EQUAL(site_of("problem.potential = 9 * (x < 0)", ORIGIN).length[0], INFINITY);
    CHECK_RATIO(site_of("problem.potential = 9 * (x < -0.0009)", ORIGIN).length[0], 1.3 / 1024,
                1e-12);
}

Test(length_scale, is_not_the_distance_to_a_near_wall)
{
    CHECK_RATIO(
        site_of(text("domain.box = -0.25 50 | problem.potential = %s", cubic("x", 1)), ORIGIN)
            .length[0],
        CUBIC_LENGTH, 1e-12);
    CHECK_RATIO(
        site_of(text("domain.box = -0.9 50 | problem.potential = %s", cubic("x", 1)), ORIGIN)
            .length[0],
        CUBIC_LENGTH / pow(2, 0.25), 1e-12);
    CHECK_EQUAL(site_of("domain.box = -1 1 | problem.potential = 3", ORIGIN).length[0], INFINITY);
    CHECK_EQUAL(site_of("domain.box = -1 1 | problem.potential = 3 + 1e-14 * x", ORIGIN).length[0],
                INFINITY);
}

Test(length_scale, of_valleys_along_the_axes_is_read_on_the_diagonal)
{
    const char *valleys = "problem.potential = 0.6 * abs(x * y)^1.5";
    for (int d = 0; d < 2; d++)
        CHECK_RATIO(site_of(valleys, ORIGIN).length[d], CUBIC_LENGTH, 1e-12);
    CHECK_EQUAL(site_of(valleys, ORIGIN).energy, 0.5);
    CHECK_EQUAL(site_of("problem.potential = -(x * y)^2", ORIGIN).length[0], INFINITY);
    for (int side = 0; side < 2; side++)
        CHECK_EQUAL(
            site_of(text("problem.potential = %s x^3 * y^2", side ? "-" : ""), ORIGIN).length[1],
            INFINITY);
    for (int doublings = 1; doublings < 4; doublings += 2) {
        const double width = ldexp(1, doublings);
        const struct site site =
            site_of(text("%s + %s + %s", valleys, cubic("x", width), cubic("y", width)), ORIGIN);
        CHECK_RATIO(site.length[0], (width > 4 ? 1 : width) * CUBIC_LENGTH, 1e-12);
    }
}

/* Z r passes a at the sample r = 1 for Z = 0.55. */
Test(length_scale, at_a_pole_is_that_of_its_state_and_tells_its_sign)
{
    for (int sign = -1; sign < 2; sign += 2) {
        const struct site site = site_of(
            text("domain.box = -9 9, -9 9 | problem.potential = %d * 0.55 / r", sign), ORIGIN);
        CHECK_EQUAL(site.minimum, sign * INFINITY);
        CHECK_RATIO(site.length[1], 1.3, 1e-12);
        CHECK_EQUAL(
            site_of(text("domain.box = -9 0 | problem.potential = %d / x^2", sign), ORIGIN).minimum,
            sign * INFINITY);
    }
    CHECK_EQUAL(
        site_of("domain.box = 5 9 | problem.potential = -1 / (x - 5) + 100 * (x - 5)^2", POINT(5))
            .minimum,
        -INFINITY);
    const struct potential near =
        potential_of("domain.box = -9 9, -9 9 | problem.potential = -0.55 / r");
    struct site site = site_at(&near, POINT(1e-30));
    site_measure_pole(&near, &site);
    CHECK(site.minimum == -INFINITY && site.energy == 0.5 && site.power[0] == 0);
    CHECK_RATIO(site.length[1], 1.3, 1e-12);
}

Test(length_scale, of_a_singular_source_is_half_the_box_and_comes_with_its_powers)
{
    const struct potential source =
        potential_of("problem.equation = poisson | domain.box = 1 2, -3 1, 0 6 | problem.source = "
                     "1 + abs(x - 1)^-0.4 + abs(y - 1)^-0.7 + z");
    struct site site = site_without_lengths(POINT(1 + 1e-14, 0, 3), 0);
    site_measure_pole(&source, &site);
    CHECK(site.length[0] == 0.5 && site.length[1] == 2 && site.length[2] == 3 && site.energy == 0);
    CHECK_NEAR(site.power[0], 0.4, 0.01);
    CHECK_NEAR(site.power[1] + site.power[2], 0, 1e-6);
    site = site_without_lengths(POINT(2, 1 - 1e-14, 3), 0);
    site_measure_pole(&source, &site);
    CHECK_NEAR(site.power[1], 0.7, 0.01);
}
