/* The pieces and the points that a cell's plan spends. */
#include "support/scenario.h"

static struct run *run;

static const struct planner *plan_at(const char *description, struct accuracy accuracy)
{
    run = scenario_at(text("domain.cells = 1 | %s", description), STAGE_SPACE);
    struct planner *planner = SCRATCH(struct planner, 1);
    const struct cell cell = space_cell(run->discretisation.space, 0);
    run->discretisation.integrator.setup.accuracy = accuracy;
    CHECK_OK(plan_cell(planner, &run->discretisation.integrator.setup, &cell, &error));
    double volume = 0;
    for (int k = 0; k < planner->piece_count; k++)
        volume += piece_volume(&planner->pieces[k]);
    CHECK_NEAR(volume, 1, 1e-12);
    return planner;
}

static const struct planner *plan_of(const char *description, double tolerance)
{
    return plan_at(description,
                   (struct accuracy){.plain = tolerance, .enriched = tolerance, .slack = 1});
}

static int apexes_of(const struct planner *planner)
{
    int count = 0;
    for (int k = 0; k < planner->piece_count; k++)
        count += planner->pieces[k].apex;
    return count;
}

static double narrowest_of(const struct planner *planner, int d)
{
    double least = 1;
    for (int k = 0; k < planner->piece_count; k++)
        least = fmin(least, fabs(planner->pieces[k].extent[d]));
    return least;
}

/* On [0, 1], a Gauss rule gains a factor of rho^2 a point on a function with a pole at x + iy. */
static double points_for_pole(double x, double y, double tolerance)
{
    const double half_axis = hypot(x, y) + hypot(x - 1, y);
    return ceil(log(1 / tolerance) / (2 * acosh(half_axis)));
}

Test(plan, integrates_polynomials_exactly_and_with_no_point_to_spare)
{
    for (int degree = 1; degree < 9; degree++) {
        const struct planner *planner =
            plan_of(text("domain.box = 0 1, 0 1 | problem.potential = y^%d", degree), 1e-9);
        CHECK(planner->piece_count == 1 && planner->pieces->extra[0] == 1 + degree / 2 &&
              planner->pieces->extra[1] == 1 + degree / 2);
        CHECK(planner->ceiling == INFINITY && planner->pieces->graded == 0 &&
              planner->unsettled == 0);
        planner = plan_of(
            text("domain.box = 0 1, 0 1 | problem.potential = y^%d | enrichment.a.function = x^3",
                 degree),
            1e-9);
        CHECK_EQUAL(planner->pieces->extra[1], 1 + floor((degree + 6) / 2.0));
        planner = plan_of(
            text(
                "domain.box = 0 1, 0 1, 0 1 | problem.potential = y^%d | problem.nucleus = H 0 0 0",
                degree),
            1e-2);
        CHECK_EQUAL(planner->pieces->extra[0], fmin(MAX_EXTRA, 1 + floor(3 * degree / 2.0)));
    }
}

Test(plan, gives_each_axis_the_points_that_a_nucleus_outside_calls_for)
{
    uint64_t seed = 3;
    const double sides[3] = {1, 2, 0.5};
    for (int trial = 0; trial < 40; trial++) {
        const int outside = trial % 3;
        double x[3], gap[3];
        for (int d = 0; d < 3; d++)
            x[d] = random_between(&seed, -2, 3);
        x[outside] = trial % 2 ? random_between(&seed, -4, -1.5) : random_between(&seed, 3.5, 6);
        for (int d = 0; d < 3; d++)
            gap[d] = fmax(0, fmax(-x[d], x[d] - sides[d]));
        const struct planner *planner =
            plan_at(text("domain.box = 0 1, 0 2, 0 0.5 | problem.nucleus = H %.17g %.17g %.17g",
                         x[0], x[1], x[2]),
                    (struct accuracy){.plain = 1e-11, .enriched = 1, .slack = 1000});
        CHECK_EQUAL(planner->piece_count, 1);
        for (int d = 0; d < 3; d++)
            CHECK_EQUAL(planner->pieces->extra[d],
                        points_for_pole(x[d] / sides[d],
                                        hypot(gap[(d + 1) % 3], gap[(d + 2) % 3]) / sides[d],
                                        1e-8));
    }
    const char *near = "domain.box = 0 1, 0 1 | problem.nucleus = H 0.5 -0.1";
    CHECK_EQUAL(plan_at(near, (struct accuracy){.plain = 1e-2, .slack = 1000})->piece_count, 2);
    CHECK_EQUAL(plan_at(near, (struct accuracy){.plain = 0.1, .slack = 1000})->pieces->extra[0],
                points_for_pole(0.5, 0.1, 0.1));
}

