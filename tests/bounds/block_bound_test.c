/* Single blocks, whose bounds can be worked out by hand. The diffusion is 2 unless said. */
#include "support/scenario.h"

#include "bounds/block_bound.h"

static struct counted_operator operator_of(const char *description, double level)
{
    const struct run *run =
        scenario_at(text("problem.mass = 0.25 | domain.cells = 1 | %s", description), STAGE_MESH);
    return (struct counted_operator){&run->problem->coefficients,
                                     &run->discretisation.mesh,
                                     &run->discretisation.basis.boundary,
                                     level,
                                     1,
                                     0,
                                     false};
}

static struct block_bound bound_of(struct counted_operator counted)
{
    struct partition *partition = SCRATCH(struct partition, 1);
    struct block_bound bound;
    CHECK_OK(partition_create(partition, counted.mesh, &error));
    CHECK_OK(block_bound_compute(&counted, partition, 0, &bound, NULL, &error));
    return bound;
}

static struct block_bound block_of(const char *description, double level)
{
    return bound_of(operator_of(description, level));
}

#define BOX "domain.box = 0 pi/2, 0 pi, 0 pi/4"
static const double SIDES[3] = {PI / 2, PI, PI / 4}, VOLUME = PI * PI * PI / 8;

/* Below the level by 1, Poincare's inequality takes (h / pi)^2 out of the diffusion along each
 * axis. */
Test(block_bound, pays_for_a_constant_well_out_of_the_diffusion)
{
    const struct block_bound bound = block_of(BOX " | problem.potential = 4", 5);
    CHECK(bound.split_axis == NONE && bound.diffusion == 2);
    CHECK_RATIO(bound.volume, VOLUME, 1e-14);
    CHECK_RATIO(bound.potential, -VOLUME, 1e-14);
    for (int d = 0; d < 3; d++) {
        const double spent = square(SIDES[d] / PI);
        CHECK_RATIO(bound.resistance[d], square(SIDES[d]) / (2 * (2 - spent) * VOLUME), 1e-14);
        CHECK_RATIO(bound.wall[d], 2 / bound.resistance[d], 1e-14);
        CHECK_RATIO(bound.axial_loss[d], spent, 1e-13);
        CHECK(bound.potential_loss[d] == 0 && bound.kinetic_loss[d] == 0);
    }
    CHECK_EQUAL(block_of(BOX, 1.19).split_axis, NONE);
    CHECK_EQUAL(block_of(BOX, 1.21).split_axis, 1);
    CHECK_EQUAL(block_of("domain.box = 0 1, 0 2, 0 3", 9).split_axis, 2);
}

Test(block_bound, keeps_the_diffusion_under_a_barrier_and_caps_its_height)
{
    const struct block_bound bound = block_of(BOX " | problem.potential = 6", 2);
    CHECK_RATIO(bound.potential, 4 * VOLUME, 1e-14);
    CHECK_RATIO(bound.resistance[1], PI * PI / (4 * VOLUME), 1e-14);
    CHECK(bound.axial_loss[1] == 1 && fabs(bound.axial_loss[0] - 0.5) < 1e-14);
    const struct block_bound wall = block_of(BOX " | problem.potential = 1e20", 0);
    CHECK_RATIO(wall.potential, 1e8 * 2 * (4 + 1 + 16) * VOLUME, 1e-14);
}

Test(block_bound, withholds_its_reserve_from_the_diffusion_and_from_what_lies_above_the_level)
{
    struct counted_operator counted = operator_of(BOX " | problem.potential = 6", 2);
    counted.reserve = 0.25;
    CHECK_EQUAL(bound_of(counted).diffusion, 1.5);
    CHECK_RATIO(bound_of(counted).potential, 3 * VOLUME, 1e-14);
    CHECK_NEAR(bound_of(counted).potential_loss[1], 0, 1e-14);
    counted.level = 6.5;
    CHECK_RATIO(bound_of(counted).potential, -0.5 * VOLUME, 1e-14);
}

