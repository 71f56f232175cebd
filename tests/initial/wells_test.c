#include "support/layouts.h"

static struct sites *sites_in(struct potential potential)
{
    struct sites *sites = SCRATCH(struct sites, 1);
    CHECK_OK(sites_find(sites, potential, &error));
    return sites;
}

static struct sites *sites_of(const char *description)
{
    return sites_in(potential_of(description));
}

static const struct site *site_near(const struct sites *sites, const double point[3],
                                    double distance)
{
    for (int k = 0; k < sites->count; k++)
        if (point_distance(sites->items[k].point, point) <= distance)
            return &sites->items[k];
    CHECK_THAT(false, "none of %d sites is near (%g, %g, %g)", sites->count, point[0], point[1],
               point[2]);
    return NULL;
}

Test(wells, are_the_first_eight_minima_along_each_ray)
{
    const struct sites *sites = sites_of("problem.potential = 99 * cos(2 * log(1 + abs(x - 3)))");
    CHECK_EQUAL(sites->count, 16);
    for (int k = 0; k < 16; k++) {
        const double distance = expm1(PI * (floor(k / 2.0) + 0.5));
        (void)site_near(sites, POINT(3 + (k % 2 ? distance : -distance)), 0.01 * distance);
    }
}

Test(wells, are_sought_from_the_middle_of_a_box_along_every_axis)
{
    const struct sites *sites = sites_of(
        "domain.box = 2 10, -9 -3 | problem.potential = 9 * cos(x - 6) + 9 * cos(1.5 * (y + 6))");
    CHECK_BETWEEN(sites->count, 2, 4);
    for (int k = 0; k < sites->count; k++) {
        CHECK_NEAR(fabs(sites->items[k].point[0] - 6), PI, 0.02);
        CHECK_NEAR(fabs(sites->items[k].point[1] + 6), PI / 1.5, 0.02);
    }
}

Test(wells, lie_between_planes_in_every_direction)
{
    const struct sites *sites = sites_of(
        "problem.potential = -50 * (x > 10) * (x < 11) * (y > 20) * (y < 22) * (z > -9) * (z < -8) "
        "- 50 * (x > 14) * (x < 15) * (y > 27) * (y < 28) * (z > -4) * (z < -3)");
    CHECK_EQUAL(site_near(sites, POINT(10.5, 21, -8.5), 1e-9)->minimum, -50);
    CHECK_EQUAL(site_near(sites, POINT(14.5, 27.5, -3.5), 1e-9)->minimum, -50);
    CHECK_EQUAL(sites->count, 2);
    for (int sign = -1; sign < 2; sign += 2) {
        sites = sites_of(text("constants.t = %d * x | problem.potential = -10 * (t > 1) * (t < 3) "
                              "- 50 * (t > 3) * (t < 4)",
                              sign));
        CHECK_EQUAL(site_near(sites, POINT(3.5 * sign), 1e-9)->minimum, -50);
    }
}

Test(wells, of_a_product_are_found_from_the_centres_of_its_factors)
{
    const struct sites *sites = sites_of("problem.potential = -9e4 * exp(-1e4 * (x - 17)^2) * "
                                         "exp(-1e4 * (y + 23)^2) * exp(-1e4 * (z - 31)^2)");
    CHECK_EQUAL(sites->count, 1);
    (void)site_near(sites, POINT(17, -23, 31), 1e-9);
}

Test(wells, may_be_narrow_ones_within_a_wide_one)
{
    const struct sites *sites =
        sites_of("problem.potential = -9e4 * exp(-1e4 * (x - 0.2)^2) + x^2 / 2");
    CHECK_EQUAL(sites->count, 2);
    CHECK_BETWEEN(site_near(sites, POINT(0.2), 1e-3)->length[0], 1e-3, 1e-2);
    CHECK_BETWEEN(site_near(sites, POINT(0), 1e-3)->length[0], 0.1, 2);
}

Test(wells, between_the_samples_of_a_ray_are_found_by_intervals)
{
    for (int k = 0; k < 4; k++) {
        const struct sites *sites =
            sites_of(text("constants.t = %d * %c | problem.potential = 1 + 0 * x * y - 9e4 * "
                          "exp(-(200 * (t * sqrt((x - 0)^2 + y^2) / 30 - 35))^2)",
                          k % 2 ? 1 : -1, "xy"[k / 2]));
        CHECK(sites->count >= 1);
        CHECK_NEAR(sites->items->point[k / 2], (k % 2 ? 1 : -1) * sqrt(1050), 0.01);
    }
}

Test(wells, at_a_pole_have_its_power_and_no_cusp)
{
    const struct site *site = site_near(
        sites_of(
            "problem.equation = poisson | domain.box = 0 3 | problem.source = abs(x - 1)^-0.5"),
        POINT(1), 1e-12);
    CHECK(site->length[0] == 1.5 && fabs(site->power[0] - 0.5) < 1e-6 && site->cusp == 0);
    CHECK_EQUAL(sites_of("domain.box = -1 1, -1 1 | problem.potential = -r^-1.5")->items->cusp, 0);
    CHECK_EQUAL(
        sites_of("problem.equation = poisson | domain.box = -1 1, -1 1 | problem.source = 1 / r")
            ->items->cusp,
        0);
}

Test(wells, at_a_nucleus_have_its_length_and_energy_unless_it_lies_outside)
{
    const struct sites *sites = sites_of("domain.box = -9 9, -9 9, -9 9 | problem.mass = 2 | "
                                         "problem.nucleus = Li 1 2 3 | problem.nucleus = H 0 0 10");
    CHECK_EQUAL(sites->count, 1);
    const struct site *site = site_near(sites, POINT(1, 2, 3), 0);
    CHECK(site->cusp == 6 && site->energy == 9 && site->length[2] == 1.0 / 6 &&
          site->minimum == -INFINITY);
}

static int narrow_well(size_t count, const double *points, double *values, void *center)
{
    for (size_t i = 0; i < count; i++)
        values[i] = -fmax(
            0, 99 - 99 * square(point_distance(points + 3 * i, center) / ((double *)center)[3]));
    return 0;
}

/* No axis through the middle meets these wells. */
Test(wells, of_a_callback_are_found_from_samples_in_every_part_of_the_box_and_at_many_scales)
{
    for (int k = 0; k < 24; k++) {
        const double unit = k < 8 ? 1 : (k < 16 ? 0.1 : 8);
        double center[4] = {0, 0, 0, 1.5 * unit};
        for (int d = 0; d < 3; d++)
            center[d] = (k < 8 ? 20 : 0) + (k >> d & 1 ? 6 : -6) * unit;
        struct potential potential =
            potential_of(k < 8 ? "domain.box = 10 30, 10 30, 10 30 | problem.potential = r^2"
                               : "problem.potential = r^2");
        struct coefficients *coefficients = (struct coefficients *)potential.coefficients;
        formula_destroy(&coefficients->reaction.formula);
        features_destroy(&coefficients->features);
        CHECK_OK(function_call(&coefficients->reaction,
                               (struct callback){narrow_well, NULL, center}, 3, &error));
        (void)site_near(sites_in(potential), center, 0.05 * unit);
    }
}
