/* Random cells, straight and curved, against differences and samples of their own maps. */
#include "formula/symmetric.h"
#include "mesh/normal.h"
#include "support/check.h"

enum { KINDS = 5, TRIALS = 4 * KINDS, SAMPLES = 9 };
static const double STEP = 1e-5;

struct sample_cell {
    int dimension;
    double corners[8][3];
    struct map map;
    struct box whole, part;
};

/* In turn: a plane cell and a solid one, the same with bulges, and a solid whose bulge is zero. */
static struct sample_cell *random_cell(uint64_t *seed, int trial)
{
    struct sample_cell *c = SCRATCH(struct sample_cell, 1);
    const int kind = trial % KINDS, degree = 2 + trial / KINDS % 2;
    const double *corners[8];
    c->dimension = kind == 0 || kind == 2 ? 2 : 3;
    for (int k = 0; k < 8; k++) {
        for (int d = 0; d < c->dimension; d++)
            c->corners[k][d] = 1 + d + (k >> d & 1) * (2 + 0.5 * d) + random_between(seed, 0, 0.6);
        corners[k] = c->corners[k];
    }
    c->whole = c->part = box_of_corners(c->dimension, corners, &c->map);
    if (kind >= 2) {
        struct bulge *bulge = NULL;
        CHECK_OK(
            bulge_create(&bulge, c->dimension, degree, c->whole.origin, c->whole.size, &error));
        for (int k = 0; kind < 4 && k < bulge_control_count(bulge) * c->dimension; k++)
            bulge->control[k / c->dimension][k % c->dimension] = random_between(seed, -0.1, 0.1);
        c->map.bulge = memcpy(scratch(1, bulge_bytes(bulge)), bulge, bulge_bytes(bulge));
        free(bulge);
    }
    for (int d = 0; d < c->dimension; d++) {
        c->part.origin[d] += random_between(seed, 0.1, 0.4) * c->whole.size[d];
        c->part.size[d] *= random_between(seed, 0.3, 0.5);
    }
    return c;
}

static void lattice_point(int k, double t[3])
{
    for (int d = 0; d < 3; d++, k /= SAMPLES)
        t[d] = k % SAMPLES / (SAMPLES - 1.0);
}

Test(geometry, needs_a_map_only_for_corners_that_are_no_box_along_the_axes)
{
    for (int moved = -1; moved < 8 * 3; moved++) {
        double x[8][3];
        const double *corners[8];
        struct map map;
        for (int c = 0; c < 8; c++) {
            for (int d = 0; d < 3; d++)
                x[c][d] = POINT(0.1, -700.3, 9.7)[d] + (c >> d & 1) * POINT(0.3, 0.7, 1.1)[d] +
                          (3 * c + d == moved) * 1e-9;
            corners[c] = x[c];
        }
        const struct box box = box_of_corners(3, corners, &map);
        CHECK_EQUAL(box.map != NULL, moved >= 0);
        CHECK_NEAR(box_diameter(&box), sqrt(0.09 + 0.49 + 1.21), 1e-8);
        CHECK_NEAR(box_coordinate_scale(&box, 1), moved >= 0 ? 2 * point_length(x[0]) : 700.3,
                   1e-8);
    }
}

Test(geometry, takes_the_corners_of_the_chart_to_the_cells_and_measures_its_longest_diagonal)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 40; trial++) {
        const struct sample_cell *c = random_cell(&seed, trial % 2);
        const int last = (1 << c->dimension) - 1;
        double longest = 0, x[3];
        for (int k = 0; k <= last; k++) {
            box_point(&c->whole, CORNER_OF_CELL(k), x);
            CHECK_BETWEEN(point_distance(x, c->corners[k]), 0, 1e-13);
            longest = fmax(longest, point_distance(c->corners[k], c->corners[last - k]));
        }
        CHECK_NEAR(box_diameter(&c->whole), longest, 1e-13);
        struct box tiny = c->whole;
        for (int d = 0; d < 3; d++)
            tiny.size[d] *= 1e-3;
        CHECK_RATIO(box_diameter(&tiny), 1e-3 * longest, 0.5);
    }
}