Test(plan, cuts_through_a_nucleus_and_makes_it_the_apex_of_near_cubes)
{
    for (int within = 0; within < 8; within++) {
        const double x[3] = {within & 1 ? 0.5 : 0, within & 2 ? 0.4 : 1,
                             within & 4 ? 0.6 : 1 + 1e-13};
        const struct planner *planner =
            plan_of(text("domain.box = 0 1, 0 1, 0 1 | problem.nucleus = H %.17g %.17g %.17g", x[0],
                         x[1], x[2]),
                    1e-5);
        CHECK(planner->piece_count == 1 << __builtin_popcount((unsigned)within) &&
              apexes_of(planner) == planner->piece_count);
        for (const struct piece *piece = planner->pieces;
             piece < planner->pieces + planner->piece_count; piece++) {
            const double *e = piece->extent,
                         ratio = fmin(fabs(e[0]), fmin(fabs(e[1]), fabs(e[2]))) /
                                 fmax(fabs(e[0]), fmax(fabs(e[1]), fabs(e[2])));
            CHECK_NEAR(point_distance(piece->origin, x), 0, 1e-12);
            CHECK(piece->extra[0] == 1 && piece->extra[1] == piece->extra[2]);
            CHECK_EQUAL(
                piece->extra[1],
                points_for_pole(0, ratio, 1e-5 * point_length(e) / sqrt(3) / piece_volume(piece)));
        }
    }
    const struct planner *needle =
        plan_of("domain.box = 0 2, 0 200, 0 2.8 | problem.nucleus = H 0 200 0", 1e-6);
    CHECK_EQUAL(apexes_of(needle), 1);
    for (const struct piece *piece = needle->pieces; piece < needle->pieces + needle->piece_count;
         piece++)
        CHECK(!piece->apex || point_distance(piece->extent, POINT(1, -0.01, 1)) < 1e-12);
    CHECK_BETWEEN(needle->piece_count, 3, 6);
}

Test(plan, parts_nuclei_at_two_corners_and_needs_no_apex_on_a_line)
{
    const struct planner *pair =
        plan_of("domain.box = 0 1, 0 1 | problem.nucleus = H 0 0 | problem.nucleus = H 1 1", 1e-6);
    CHECK(pair->piece_count == 4 && apexes_of(pair) == 2);
    CHECK_EQUAL(
        plan_of("domain.box = 0 1, 0 1 | problem.nucleus = H 0 0 | problem.potential = r", 1e-6)
            ->piece_count,
        1);
    const struct planner *line = plan_of("domain.box = -1 3 | problem.potential = r", 1e-9);
    CHECK(line->piece_count == 2 && apexes_of(line) == 0 && line->pieces->extent[0] == 0.25 &&
          line->pieces->extra[0] == 2);
    const struct planner *enriched = plan_of(
        "domain.box = 0 1, 0 1 | enrichment.a.function = exp(-r) | enrichment.a.center = 0.5 1",
        1e-4);
    CHECK(enriched->piece_count == 2 && apexes_of(enriched) == 2);
}

Test(plan, cuts_through_a_peak_in_the_cell_or_just_beside_it)
{
    const double centers[][2] = {{0.3, 0.6}, {0.3, 1.04}, {0.3, 1.06}, {0, 1}, {-0.04, 0.25}};
    const int pieces[] = {4, 2, 1, 1, 2};
    for (int k = 0; k < COUNT_OF(pieces); k++) {
        const struct planner *planner = plan_of(
            text("domain.box = 0 1, 0 1 | problem.potential = exp(-(x - %g)^2 - (y - %g)^2)",
                 centers[k][0], centers[k][1]),
            1e-6);
        CHECK_EQUAL(planner->piece_count, pieces[k]);
        CHECK(k > 1 || fabs(planner->pieces->extent[0] - 0.3) < 1e-15);
    }
}

Test(plan, halves_only_the_axis_that_needs_it)
{
    for (int d = 0; d < 3; d++) {
        const struct planner *planner = plan_of(
            text("domain.box = 0 1, 0 1, 0 1 | problem.potential = sin(40 * %c)", "xyz"[d]), 1e-9);
        CHECK_BETWEEN(planner->piece_count, 4, 16);
        CHECK_EQUAL(narrowest_of(planner, d), 1.0 / planner->piece_count);
    }
}

