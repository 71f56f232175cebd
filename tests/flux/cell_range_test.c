#include "flux/cell_range.h"
#include "support/scenario.h"

static void check_metric(const struct box *box, int dimension, const struct cell_range *range,
                         uint64_t *seed)
{
    double t[3], slope[3] = {0}, gradient[3] = {0};
    for (int d = 0; d < 3; d++) {
        t[d] = random_below(seed, 2) ? random_below(seed, 2) : random_uniform(seed);
        slope[d] = d < dimension ? random_between(seed, -1, 1) : 0;
    }
    const struct slopes_of_map slopes = box_slopes(box, t);
    const double volume = slopes.density * box_volume(box, dimension);
    struct interval form = interval_of(0);
    for (int d = 0; d < dimension; d++) {
        for (int e = 0; e < 3; e++)
            gradient[e] += slope[d] / box->size[d] * slopes.inverse[d][e];
        form = interval_add(form, interval_scale(range->stretch[d], square(slope[d])));
        const struct interval area = cell_range_area(range, d);
        CHECK_BETWEEN(volume * point_length(slopes.inverse[d]) / box->size[d],
                      area.low * (1 - 1e-12), area.high * (1 + 1e-12));
    }
    CHECK_BETWEEN(volume, range->volume.low * (1 - 1e-12), range->volume.high * (1 + 1e-12));
    CHECK_BETWEEN(volume * point_dot(gradient, gradient), form.low * (1 - 1e-12),
                  form.high * (1 + 1e-12));
}

Test(cell_range, holds_the_metric_of_a_distorted_cell)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        const int dimension = 2 + trial % 2;
        const double wobble = trial < 20 ? 0.002 : 0.15;
        const struct coefficients coefficients = {dimension, *function_of("1", dimension),
                                                  .reaction = *function_of("0", dimension)};
        double points[8][3] = {{0}};
        const double *corners[8];
        for (int c = 0; c < 8; c++) {
            for (int d = 0; d < dimension; d++)
                points[c][d] =
                    (1 + d / 2.0) * (c >> d & 1) + random_between(&seed, -wobble, wobble);
            corners[c] = points[c];
        }
        struct map map;
        const struct box box = box_of_corners(dimension, corners, &map);
        const struct cell_range range = cell_range_of(&coefficients, &box);
        CHECK(cell_range_is_positive(&range));
        for (int k = 0; k < 100; k++)
            check_metric(&box, dimension, &range, &seed);
        for (int d = 0; trial < 20 && d < dimension; d++) {
            const double plain = box_volume(&box, dimension) / square(box.size[d]);
            CHECK_BETWEEN(range.stretch[d].low / plain, 0.95, 1.05);
            CHECK_BETWEEN(range.stretch[d].high / plain, 0.95, 1.05 * dimension);
        }
    }
}

Test(cell_range, is_tightened_where_intervals_lose_a_sign_and_knows_a_jump)
{
    const struct box box = {{-1}, {2}, .map = NULL};
    struct coefficients coefficients = {1, *function_of("0.5 + x*x", 1),
                                        .reaction = *function_of("0.1 + x - x", 1)};
    struct cell_range range = cell_range_of(&coefficients, &box);
    CHECK_BETWEEN(range.diffusion.low, 0.45, 0.5);
    CHECK_BETWEEN(range.reaction.low, 0, 0.1);
    CHECK(isnan(range.frozen_diffusion));
    coefficients.diffusion = *function_of("if(x < 0.5, 2, 3)", 1);
    CHECK_EQUAL(cell_range_of(&coefficients, &box).frozen_diffusion, 2);
    CHECK(function_is_bounded(function_of("1 / (0.5 + x*x)", 1), &box));
    CHECK(!function_is_bounded(function_of("1 / sqrt(1 - x)", 1), &box));
}

/* The bulge is gentle, so that the ranges must be close too. */
Test(cell_range, holds_the_metric_of_a_curved_cell_and_of_a_function_on_its_faces)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 24; trial++) {
        const int dimension = 2 + trial % 2;
        const struct coefficients coefficients = {dimension, *function_of("1", dimension),
                                                  .reaction = *function_of("0", dimension)};
        double points[8][3] = {{0}};
        const double *corners[8];
        for (int c = 0; c < 8; c++) {
            for (int d = 0; d < dimension; d++)
                points[c][d] = (1 + d) * (c >> d & 1) + 0.3 * (c >> (d + 1) % dimension & 1);
            corners[c] = points[c];
        }
        struct map map;
        struct box box = box_of_corners(dimension, corners, &map);
        const struct cell_range straight = cell_range_of(&coefficients, &box);
        CHECK_OK(bulge_create(&map.bulge, dimension, 2, box.origin, box.size, &error));
        const double height = trial < 2 ? 0 : 0.02;
        for (int k = 0; k < bulge_control_count(map.bulge) * dimension; k++)
            map.bulge->control[k / dimension][k % dimension] =
                random_between(&seed, -height, height);
        const struct cell_range range = cell_range_of(&coefficients, &box);
        for (int k = 0; k < 100; k++)
            check_metric(&box, dimension, &range, &seed);
        for (int d = 0; d < dimension; d++) {
            CHECK_RATIO(range.stretch[d].low, straight.stretch[d].low, 1e-9 + 20 * height);
            CHECK_RATIO(range.stretch[d].high, straight.stretch[d].high, 1e-9 + 40 * height);
            const struct interval twice =
                cell_range_on_face(&range, &box, 2 * d + 1, function_of("2", dimension));
            CHECK_RATIO(twice.low, 2 * cell_range_area(&range, d).low, 1e-12);
        }
        free(map.bulge);
    }
}