/* On [0, h], the potential s (x - h / 2) has the mean 0, and Poincare's inequality gives the rms s
 * h / pi. The cross term is split by the waviness w = sqrt((|mean| + rms) / a) h / pi. */
Test(block_bound, takes_the_mean_of_a_slope_to_second_order)
{
    const double levels[] = {0.5, -0.5, -9}, reserves[] = {0, 0.5};
    for (int k = 0; k < 6; k++) {
        struct counted_operator counted =
            operator_of("domain.box = -pi/8 pi/8 | problem.potential = 8 * x", levels[k / 2]);
        counted.reserve = reserves[k % 2];
        const double least = -PI - counted.level, most = PI - counted.level,
                     a = 2 * (1 - counted.reserve),
                     low = fmin(least, (1 - counted.reserve) * least),
                     chord = ((1 - counted.reserve) * most - low) / (2 * PI),
                     mean = low + chord * PI, rms = 2 * chord, w = sqrt((fabs(mean) + rms) / a) / 4;
        const struct block_bound bound = bound_of(counted);
        CHECK_RATIO(bound.potential, (mean - rms * w) * PI / 4, 1e-10);
        CHECK_RATIO(bound.resistance[0], PI / 4 / (2 * (a + fmin(low - rms / w, 0) / 16)), 1e-10);
        CHECK_RATIO(
            bound.potential_loss[0],
            fabs(fmin(-counted.level, (counted.reserve - 1) * counted.level) - mean + rms * w),
            1e-10);
    }
    const struct block_bound wide = block_of("domain.box = -pi pi | problem.potential = x", -50);
    CHECK_RATIO(wide.potential, (50 - 2) * 2 * PI, 1e-10);
}

Test(block_bound, blames_each_axis_for_its_share_of_the_change)
{
    const struct block_bound slope =
        block_of("domain.box = 0 0.1, 0 0.2, 0 0.4 | problem.potential = 3 * x + y", 0);
    CHECK_RATIO(slope.potential_loss[0] / slope.potential_loss[1], 1.5, 1e-9);
    CHECK_EQUAL(slope.potential_loss[2], 0);
    const struct block_bound heavy =
        block_of("domain.box = 0 1, 0 2 | problem.mass = 0.5 / (1 + x + 1.5 * y)", 0);
    CHECK_NEAR(heavy.diffusion, 1, 1e-9);
    CHECK_NEAR(heavy.kinetic_loss[0] + heavy.kinetic_loss[1], 1 - 1 / 3.0, 1e-9);
    CHECK_RATIO(heavy.kinetic_loss[1] / heavy.kinetic_loss[0], 3, 1e-9);
    const struct block_bound step =
        block_of("domain.box = 0 0.1, 0 0.2 | problem.potential = 8 * (x > 0.03)", 0);
    const double w = sqrt((5.5 + 4) / 2) * 0.2 / PI; /* four halvings leave 11/16 beyond the jump */
    CHECK_RATIO(step.potential, (5.5 - 4 * w) * 0.02, 1e-9);
    CHECK_RATIO(step.potential_loss[0], 1 + 4 * w, 1e-9);
    CHECK_EQUAL(step.potential_loss[1], 0);
}

Test(block_bound, is_halved_across_a_thin_well_unless_the_well_itself_is_too_long)
{
    CHECK_EQUAL(block_of("domain.box = 0 1, 0 pi | problem.potential = -99 * (x > 0.9) - 0.4", 0)
                    .split_axis,
                0);
    CHECK_EQUAL(block_of("domain.box = 0 1, 0 pi | problem.potential = -99 * (x > 0.9) - 0.6", 0)
                    .split_axis,
                1);
    CHECK_EQUAL(block_of("domain.box = 0 2, 0 1 | problem.mass = 1 / (y - 0.3)^2", 0).split_axis,
                1);
}

/* With f = Z / (d - 1), the trace inequality costs a quarter of the diffusion, p, and leaves the
 * potential -(f (1 + sqrt d))^2 / p - sum 2 f / h. */
