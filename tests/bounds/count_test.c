/* A rod of length pi with a = 1 has the levels k^2, and the states sin kx. */
#include "support/scenario.h"

#include "algebra/dense.h"
#include "bounds/count.h"
#include "bounds/deflation.h"

static struct counted_operator operator_of(const char *description, double level)
{
    const struct run *run =
        scenario_at(text("problem.mass = 0.5 | domain.cells = 1 | %s", description), STAGE_MESH);
    return (struct counted_operator){&run->problem->coefficients,
                                     &run->discretisation.mesh,
                                     &run->discretisation.basis.boundary,
                                     level,
                                     PI,
                                     0,
                                     false};
}

struct waves {
    int count, numbers[40];
    int *samples; /* taken so far */
};

static pum_status sample_waves(const void *context, int first, int count, const double (*points)[3],
                               double *values, pum_error *own)
{
    const struct waves *waves = context;
    (void)own;
    const int states = waves->count - first;
    for (int k = 0; k < count * states; k++)
        values[k] = sqrt(2 / PI) * sin(waves->numbers[first + k % states] * points[k / states][0]);
    *waves->samples += count;
    return PUM_OK;
}

static int samples;

static struct state_count count_on_rod(struct counted_operator counted, struct waves waves,
                                       double room, double spare)
{
    double *energies = SCRATCH(double, waves.count);
    struct state_count *result = SCRATCH(struct state_count, 1);
    for (int k = 0; k < waves.count; k++)
        energies[k] = square(waves.numbers[k]);
    samples = 0;
    waves.samples = &samples;
    CHECK_OK(count_states(result, &counted,
                          &(struct known_states){waves.count, energies, sample_waves, &waves, room},
                          spare, THREADS(1), &error));
    return *result;
}

#define ROD "domain.box = 0 pi"

Test(count, finds_nothing_lacking_below_a_gap_and_needs_more_blocks_nearer_its_end)
{
    int before = 0;
    FOR_EACH (room, 2, 0.5, 0.125) {
        const struct state_count result = count_on_rod(
            operator_of(ROD, 16 - room), (struct waves){3, {1, 2, 3}, NULL}, room, 1e5);
        CHECK(result.lacking == 0 && !result.clearly && result.block_count == 0);
        /* The bound loses about (k^2 h)^2 (1/12 + 1 / pi^2), and each block was sampled on the way.
         */
        CHECK_BETWEEN(samples * sqrt(room), 16 * PI * 0.42, 16 * PI * 0.42 * 5);
        CHECK(samples > before);
        before = samples;
    }
}

Test(count, shows_where_a_missed_state_lives_and_how_it_waves)
{
    for (int missed = 1; missed < 4; missed++) {
        const struct waves waves = {2, {missed == 1 ? 2 : 1, missed == 3 ? 2 : 3}, NULL};
        const struct state_count result =
            count_on_rod(operator_of(ROD " | domain.cells = 32", 12), waves, 4, 1e5);
        CHECK(result.lacking == 1 && result.clearly);
        double weight = 0;
        int peaks = 0;
        for (const struct state_block *block = result.blocks;
             block < result.blocks + result.block_count; block++) {
            weight += block->weight;
            peaks += block->peak;
            CHECK(!block->peak || fabs(sin(missed * block->center[0])) > 0.9);
            CHECK_RATIO(block->wavenumber[0], missed, 0.15);
        }
        CHECK_NEAR(weight, 1, 1e-9);
        CHECK(peaks == 1 && result.block_count <= 32);
    }
}

Test(count, misses_none_among_many_states_though_it_first_lifts_only_the_last)
{
    FOR_EACH (missed, 2, 20, 38, 41) {
        struct waves waves = {.count = 40};
        for (int k = 1; k <= waves.count; k++)
            waves.numbers[k - 1] = k + (k >= missed);
        const struct state_count result =
            count_on_rod(operator_of(ROD " | domain.cells = 64", 1600), waves, 81, 1e5);
        CHECK_EQUAL(result.lacking, missed < 40);
        CHECK(result.clearly == (missed < 40));
    }
}

Test(count, counts_many_lacking_states_and_stops_at_the_first_that_is_clear)
{
    const struct state_count result =
        count_on_rod(operator_of(ROD, 150), (struct waves){1, {1}, NULL}, 0, 1e5);
    CHECK(result.clearly && samples == result.block_count);
    CHECK_BETWEEN(result.lacking, 11, 16);
}

