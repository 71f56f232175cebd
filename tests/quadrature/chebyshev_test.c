#include "support/scenario.h"

#include "quadrature/chebyshev.h"
#include "quadrature/hidden_feature.h"

static const struct box CELL = {{1, 2, 3}, {2, 4, 8}, .map = NULL};
static const struct piece WHOLE = {.extent = {1, 1, 1}};

/* In s, t and u, the cell is the cube from -1 to 1. */
static struct integrand integrand_of(const char *formula, double tolerance)
{
    const struct problem *problem =
        scenario_problem(text("domain.box = 0 1, 0 1, 0 1 | constants.s = x - 2 | constants.t = (y "
                              "- 4) / 2 | constants.u = (z - 7) / 4 | problem.potential = %s",
                              formula));
    return (struct integrand){
        .function = &problem->coefficients.reaction, .tolerance = tolerance, .ceiling = INFINITY};
}

static struct demand demand_on(struct box cell, struct piece piece, struct integrand *integrand)
{
    struct chebyshev chebyshev;
    struct demand demand = {.deficit = 0};
    chebyshev_initialise(&chebyshev);
    CHECK_OK(chebyshev_test(&chebyshev, &(struct coefficients){.dimension = 3}, &cell, &piece,
                            integrand, &demand, &error));
    return demand;
}

static struct demand demand_of(const char *formula, double tolerance)
{
    struct integrand integrand = integrand_of(formula, tolerance);
    return demand_on(CELL, WHOLE, &integrand);
}

static const char *term(double size, int degree, char axis)
{
    return text("%g * cos(%d * acos(%c))", size, degree, axis);
}

/* Gauss rules with 2 and with 3 further points miss the terms from 4 and from 6 on. */
Test(chebyshev, asks_each_axis_for_the_points_that_its_own_terms_need)
{
    for (int d = 0; d < 3; d++)
        for (int degree = 3; degree < 8; degree++)
            for (int above = 0; above < 2; above++) {
                const struct demand demand = demand_of(
                    text("5 + %s", term(above ? 5.5e-6 : 4.5e-6, degree, "stu"[d])), 1e-6);
                const int needed = !above || degree < 4 ? 2 : (degree < 6 ? 3 : 3 + MAX_EXTRA);
                for (int e = 0; e < 3; e++)
                    CHECK_EQUAL(demand.extra[e], e == d ? needed : 2);
                CHECK_NEAR(demand.deficit, needed > MAX_EXTRA ? 1.1 / 0.951 : 0, 0.03);
                CHECK(!demand.rough);
            }
}

Test(chebyshev, carries_the_decay_on_and_distrusts_a_sudden_one_across_a_jump)
{
    const char *decaying = text("1 + %s + %s", term(1e-2, 5, 't'), term(1e-3, 6, 't'));
    for (int digits = 3; digits < 11; digits++) {
        const struct demand demand = demand_of(decaying, 0.3 * pow(10, -digits));
        CHECK_EQUAL(demand.extra[1], digits + 1);
        CHECK_EQUAL(demand.deficit > 0, digits + 1 > MAX_EXTRA);
    }
    CHECK_EQUAL(
        demand_of(text("1 + %s + %s", term(1e-2, 4, 's'), term(0.4e-2, 7, 's')), 1e-3).extra[0], 5);
    CHECK_EQUAL(
        demand_of(text("1 + %s + %s", term(1e-2, 4, 's'), term(0.6e-2, 7, 's')), 1e-3).extra[0],
        3 + MAX_EXTRA);
    struct integrand jumping =
        integrand_of(text("7 + %s + %s", term(0.7, 5, 'u'), term(7e-6, 6, 'u')), 3e-11);
    CHECK_EQUAL(demand_on(CELL, WHOLE, &jumping).extra[2], 4);
    jumping.piecewise = true;
    CHECK(demand_on(CELL, WHOLE, &jumping).extra[2] == 6 &&
          !demand_on(CELL, WHOLE, &jumping).rough);
    jumping = integrand_of("s > 0.1", 1e-6);
    jumping.piecewise = true;
    CHECK(demand_on(CELL, WHOLE, &jumping).rough);
}