Test(block_bound, trades_a_near_nucleus_for_a_constant_and_a_quarter_of_the_diffusion)
{
    for (int dimension = 2; dimension < 4; dimension++) {
        const char *rest = dimension == 3 ? ", 0 0.1" : "", *z = dimension == 3 ? "0" : "";
        const double f = 2.0 / (dimension - 1), volume = dimension == 3 ? 1e-3 : 1e-2,
                     cusp = -square(f * (1 + sqrt(dimension))) / 0.5 -
                            2 * f * (20 + 5 + 10 * (dimension == 3));
        const struct block_bound bound = block_of(
            text("domain.box = 0 0.05, 0 0.2%s | problem.nucleus = He -0.019 0 %s", rest, z), 0);
        CHECK_RATIO(bound.potential, cusp * volume, 1e-12);
        CHECK_RATIO(bound.resistance[1], 0.04 / (2 * (1.5 + cusp * square(0.2 / PI)) * volume),
                    1e-12);
        CHECK_RATIO(bound.potential_loss[1], -cusp, 1e-12);
        CHECK_RATIO(bound.axial_loss[0], 0.25 - cusp * square(0.05 / PI), 1e-12);
        CHECK_EQUAL(bound.split_axis, NONE);
    }
    CHECK_BETWEEN(
        block_of("domain.box = 0 0.05, 0 0.2 | problem.nucleus = He -0.021 0", 0).potential,
        -2 / 0.021 * 0.01 - 1e-9, 0);
    for (int k = 0; k < 2; k++)
        CHECK_EQUAL(block_of(text("domain.box = 0 0.2, 0 0.2, 0 %g | problem.nucleus = He 0 0 0",
                                  k ? 0.26 : 0.24),
                             0)
                        .split_axis,
                    k ? 2 : NONE);
}

Test(block_bound, takes_a_coulomb_formula_for_a_nucleus_only_when_it_must_be_certain)
{
    const char *box = "domain.box = 0 0.1, 0 0.1, 0 0.1";
    struct counted_operator counted = operator_of(text("%s | problem.potential = -2 / r", box), 0);
    CHECK(bound_of(counted).split_axis != NONE);
    counted.strict = true;
    CHECK_EQUAL(bound_of(counted).split_axis, NONE);
    CHECK_RATIO(bound_of(counted).potential,
                block_of(text("%s | problem.nucleus = He 0 0 0", box), 0).potential, 1e-9);
    counted = operator_of("domain.box = 0 0.1, 0 0.1 | problem.potential = -2 / r", 0);
    counted.strict = true;
    CHECK(bound_of(counted).split_axis != NONE);
}

/* The samples lie at a quarter, a half and three quarters of the block. */
Test(block_bound, samples_a_pole_once_its_block_is_a_millionth_of_the_cell)
{
    for (int k = 0; k < 2; k++) {
        const struct counted_operator counted =
            operator_of(k ? "domain.box = 0 1 | problem.potential = 2 / x - 1 / x"
                          : "domain.box = 0 1 | problem.potential = -1 / x",
                        0);
        struct partition *partition = SCRATCH(struct partition, 1);
        CHECK_OK(partition_create(partition, counted.mesh, &error));
        for (int block = 0, depth = 0; depth < 20; block = partition->blocks[block].first_child) {
            struct block_bound bound;
            CHECK_OK(partition_split(partition, block, 1, &error));
            CHECK_OK(block_bound_compute(&counted, partition, partition->blocks[block].first_child,
                                         &bound, NULL, &error));
            depth++;
            CHECK_EQUAL(bound.split_axis, depth < 20 ? 0 : NONE);
            if (depth == 20)
                CHECK_BETWEEN(bound.potential, k ? 4 / 3.0 - 1e-6 : -4 / 3.0 - 1e-6,
                              k ? 2 : -4 / 3.0 + 1e-6);
        }
    }
}