Test(geometry, has_the_slopes_of_its_map_and_finds_the_fractions_of_a_point)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        const struct sample_cell *c = random_cell(&seed, trial);
        const struct slopes_of_map slopes = box_slopes(&c->part, OFF_CENTER);
        double x[3], ahead[3], behind[3], t[3];
        for (int i = 0; i < c->dimension; i++) {
            const double *axis = POINT(i == 0, i == 1, i == 2), step = STEP / c->part.size[i];
            box_point(&c->part, POINT_ALONG(OFF_CENTER, step, axis), ahead);
            box_point(&c->part, POINT_ALONG(OFF_CENTER, -step, axis), behind);
            for (int d = 0; d < 3; d++) {
                CHECK_NEAR(slopes.forward[i][d], (ahead[d] - behind[d]) / (2 * STEP), 1e-8);
                CHECK_NEAR(point_dot(slopes.inverse[d], slopes.forward[i]), i == d, 1e-13);
            }
        }
        box_point(&c->part, OFF_CENTER, x);
        box_fractions(&c->part, c->dimension, x, t);
        for (int d = 0; d < 3; d++)
            CHECK_NEAR(t[d], (d < c->dimension) * OFF_CENTER[d], 1e-13);

        /* Beyond a face, the map goes on along its tangent. */
        const double *on_face = POINT(1, 0.3, 0.6);
        box_point(&c->part, on_face, x);
        const struct slopes_of_map there = box_slopes(&c->part, on_face);
        box_fractions(&c->part, c->dimension, POINT_ALONG(x, c->part.size[0], there.forward[0]), t);
        CHECK_BETWEEN(point_distance(t, POINT(2, 0.3, 0.6 * (c->dimension == 3))), 0, 1e-9);
    }
    const struct slopes_of_map plain = box_slopes(&(struct box){.size = {1, 2, 3}}, OFF_CENTER);
    for (int k = 0; k < 9; k++)
        CHECK_EQUAL(plain.forward[k / 3][k % 3], k / 3 == k % 3);
}

/* T : grad grad xi_i, by differences of grad xi_i along each axis of space. */
static double bend_by_differences(const struct map *map, const double xi[3], const double *tensor,
                                  ptrdiff_t stride, int i)
{
    const struct slopes_of_map here = map_slopes(map, xi);
    double sum = 0;
    for (int d = 0; d < map->dimension; d++) {
        const double *way = POINT(here.inverse[0][d], here.inverse[1][d], here.inverse[2][d]);
        const struct slopes_of_map ahead = map_slopes(map, POINT_ALONG(xi, STEP, way)),
                                   behind = map_slopes(map, POINT_ALONG(xi, -STEP, way));
        for (int e = 0; e < map->dimension; e++)
            sum += tensor[tensor_entry(d, e) * stride] *
                   (ahead.inverse[i][e] - behind.inverse[i][e]) / (2 * STEP);
    }
    return sum;
}

Test(geometry, has_the_second_derivatives_of_its_chart_under_any_tensor)
{
    enum { N = 5 };
    static const double identity[TENSOR_ROWS] = {1, 1, 1};
    uint64_t seed = 3;
    for (int trial = 0; trial < TRIALS; trial++) {
        const struct sample_cell *c = random_cell(&seed, trial);
        double xi[3 * N], tensors[TENSOR_ROWS * N], metric[(METRIC_ROWS + 1) * N];
        for (int k = 0; k < 3 * N; k++)
            xi[k] = c->whole.origin[k / N] + random_between(&seed, 0, 1) * c->whole.size[k / N];
        for (int k = 0; k < TENSOR_ROWS * N; k++)
            tensors[k] = random_between(&seed, -1, 1) * (c->dimension == 3 || k / N % 3 < 2) *
                         (c->dimension == 3 || k / N < 4);
        for (int k = 0; k < COUNT_OF(metric); k++)
            metric[k] = 7;
        for (int under = 0; under < 2; under++) {
            if (under)
                map_bends_under(&c->map, N, xi, tensors, metric);
            else
                map_metric(&c->map, N, xi, true, metric);
            for (int k = 0; k < 3 * N; k++)
                CHECK_NEAR(metric[METRIC_BEND * N + k],
                           bend_by_differences(&c->map, POINT_OF_BATCH(xi, N, k % N),
                                               under ? tensors + k % N : identity, under ? N : 1,
                                               k / N),
                           1e-8);
            CHECK_EQUAL(metric[METRIC_ROWS * N], 7);
        }
    }
}