Test(chebyshev, weighs_a_piece_against_the_whole_cell)
{
    const struct piece corner = {{0.5, 0.75, 0}, {0.5, 0.25, 0.125}, .apex = false};
    struct integrand integrand =
        integrand_of(text("2 + %s", "1e-3 * cos(4 * acos(4 * t - 3))"), 1e-6);
    integrand.squared = true;
    CHECK_EQUAL(demand_on(CELL, corner, &integrand).extra[1], 3);
    CHECK_EQUAL(integrand.scale[0], 0);
    integrand.integrable = true;
    (void)demand_on(CELL, corner, &integrand);
    CHECK_RATIO(integrand.scale[0], 2.0 / 64, 0.06);
    CHECK_RATIO(integrand.scale[1], 4.0 / 64, 0.06);
    for (int k = 0; k < 4; k++) { /* the term is 1e-3 in the function, and 4e-3 in its square */
        integrand.scale[0] = (k == 0 ? 900 : 1100) / 64.0;
        integrand.scale[1] = (k == 1 ? 3600 : 4400) / 64.0;
        CHECK_EQUAL(demand_on(CELL, corner, &integrand).extra[1], k < 2 ? 3 : 2);
    }
    integrand = integrand_of("3 + s", 1e-6);
    (void)demand_on(CELL, WHOLE, &integrand);
    CHECK_RATIO(integrand.scale[0], 3, 0.06);
}

Test(chebyshev, does_not_chase_rounding_underflow_or_what_lies_above_a_ceiling)
{
    const char *easy[] = {"1 + s^3 * t^3 * u^3", "1e-295 * exp(9 * s)",
                          "(1e9 + sin(s)) - 1e9 - sin(s)", "sin(1e-9 * x)"};
    for (int k = 0; k < COUNT_OF(easy); k++)
        CHECK_EQUAL(demand_of(easy[k], 1e-30).extra[0], 2);
    struct integrand high = integrand_of("9 + exp(9 * s)", 1e-9);
    high.ceiling = 9;
    CHECK_EQUAL(demand_on(CELL, WHOLE, &high).extra[0], 2);
}

Test(chebyshev, sees_a_jump_just_inside_an_edge_but_none_on_it)
{
    for (int side = -1; side < 2; side += 2) {
        CHECK_EQUAL(demand_of(text("1 + (%d * t >= 1)", side), 1e-6).extra[1], 2);
        CHECK(demand_of(text("1 + (%d * t >= 1 - 1e-9)", side), 1e-6).extra[1] > MAX_EXTRA);
        struct integrand far =
            integrand_of(text("1 + (%d * (x - 1e9 - 1) >= 1 - 1e-6)", side), 1e-6);
        CHECK_EQUAL(demand_on((struct box){{1e9}, {2, 1, 1}, .map = NULL}, WHOLE, &far).extra[0],
                    2);
        far = integrand_of(text("1 + (%d * (x - 1e9 - 1) >= 1 - 1e-4)", side), 1e-6);
        CHECK(demand_on((struct box){{1e9}, {2, 1, 1}, .map = NULL}, WHOLE, &far).extra[0] >
              MAX_EXTRA);
    }
}

Test(chebyshev, lets_the_shape_functions_cancel_a_pole_on_a_wall)
{
    for (int face = 0; face < 6; face++) {
        struct integrand pole =
            integrand_of(text("1 / (%c - %d)^2", "stu"[face / 2], 2 * (face % 2) - 1), 1e-9);
        CHECK(demand_on(CELL, WHOLE, &pole).extra[face / 2] > MAX_EXTRA);
        pole.walls = 1 << face;
        CHECK(demand_on(CELL, WHOLE, &pole).extra[face / 2] == 2);
        struct integrand smooth = integrand_of(text("9 + %c^3", "stu"[face / 2]), 1e-9);
        smooth.walls = 1 << face;
        CHECK(demand_on(CELL, WHOLE, &smooth).extra[face / 2] == 2);
    }
}

