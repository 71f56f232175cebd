/* Blocks under a map, and the count of states on meshes of them. */
#include "support/cells.h"

#include "bounds/block_form.h"
#include "bounds/mapped_block.h"

static struct box skewed_cube(int dimension, double wobble, uint64_t *seed)
{
    double x[8][3] = {{0}}, shear[3][3];
    for (int k = 0; k < 9; k++)
        shear[k / 3][k % 3] = (k % 4 == 0) + random_between(seed, -0.25, 0.25);
    for (int c = 0; c < 1 << dimension; c++)
        for (int k = 0; k < dimension * dimension; k++)
            x[c][k % dimension] += (c >> k / dimension & 1) * shear[k / dimension][k % dimension] +
                                   random_between(seed, -wobble, wobble);
    return box_of_corners(dimension,
                          (const double *const[8]){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]},
                          SCRATCH(struct map, 1));
}

/* The energy of u = g . x is |g|^2 times the volume. On a parallelepiped its flux is among those
 * of Raviart and Thomas, so the bound is attained. */
Test(mapped_block, bounds_the_energy_of_a_linear_function_and_nearly_attains_it)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 200; trial++) {
        const int dimension = 2 + trial % 2;
        const double wobble = trial % 4 < 2 ? 0 : 0.03,
                     g[3] = {1, random_between(&seed, -2, 2), dimension - 2};
        const struct box box = skewed_cube(dimension, wobble, &seed);
        struct mapped_block block = mapped_block_of(&box, dimension);
        const struct block_form form = block_form_of_resistance(2 * dimension, block.resistance);
        double means[BLOCK_MEAN + 1] = {[BLOCK_MEAN] = point_dot(g, block.centroid)}, bound = 0;
        for (int face = 0; face < 2 * dimension; face++) {
            double t[3] = {0.5, 0.5, 0.5}, x[3];
            t[face / 2] = face % 2;
            box_point(&box, t, x);
            means[face] = point_dot(g, x);
        }
        for (int k = 0; k < 7 * 7; k++)
            bound += means[k / 7] * form.entries[k / 7][k % 7] * means[k % 7];
        CHECK_BETWEEN(bound / (point_dot(g, g) * block.volume), 1 - wobble - 1e-12, 1 + 1e-12);
        CHECK(block.poincare >= block.variance[0]); /* of u = x */
    }
}

/* Between the two ends of a rod with the resistance 1, the mean is held by 12 and, with one end
 * free, by 3. */
Test(block_form, closes_a_face_with_a_wall_in_series)
{
    double resistance[6][6] = {{1 / 3.0, -1 / 6.0}, {-1 / 6.0, 1 / 3.0}};
    FOR_EACH (conductance, INFINITY, 2, 0, -1) {
        struct block_form form = block_form_of_resistance(2, resistance);
        CHECK_NEAR(form.entries[BLOCK_MEAN][BLOCK_MEAN], 12, 1e-13);
        CHECK(block_form_close_face(&form, 0, 0) && block_form_close_face(&form, 1, conductance));
        CHECK_NEAR(form.entries[BLOCK_MEAN][BLOCK_MEAN], 1 / (1 / 3.0 + 1 / conductance), 1e-13);
    }
    struct block_form form = block_form_of_resistance(2, resistance);
    CHECK(!block_form_close_face(&form, 0, -4.1));
}

/* The first mesh sees nothing of a well that is 0.004 wide. Its state is that of a 2D oscillator,
 * but for the Gaussian's quartic term and less. */
Test(mapped_block, lets_the_count_find_a_narrow_well_among_straight_or_curved_triangles)
{
    FOR_EACH (type, PUM_TRIANGLE, 9) {
        pum_solution *solution = solution_of(problem_on(
            cells_of_type((int)type, 2, type == 9 ? 0.2 : 0),
            "method.refinement = auto | stop.tolerance = 100 | problem.potential = -4e7 * exp(-((x "
            "- 0.31)^2 + (y - 0.77)^2) / 0.004^2)"));
        CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
        CHECK_NEAR(pum_solution_eigenvalue(solution, -1, 0),
                   -4e7 + sqrt(8e7) / 0.004 - 0.5 / square(0.004), 1e3);
    }
}

/* Three unit edges with the cosine c between any two have the volume (1 - c) sqrt(1 + 2c). Along
 * the diagonal, a unit slope in the chart has the least gradient. */
Test(mapped_block, has_a_stretch_below_the_metric_however_sharp_a_rhombohedron_is)
{
    FOR_EACH (c, -0.45, -0.2, 0.3, 0.6, 0.9) {
        const double along = sqrt(1 - c), common = (sqrt(1 + 2 * c) - along) / 3;
        double x[8][3];
        for (int k = 0; k < 24; k++)
            x[k / 3][k % 3] = along * (k / 3 >> k % 3 & 1) + common * __builtin_popcount(k / 3);
        const struct box box = box_of_corners(
            3, (const double *const[8]){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]},
            SCRATCH(struct map, 1));
        const double least = (1 - c) * sqrt(1 + 2 * c) / fmax(1 + 2 * c, 1 - c);
        const struct mapped_block block = mapped_block_of(&box, 3);
        for (int d = 0; d < 3; d++)
            CHECK_BETWEEN(block.stretch[d] / least, 0.1, 1 + 1e-12);
    }
}