/* The least kinetic energy is above a / volume^(2/d), which is 1/32 here. */
Test(plan, weighs_a_potential_against_the_kinetic_energy_and_a_source_against_its_mean)
{
    const char *box = "domain.box = 0 2, 0 4, 0 8";
    (void)plan_of(text("%s | problem.potential = exp(x) | problem.mass = 1 + 0 * sin(x)", box),
                  1e-3);
    const struct quadrature_setup *setup = &run->discretisation.integrator.setup;
    CHECK(setup->integrand_count == 2 && setup->integrands[0].scale[0] == 0 &&
          !setup->integrands[1].integrable && setup->integrands[1].scale[1] == 0);
    CHECK_RATIO(setup->integrands[1].scale[0], 1 / 32.0, 1e-12);
    (void)plan_of(text("%s | problem.equation = poisson | problem.diffusion = 8 | problem.exact = "
                       "3 + 0 * sin(x) | problem.source = -5 + 0 * sin(x)",
                       box),
                  1e-3);
    setup = &run->discretisation.integrator.setup;
    CHECK_RATIO(setup->integrands[0].scale[0], 3, 1e-12);
    CHECK_RATIO(setup->integrands[1].scale[0], 5 + 3 * 8 / 16.0, 1e-12);
}

Test(plan, cuts_a_core_off_far_above_the_kinetic_energy_and_the_least_potential)
{
    CHECK_RATIO(plan_of("domain.box = 1 3, 0 4 | problem.potential = exp(x)", 1e-3)->ceiling,
                1e10 * 0.5 / 4 + 1e3 * exp(1), 1e-9);
    CHECK_RATIO(
        plan_of("domain.box = 1 3, 0 4 | problem.potential = -1e12 * exp(x)", 1e-3)->ceiling,
        1e15 * exp(3), 1e-5);
    CHECK_EQUAL(
        plan_of("domain.box = 1 3 | problem.equation = poisson | problem.reaction = exp(x)", 1e-3)
            ->ceiling,
        INFINITY);
}

Test(plan, grades_towards_a_power_after_eight_halvings_in_vain_or_at_its_narrowest)
{
    const struct planner *pole = plan_of(
        "problem.equation = poisson | domain.box = 0 1, 0 1 | problem.source = y^-1.5", 1e-9);
    CHECK(narrowest_of(pole, 1) == ldexp(1, -8) && narrowest_of(pole, 0) == 1 &&
          pole->unsettled == 0);
    for (const struct piece *piece = pole->pieces; piece < pole->pieces + pole->piece_count;
         piece++)
        CHECK_EQUAL(piece->graded, piece->origin[1] == 0 ? 2 : 0);
    CHECK_BETWEEN(
        narrowest_of(
            plan_of("problem.equation = poisson | domain.box = 0 1 | problem.source = log(x)",
                    1e-14),
            0),
        0.5e-10, 1e-10);
    CHECK_BETWEEN(
        narrowest_of(
            plan_of(
                "problem.equation = poisson | domain.box = 200 202 | problem.source = log(x - 200)",
                1e-14),
            0),
        0.5e-8, 1e-8);
    const struct planner *slanted = plan_of("problem.equation = poisson | domain.box = 0 1, 0 1 | "
                                            "problem.source = abs(y - 0.1 * x - 0.4)^-0.5",
                                            1e-6);
    CHECK(slanted->pieces->graded == 2 && slanted->pieces->order[0] == 1);
}

Test(plan, takes_a_slanted_plane_whole_with_more_points_for_more_digits)
{
    for (int digits = 3; digits < 15; digits += 2) {
        const struct planner *planner =
            plan_of("domain.box = 0 1, 0 1, 0 1 | problem.potential = 0.2 * x + 0.1 * y + z < 0.7",
                    0.99 * pow(10, -digits));
        CHECK(planner->piece_count == 1 && planner->pieces->interfaces == 1 &&
              planner->pieces->order[0] == 2 && planner->pieces->graded == 0);
        for (int d = 0; d < 3; d++)
            CHECK_EQUAL(planner->pieces->extra[d], 2 + floor(0.6 * digits));
    }
}

/* Where two cross, a rule errs by 1e-4 of the piece; and by 1e-3 where one is no graph. */
Test(plan, halves_around_a_crossing_or_a_fold_until_its_error_is_small_enough)
{
    for (int levels = 0; levels < 6; levels++) {
        const double share = 1.1 * ldexp(1, -2 * levels);
        CHECK_EQUAL(narrowest_of(plan_of("domain.box = 0 1, 0 1 | problem.potential = (x + y < 0.6 "
                                         "+ pi / 100) * (x - y < 0.1 * e)",
                                         1e-4 * share),
                                 0),
                    ldexp(1, -levels));
        CHECK_EQUAL(narrowest_of(plan_of("domain.box = 0 1, 0 1 | problem.potential = sin(x + y - "
                                         "0.6) * sin(x - y - 0.1 * e) < 0",
                                         1e-3 * share),
                                 1),
                    ldexp(1, -levels));
    }
}

static int disc(size_t count, const double *points, double *values, void *context)
{
    (void)context;
    for (size_t i = 0; i < count; i++)
        values[i] = 1 + (point_length(points + 3 * i) < 0.77);
    return 0;
}