Test(count, gives_up_on_a_state_just_above_the_level_that_the_spare_blocks_could_not_separate)
{
    struct counted_operator counted = operator_of(ROD " | domain.cells = 8", 4 - 1e-4);
    counted.strict = true;
    const struct state_count result =
        count_on_rod(counted, (struct waves){1, {1}, NULL}, 1e-4, 300);
    CHECK(result.lacking == 1 && !result.clearly && result.block_count < 30);
}

Test(count, that_must_be_certain_goes_by_the_number_of_states_alone)
{
    struct counted_operator counted = operator_of(ROD, 5);
    const struct waves wrong = {2, {1, 3}, NULL};
    CHECK_EQUAL(count_on_rod(counted, wrong, 4, 1e5).lacking, 1);
    counted.strict = true;
    CHECK_EQUAL(count_on_rod(counted, wrong, 4, 1e5).lacking, 0);
    counted.level = 17;
    CHECK(count_on_rod(counted, wrong, 4, 1e5).lacking >= 2);
}

/* On even blocks, halved so often along x and then y. */
static struct comparison_matrix *matrix_of(const struct counted_operator *counted, int halvings,
                                           unsigned axes)
{
    struct comparison_matrix *matrix = SCRATCH(struct comparison_matrix, 1);
    CHECK_OK(partition_create(&matrix->partition, counted->mesh, &error));
    for (int k = 0; k < halvings; k++)
        for (int block = 0, count = matrix->partition.block_count; block < count; block++)
            if (matrix->partition.blocks[block].axis == NONE)
                CHECK_OK(partition_split(&matrix->partition, block, axes, &error));
    CHECK_OK(comparison_update(matrix, counted, 1000, THREADS(1), &error));
    return matrix;
}

Test(deflation, gives_a_negative_ritz_pair_for_each_negative_eigenvalue_of_the_lifted_matrix)
{
    enum { N = 64, LIFTS = 3, WANTED = 4 };
    const struct counted_operator counted =
        operator_of(ROD " | problem.potential = 80 * (x > 2)", 70);
    const struct comparison_matrix *matrix = matrix_of(&counted, 6, 1);
    double *lifts = SCRATCH(double, N *LIFTS), *dense = SCRATCH(double, N *N),
           *vectors = SCRATCH(double, N *(WANTED + 1)), unit[N] = {0}, exact[N], values[WANTED];
    for (int k = 0; k < N * LIFTS; k++)
        lifts[k] = k % N < 41 ? 3 * sin((floor(k / (double)N) + 0.8) * (k % N) / 13.0) : 0;
    for (int j = 0; j < N; unit[j++] = 0) {
        unit[j] = 1;
        comparison_multiply(matrix, unit, dense + j * N);
        for (int k = 0; k < LIFTS; k++)
            vector_add(N, lifts[k * N + j], lifts + k * N, dense + j * N);
    }
    CHECK_OK(dense_eigenpairs(N, dense, NULL, exact, &error));
    struct deflation deflation = {
        matrix, SCRATCH(struct inertia, 1), LIFTS,
        lifts,  SCRATCH(double, N *LIFTS),  SCRATCH(double, LIFTS *(LIFTS + 1)),
        0};
    CHECK_OK(comparison_plan_factor(matrix, 1e9, THREADS(1), deflation.inertia, &error));
    int negative;
    CHECK_OK(deflation_count(&deflation, &negative, &error));
    CHECK(exact[negative - 1] < 0 && exact[negative] > 0 && negative < WANTED &&
          deflation.negative == negative + LIFTS);
    int count = negative;
    CHECK_OK(deflation_lowest(&deflation, 1, &count, values, vectors, &error));
    CHECK_EQUAL(count, negative);
    for (int k = 0; k < count; k++) {
        double quotient = 0;
        for (int j = 0; j < N; j++)
            quotient += exact[j] * square(vector_dot(N, vectors + k * N, dense + j * N));
        CHECK_BETWEEN(values[k], exact[k] - 1e-9, 0);
        CHECK_NEAR(quotient, values[k], 1e-6);
    }
    /* The last vector is smooth, and has died away within the barrier. */
    const double *last = vectors + count * N, whole = vector_dot(N, last, last);
    CHECK(whole > 0 && vector_dot(8, last + N - 8, last + N - 8) < 0.01 * whole);
    inertia_destroy(deflation.inertia);
}