Test(block_bound, puts_a_robin_wall_in_series_and_pays_for_one_that_attracts)
{
    const char *walls = BOX " | boundary.a.type = robin | boundary.a.where = x > 1.57 | "
                            "boundary.b.type = neumann | boundary.b.where = 1";
    const double area = VOLUME / SIDES[0];
    const struct block_bound repels = block_of(text("%s | boundary.a.alpha = 3 + y", walls), 0);
    CHECK_RATIO(1 / repels.wall[0], SIDES[0] / (4 * area) + 1 / (3 * area), 1e-12);
    CHECK(repels.wall[1] == 0 && repels.wall[2] == 0);
    const struct block_bound attracts = block_of(text("%s | boundary.a.alpha = -0.25", walls), 0);
    const double left[3] = {2 - 0.25 * SIDES[0], 2 - 0.5 / SIDES[0], 2 - 0.5 / 16 / SIDES[0]};
    for (int d = 0; d < 3; d++)
        CHECK_RATIO(attracts.resistance[d], square(SIDES[d]) / (2 * left[d] * VOLUME), 1e-12);
    CHECK_RATIO(1 / attracts.wall[0], attracts.resistance[0] - 4 / area, 1e-12);
    CHECK_EQUAL(attracts.split_axis, NONE);
    CHECK_EQUAL(block_of(text("%s | boundary.a.alpha = -0.52", walls), 0).split_axis, 0);
    CHECK_EQUAL(
        block_of(text("%s | boundary.a.alpha = -0.25 | domain.box = 0 pi/2, 0 1, 0 2*pi", walls), 0)
            .split_axis,
        2);
}

Test(block_bound, takes_the_weakest_condition_on_a_mixed_face)
{
    const struct block_bound bound =
        block_of("domain.box = 0 1, 0 2, 0 1 | boundary.a.type = robin | boundary.a.alpha = 3 | "
                 "boundary.a.where = (x < 1e-9) * ((y - 1)^2 + (z - 0.5)^2 < 0.1)",
                 0);
    CHECK_RATIO(bound.wall[0], 8 + 1 / (1 / 8.0 + 1 / 6.0), 1e-12);
    for (int d = 0; d < 3; d++)
        CHECK_RATIO(bound.potential_loss[d], 0.5, 1e-12);
}

static int flat(size_t count, const double *points, double *values, void *context)
{
    (void)points, (void)context;
    for (size_t i = 0; i < count; i++)
        values[i] = 1;
    return 0;
}

Test(block_bound, of_a_callback_needs_blocks_that_are_short_beside_the_domain)
{
    const double blocks[] = {1024, 48, 12};
    for (int k = 0; k < 6; k++) {
        const int dimension = 1 + k / 2;
        struct counted_operator counted =
            operator_of(text("domain.box = %.*s0 2", 5 * (dimension - 1), "0 1, 0 1, "), 0);
        struct coefficients *coefficients = (struct coefficients *)counted.coefficients;
        struct function *function = k % 2 ? &coefficients->diffusion : &coefficients->reaction;
        formula_destroy(&function->formula);
        CHECK_OK(function_call(function, (struct callback){flat, NULL, NULL}, dimension, &error));
        counted.length = 2 * blocks[dimension - 1];
        CHECK_EQUAL(bound_of(counted).split_axis, NONE);
        counted.length -= 0.1;
        CHECK_EQUAL(bound_of(counted).split_axis, dimension - 1);
    }
}

static struct block_bound mapped_block(int dimension, const double corners[8][3],
                                       const char *description, double level)
{
    struct counted_operator counted = operator_of(
        text("domain.box = 0 1, 0 1%s | %s", dimension == 3 ? ", 0 1" : "", description), level);
    counted.mesh->trees[0] =
        box_of_corners(dimension,
                       (const double *const[8]){corners[0], corners[1], corners[2], corners[3],
                                                corners[4], corners[5], corners[6], corners[7]},
                       SCRATCH(struct map, 1));
    return bound_of(counted);
}