/* Along the rays of a pyramid, r / r is constant. Only the angles need points. */
Test(chebyshev, at_an_apex_sees_the_radius_and_the_angles_of_every_pyramid)
{
    const struct piece apex = {{1, 0.5, 0}, {-0.5, 0.25, 0.125}, .apex = true};
    const char *r = "sqrt((x - 3)^2 + (y - 4)^2 + (z - 3)^2)";
    struct integrand coulomb = integrand_of(text("1 / %s", r), 1e-8),
                     screened = integrand_of(text("exp(-%s) / %s", r, r), 1e-8);
    const struct demand bare = demand_on(CELL, apex, &coulomb);
    CHECK(bare.extra[0] == 2 && bare.extra[1] == bare.extra[2]);
    CHECK_BETWEEN(bare.extra[1], 5, 8);
    CHECK_BETWEEN(demand_on(CELL, apex, &screened).extra[0], 4, 6);
    const char *inside[] = {"3 - x > 2 * max(y - 4, z - 3)", "y - 4 > 2 * max(3 - x, z - 3)",
                            "z - 3 > 2 * max(y - 4, 3 - x)"};
    for (int d = 0; d < 3; d++) {
        struct integrand cone = integrand_of(inside[d], 1e-8);
        CHECK(demand_on(CELL, apex, &cone).extra[1] > MAX_EXTRA &&
              demand_on(CELL, apex, &cone).extra[0] == 2);
    }
}

Test(chebyshev, finds_a_peak_between_its_samples_along_its_own_axis)
{
    for (int d = 0; d < 3; d++) {
        const struct demand demand = demand_of(text("1 + (abs(%c - 0.01) < 1e-4)", "stu"[d]), 1e-6);
        CHECK(demand.extra[d] == MAX_EXTRA + 1 && demand.extra[(d + 1) % 3] == 2 &&
              demand.deficit == INFINITY);
        CHECK_EQUAL(demand_of(text("1 + 1e-7 * (abs(%c - 0.01) < 1e-4)", "stu"[d]), 1e-6).deficit,
                    0);
    }
    const struct function *spike = integrand_of("s + 3.5 * (abs(s) < 0.01)", 0).function,
                          *dip = integrand_of("s - 3.5 * (abs(s) < 0.01)", 0).function;
    for (int k = 0; k < 2; k++) {
        CHECK_EQUAL(hidden_feature_axis(k ? spike : dip, &CELL, (struct interval){-1, 1}, 0), 0);
        CHECK_EQUAL(hidden_feature_axis(k ? spike : dip, &CELL, (struct interval){-1.3, 1.3}, 0),
                    -1);
    }
}

Test(chebyshev, tests_the_metric_of_a_tapering_cell_along_its_taper)
{
    FOR_EACH (top, 0.1, 0.55, 1) {
        const double x[8][3] = {{0, 0, 0}, {1, 0, 0},   {0, 1, 0}, {1, 1, 0},
                                {0, 0, 1}, {top, 0, 1}, {0, 1, 1}, {top, 1, 1}};
        double shifted[8][3];
        for (int c = 0; c < 8; c++)
            memcpy(shifted[c], POINT_ALONG(x[c], x[c][2], POINT(0, 0.3)), sizeof *shifted);
        const struct box cell =
            box_of_corners(3,
                           (const double *const[8]){shifted[0], shifted[1], shifted[2], shifted[3],
                                                    shifted[4], shifted[5], shifted[6], shifted[7]},
                           SCRATCH(struct map, 1));
        const struct demand demand =
            demand_on(cell, WHOLE,
                      &(struct integrand){.metric = true, .tolerance = 1e-8, .ceiling = INFINITY});
        /* The pole of the metric lies at (1 + top) / (1 - top), and its terms fall by rho. */
        const double pole = (1 + top) / (1 - top), rho = pole + sqrt(pole * pole - 1);
        CHECK(demand.extra[0] == 2 && demand.extra[1] == 2);
        CHECK_NEAR(demand.extra[2], top < 0.99 ? fmin(log(1e8) / log(rho) / 2, 13) + 0.5 : 2, 0.8);
    }
}

Test(chebyshev, gives_the_mean_size_over_a_mesh_and_the_box_of_a_piece)
{
    const struct run *run =
        scenario_at("domain.box = -1 3, 0 1 | problem.potential = x", STAGE_MESH);
    double mean = 9;
    CHECK_OK(mean_over_mesh(&run->problem->coefficients, &run->problem->coefficients.reaction,
                            &run->discretisation.mesh, &mean, &error));
    CHECK_NEAR(mean, 1.25, 0.1);
    const struct box box =
        piece_box(&CELL, &(struct piece){{0.5, 0.25, 0}, {0.5, 0.5, 1}, .apex = false}, 0.125);
    CHECK(point_distance(box.origin, POINT(2.125, 3.25, 4)) == 0 &&
          point_distance(box.size, POINT(0.75, 1.5, 6)) == 0);
}