/* The kinetic energy of the means of sin x sin 2y is that of the five-point stencil. */
Test(comparison, gives_the_kinetic_energy_of_a_vector_and_weighs_its_losses)
{
    enum { SIDE = 8 };
    const struct counted_operator counted =
        operator_of("domain.box = 0 pi, 0 pi | problem.mass = 0.25", 0);
    struct comparison_matrix *matrix = matrix_of(&counted, 3, 3);
    double y[SIDE * SIDE], losses[SIDE * SIDE][3], sums[3] = {0};
    for (int leaf = 0; leaf < SIDE * SIDE; leaf++) {
        const struct box box = partition_box(&matrix->partition, matrix->partition.leaves[leaf]);
        struct block_bound *own = (struct block_bound *)comparison_bound(matrix, leaf);
        double x[3];
        box_center(&box, x);
        y[leaf] = 2 * sin(x[0]) * sin(2 * x[1]) / SIDE;
        own->axial_loss[0] = 0.5;
        own->kinetic_loss[1] = 0.25;
        own->potential_loss[2] = 3;
    }
    const struct vector_energies energies = comparison_losses(matrix, y, losses);
    const double along = square(2 * sin(PI / SIDE / 2) * SIDE / PI),
                 across = square(2 * sin(PI / SIDE) * SIDE / PI);
    CHECK_RATIO(energies.slopes[0], along, 1e-12);
    CHECK_RATIO(energies.slopes[1], across, 1e-12);
    CHECK_RATIO(energies.kinetic, 2 * (along + across), 1e-12);
    for (int leaf = 0; leaf < SIDE * SIDE; leaf++)
        vector_add(3, 1, losses[leaf], sums);
    CHECK_NEAR(point_distance(sums, POINT(along, (along + across) / 2, 3)), 0, 1e-12);
    CHECK_RATIO(energies.loss, sums[0] + sums[1] + sums[2], 1e-12);
}

/* A unit square meets the two halves of another, whose means are 1 and 3. Each half has the
 * resistance 1 to the face; beyond it lies 1/2, or 1 where the wave there loses only a quarter. */
Test(comparison, charges_what_varies_along_a_hanging_face_to_the_block_that_is_too_wide)
{
    for (int large = 0; large < 2; large++) {
        const struct counted_operator counted =
            operator_of("domain.box = 0 2, 0 1 | domain.cells = 2 1", 0);
        struct comparison_matrix *matrix = matrix_of(&counted, 0, 0);
        CHECK_OK(partition_split(&matrix->partition, 1 - large, 2, &error));
        CHECK_OK(comparison_update(matrix, &counted, 1000, THREADS(1), &error));
        const double y[3] = {0, sqrt(0.5), 3 * sqrt(0.5)};
        double losses[3][3];
        FOR_EACH (share, 0.25, 1, 4) {
            matrix->bounds[large].axial_loss[0] = share;
            const struct vector_energies energies = comparison_losses(matrix, y, losses);
            CHECK_RATIO(losses[0][1], 2 / (1 + 2 * 0.5 / sqrt(fmin(share, 1))), 1e-12);
            CHECK_RATIO(energies.loss, losses[0][0] + losses[0][1], 1e-12);
        }
    }
}

/* Three narrow wells of different widths, none of whose states is known: only a short wave is. */
Test(count, shows_a_peak_in_each_well_that_holds_a_lacking_state)
{
    const struct state_count result = count_on_rod(
        operator_of(ROD " | domain.cells = 128 | problem.potential = 3000 * (abs(x - 0.6) > 0.2) * "
                        "(abs(x - 1.5) > 0.22) * (abs(x - 2.5) > 0.25)",
                    100),
        (struct waves){1, {60}, NULL}, 20, 1e5);
    CHECK(result.lacking == 3 && result.clearly);
    int peaks[3] = {0};
    for (const struct state_block *block = result.blocks;
         block < result.blocks + result.block_count; block++)
        if (block->peak) {
            const int well = (int)block->center[0];
            peaks[well]++;
            CHECK_NEAR(block->center[0], POINT(0.6, 1.5, 2.5)[well], 2 * PI / 128);
            CHECK_RATIO(block->wavenumber[0], PI / (2 * POINT(0.2, 0.22, 0.25)[well] + 0.037), 0.1);
        }
    CHECK(peaks[0] == 1 && peaks[1] == 1 && peaks[2] == 1);
}