Test(plan, spends_a_bounded_number_of_pieces_on_what_it_cannot_resolve_and_says_so)
{
    const struct planner *waves =
        plan_of("domain.box = 0 1, 0 1 | problem.potential = sin(3000 * x) * sin(3000 * y)", 1e-9);
    CHECK_BETWEEN(waves->piece_count, 3072, 3080);
    CHECK_BETWEEN(waves->unsettled, 0.1, 1);

    struct planner *planner =
        (struct planner *)plan_of("domain.box = 0 1, 0 1 | problem.potential = sin(x)", 1e-9);
    struct function *callback = SCRATCH(struct function, 1);
    const struct cell cell = space_cell(run->discretisation.space, 0);
    CHECK_OK(function_call(callback, (struct callback){disc, NULL, NULL}, 2, &error));
    run->discretisation.integrator.setup.integrands[0] =
        (struct integrand){.function = callback, .piecewise = true, .ceiling = INFINITY};
    CHECK_OK(plan_cell(planner, &run->discretisation.integrator.setup, &cell, &error));
    CHECK_BETWEEN(planner->piece_count, 150, 200);
    double rough = 0;
    for (const struct piece *piece = planner->pieces;
         piece < planner->pieces + planner->piece_count; piece++) {
        CHECK(piece->extra[0] == 2 || piece->extra[0] == 4);
        rough += piece->extra[0] + piece->extra[1] > 4 ? piece_volume(piece) : 0;
    }
    CHECK(rough > 0 && rough == planner->unsettled);

    waves = plan_of("domain.box = 0 1, 0 1 | problem.potential = sin(900 * x) * sin(900 * y) < 0",
                    1e-14);
    CHECK_BETWEEN(waves->piece_count, 1000, 3080);
    CHECK_BETWEEN(waves->unsettled, 0.01, 0.1 + 1e-12);
}

Test(plan, relaxes_the_accuracy_of_an_enrichment_but_never_beyond_three_digits)
{
    const char *enriched = "domain.box = 0 1 | enrichment.a.function = exp(3 * x)";
    const double pairs[][3] = {{1e-12, 1e4, 1e-8}, {1e-5, 1e4, 1e-3}, {1e-2, 1e4, 1e-2}};
    int before = MAX_EXTRA + 1;
    for (int k = 0; k < COUNT_OF(pairs); k++) {
        const int extra =
            plan_at(enriched,
                    (struct accuracy){.plain = 1, .enriched = pairs[k][0], .slack = pairs[k][1]})
                ->pieces->extra[0];
        CHECK(extra == plan_of(enriched, pairs[k][2])->pieces->extra[0] && extra < before);
        before = extra;
    }
}

Test(plan, weighs_an_energy_density_against_its_whole_integral)
{
    const struct function *density = function_of("exp(-x)", 1);
    const char *cell = "domain.box = 0 4";
    const int extra = plan_at(cell, (struct accuracy){1e-10, 1, 1, density, 1e4})->pieces->extra[0];
    CHECK_EQUAL(extra, plan_at(cell, (struct accuracy){1e-6, 1, 1, density, 0})->pieces->extra[0]);
    CHECK(extra < plan_at(cell, (struct accuracy){1e-10, 1, 1, density, 0})->pieces->extra[0]);
}

static struct piece first_piece_on(const double x[4][3], const char *description)
{
    struct planner *planner =
        (struct planner *)plan_of(text("domain.box = 0 1, 0 1 | %s", description), 1e-6);
    struct cell cell = space_cell(run->discretisation.space, 0);
    cell.box =
        box_of_corners(2, (const double *const[8]){x[0], x[1], x[2], x[3]}, SCRATCH(struct map, 1));
    CHECK_OK(plan_cell(planner, &run->discretisation.integrator.setup, &cell, &error));
    CHECK_EQUAL(planner->piece_count, 1);
    return *planner->pieces;
}

/* This rhombus has the condition number 2, and its axes the cosine 0.6. The first nucleus is 0.8
 * from the line of the nearest side, and its foot is taken at the worst place, the middle. */
Test(plan, allows_for_the_slant_of_a_cell)
{
    const double rhombus[4][3] = {{0, 0}, {1, 0}, {0.6, 0.8}, {1.6, 0.8}};
    for (int degree = 2; degree < 6; degree++)
        CHECK_EQUAL(first_piece_on(rhombus, text("problem.potential = x^%d", degree)).extra[0],
                    degree + 1);
    CHECK_EQUAL(first_piece_on(rhombus, "problem.nucleus = H -0.1 -0.8").extra[0],
                points_for_pole(0.5, 0.8, 1e-6 * sqrt(2 / 3.2)));
    CHECK_EQUAL(first_piece_on(rhombus, "problem.nucleus = H 0 0").extra[1],
                points_for_pole(0.6, 0.8, 1e-6 * sqrt(2 / 3.2)));
}