/* Bernstein's coefficients overshoot a little; those of a straight cell are its corners. */
static void check_range(struct interval range, struct interval sampled, bool bulging, double slack)
{
    CHECK_BETWEEN(sampled.low - range.low, -1e-13, bulging ? slack : 1e-13);
    CHECK_BETWEEN(range.high - sampled.high, -1e-13, bulging ? slack : 1e-13);
}

Test(geometry, bounds_the_points_and_the_tangents_of_a_part_closely)
{
    uint64_t seed = 4;
    for (int trial = 0; trial < TRIALS; trial++) {
        const struct sample_cell *c = random_cell(&seed, trial);
        const bool bulging = trial % KINDS == 2 || trial % KINDS == 3;
        struct interval sampled[4][3], tangent[3];
        for (int k = 0; k < 12; k++)
            sampled[k / 3][k % 3] = EMPTY_INTERVAL;
        for (int k = 0; k < SAMPLES * SAMPLES * SAMPLES; k++) {
            double t[3], x[3];
            lattice_point(k, t);
            box_point(&c->part, t, x);
            const struct slopes_of_map slopes = box_slopes(&c->part, t);
            for (int row = 0; row < 4; row++)
                for (int d = 0; d < 3; d++)
                    sampled[row][d] = interval_hull(
                        sampled[row][d], interval_of(row < 3 ? slopes.forward[row][d] : x[d]));
        }
        const struct box hull = box_hull(&c->part);
        for (int axis = 0; axis < c->dimension; axis++) {
            check_range((struct interval){hull.origin[axis], hull.origin[axis] + hull.size[axis]},
                        sampled[3][axis], bulging, 0.02);
            box_tangents(&c->part, axis, tangent);
            for (int d = 0; d < 3; d++)
                check_range(tangent[d], sampled[axis][d], bulging, 0.04);
        }
    }
}

Test(normal, points_out_of_each_face_and_lies_in_a_range_that_shrinks_with_it)
{
    uint64_t seed = 5;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct sample_cell *c = random_cell(&seed, trial);
        for (int d = 0; d < 3; d++)
            c->part.size[d] *= 0.02;
        for (int face = 0; face < 2 * c->dimension; face++) {
            const struct box flat = box_face(&c->part, face);
            struct interval range[3];
            double normal[3];
            const bool varies = face_normal_range(&flat, face, range);
            CHECK_EQUAL(varies, trial % KINDS != 0);
            for (int corner = 0; corner < 8; corner++) {
                const struct slopes_of_map slopes = box_slopes(&flat, CORNER_OF_CELL(corner));
                face_normal(&flat, face, CORNER_OF_CELL(corner), normal);
                CHECK_NEAR(point_length(normal), 1, 1e-14);
                CHECK((face % 2 ? 1 : -1) * point_dot(normal, slopes.forward[face / 2]) > 0);
                for (int d = 0; varies && d < 3; d++) {
                    CHECK_BETWEEN(normal[d], range[d].low - 1e-14, range[d].high + 1e-14);
                    CHECK_BETWEEN(interval_width(range[d]), 0, 0.05);
                    CHECK_BETWEEN(interval_magnitude(range[d]), 0, 1);
                }
            }
        }
    }
    struct interval unused[3];
    CHECK(!face_normal_range(&(struct box){.size = {0, 1, 1}}, 0, unused));
}
