#include "support/layouts.h"

Test(potential, is_infinite_out_of_bounds_and_where_its_formula_has_no_value)
{
    struct potential well = potential_of(
        "domain.box = -1 4, -2 5 | problem.potential = sqrt(x) + y | problem.nucleus = He 1 1");
    CHECK_NEAR(potential_at(&well, POINT(4, 5)), 7 - 2.0 / 5, 1e-15);
    CHECK_NEAR(potential_at(&well, POINT(1, -2)), -1 - 2.0 / 3, 1e-15);
    CHECK_EQUAL(potential_at(&well, POINT(-0.5, 0)), INFINITY);
    CHECK_EQUAL(potential_at(&well, POINT(4.1, 0)), INFINITY);
    CHECK_EQUAL(potential_at(&well, POINT(1, -2.1)), INFINITY);
    well.nuclei = false;
    CHECK_EQUAL(potential_at(&well, POINT(4, 5)), 7);
}

Test(potential, of_a_source_is_minus_its_size_above_rounding)
{
    const struct potential source =
        potential_of("problem.equation = poisson | domain.box = -2 2 | problem.source = 3 / x");
    CHECK_EQUAL(potential_at(&source, POINT(2)), -1.5);
    CHECK_EQUAL(potential_at(&source, POINT(-1)), -3);
    CHECK_EQUAL(potential_at(&source, POINT(0)), INFINITY);
    const struct potential harmonic = potential_of("problem.equation = poisson | domain.box = 0 1, "
                                                   "0 1 | problem.exact = log((x + 1)^2 + y^2)");
    for (int k = 1; k < 10; k++)
        CHECK_EQUAL(potential_at(&harmonic, POINT(0.1 * k, 0.3)), 0);
}

Test(potential, takes_the_diffusion_beside_a_point_where_it_has_none)
{
    const struct potential rod = potential_of("problem.equation = poisson | domain.box = -9 9, -9 "
                                              "9 | problem.diffusion = abs(x + 3) * y");
    CHECK_EQUAL(potential_diffusion(&rod, POINT(-2.75, 2)), 0.5);
    CHECK_RATIO(potential_diffusion(&rod, POINT(-3, 1)), 4e-6, 1e-8);
    CHECK(isnan(potential_diffusion(&rod, POINT(1, -1))));
}

Test(potential, descends_to_a_distant_minimum_along_the_axes_that_are_free)
{
    const struct potential bowl =
        potential_of("problem.potential = (x - 1000.3)^2 + (y + 2.1)^2 + (z - 0.7)^2");
    double point[3] = {0}, held[3] = {0, 5, 0};
    CHECK(potential_descend(&bowl, NONE, 0.1, 1e-6, point));
    CHECK_NEAR(point_distance(point, POINT(1000.3, -2.1, 0.7)), 0, 1e-5);
    CHECK(potential_descend(&bowl, 1, 0.1, 1e-6, held));
    CHECK_NEAR(point_distance(held, POINT(1000.3, 5, 0.7)), 0, 1e-5);
    CHECK_EQUAL(held[1], 5);
}

/* Twenty doublings of the step pass a million. */
Test(potential, gives_up_on_a_slope_that_leads_nowhere)
{
    const struct potential slope = potential_of("problem.potential = x");
    double point[3] = {0};
    CHECK(!potential_descend(&slope, NONE, 0.5, 1e-3, point));
    CHECK_EQUAL(point[0], -0.5 * ((1 << 20) - 1));
}