/* On a rhombus with the cosine 0.6, the metric is (1, -0.6; -0.6, 1) / 0.8, whose least eigenvalue
 * is 1/2; a unit length of the chart shrinks to sqrt 0.4 at least, and grows to sqrt 1.6 at most.
 */
Test(block_bound, of_a_rhombus_pays_by_the_extremes_of_its_metric)
{
    const double rhombus[8][3] = {{0, 0}, {1, 0}, {0.6, 0.8}, {1.6, 0.8}};
    const struct block_bound bound = mapped_block(2, rhombus, "problem.potential = 0", 2);
    const double spent = 2 * 1.6 / (PI * PI);
    CHECK_RATIO(bound.volume, 0.8, 1e-13);
    CHECK_RATIO(bound.potential, -2 * 0.8, 1e-13);
    CHECK_RATIO(bound.resistance[1], 1 / (2 * 0.8 * (2 - spent)), 1e-13);
    CHECK_RATIO(bound.kinetic_loss[0], spent / 4, 1e-13);
    const char *robin = "boundary.a.type = robin | boundary.a.where = 1 | boundary.a.alpha =";
    CHECK_RATIO(2 / mapped_block(2, rhombus, text("%s 3", robin), 0).wall[0],
                1 / 3.2 + 1 / (3 * sqrt(0.8 * 0.5)), 1e-13);
    const struct block_bound attracts = mapped_block(2, rhombus, text("%s -0.01", robin), 0);
    CHECK_RATIO(2 / attracts.wall[0], attracts.resistance[0] - sqrt(0.4) / (0.01 * 0.8), 1e-13);
    const double f = 0.01 / sqrt(0.4), cusp = -square(f * (1 + sqrt(2))) * 0.8 / 0.25 - 4 * f;
    CHECK_RATIO(mapped_block(2, rhombus, "problem.nucleus = 0.01 0.5 0.5", 0).potential, 0.8 * cusp,
                1e-12);
}

/* The density of this trapezoid runs from 2/3 to 4/3 of its mean, and its centroid is at y = 2/45.
 */
Test(block_bound, of_a_trapezoid_weighs_the_potential_by_its_density)
{
    const double trapezoid[8][3] = {{-1, 0}, {1, 0}, {-0.5, 0.1}, {0.5, 0.1}};
    FOR_EACH (level, 0.003, -0.003)
        CHECK_RATIO(mapped_block(2, trapezoid, "problem.potential = 0", level).potential,
                    -level * 0.15, 1e-12);
    const double exact = 0.01 * 2 / 45 * 0.15;
    CHECK_BETWEEN(mapped_block(2, trapezoid, "problem.potential = 0.01 * y", 0).potential,
                  0.99 * exact, exact);
}

Test(block_bound, takes_a_weight_times_the_level_out_of_the_potential)
{
    FOR_EACH (level, 0.8, -3) {
        static const char *const weights[] = {"2 + 0 * x", "1 + x / 8", "1 + (y - 1)^2 / 50"};
        for (int k = 0; k < COUNT_OF(weights); k++) {
            const struct block_bound weighted = block_of(
                                         text(BOX " | problem.potential = 1 | problem.weight = %s",
                                              weights[k]),
                                         level),
                                     plain =
                                         block_of(text(BOX " | problem.potential = 1 - %g * (%s)",
                                                       level, weights[k]),
                                                  0);
            const double weight = weighted.volume / VOLUME;
            CHECK(weighted.split_axis == NONE && weight >= 1 && weight <= 2);
            CHECK_RATIO(weighted.potential, plain.potential, 1e-12);
            CHECK_RATIO(weighted.diffusion * weight, 2, 1e-12);
            for (int d = 0; d < 3; d++) {
                CHECK_RATIO(weighted.resistance[d], plain.resistance[d], 1e-12);
                CHECK_NEAR(weighted.potential_loss[d] * weight, plain.potential_loss[d], 1e-12);
                CHECK_NEAR(weighted.axial_loss[d], plain.axial_loss[d], 1e-12);
            }
        }
    }
}
