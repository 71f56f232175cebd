/* Ties the comparison matrix to the formulas of ../proofs/Comparison.v, through the table that Coq
 * proves. */
#include "bounds/comparison.h"
#include "oracles/oracles.h"
#include "support/scenario.h"

/* A block is enclosed a few hundred roundings inside its sides. */
static void check_entry(const struct oracle_row *row, double value)
{
    CHECK_THAT(fabs(value - row->value) <= row->radius + 1e-11, "%s is %.17g, not %.17g", row->name,
               value, row->value);
}

/* One block of a plane, whose potential is linear along its longer side. It has a Robin wall at
 * y = 0, a Neumann wall opposite, and Dirichlet walls across x. */
static struct block_bound bound_of(const struct oracle_row *row)
{
    enum { A, LOW, HIGH, LENGTH, VOLUME, WIDTH, ALPHA };
    const double *given = row->arguments, level = 5;
    struct scenario *s = scenario_create(
        text("domain.box = 0 %.17g, 0 %.17g | domain.cells = 1 | method.refinement = h | "
             "problem.mass = %.17g | problem.potential = %.17g + %.17g * x | "
             "boundary.a.where = y < 1e-9 | boundary.a.type = robin | boundary.a.alpha = %.17g | "
             "boundary.b.where = y > %.17g - 1e-9 | boundary.b.type = neumann",
             given[LENGTH], given[VOLUME] / given[LENGTH], 0.5 / given[A], given[LOW] + level,
             (given[HIGH] - given[LOW]) / given[LENGTH], given[ALPHA],
             given[VOLUME] / given[LENGTH]),
        1);
    const struct counted_operator counted = {&s->problem.coefficients, &s->run.discretisation.mesh,
                                             &s->run.discretisation.basis.boundary, level,
                                             .length = 1};
    struct partition partition = {0};
    struct block_bound bound;
    CHECK_OK(partition_create(&partition, counted.mesh, &error));
    CHECK_OK(block_bound_compute(&counted, &partition, 0, &bound, NULL, &error));
    CHECK_EQUAL(bound.split_axis, NONE);
    CHECK_NEAR(bound.wall[0] * bound.resistance[0], 2, 1e-14);
    partition_destroy(&partition);
    scenario_destroy(s);
    return bound;
}

Test(comparison, has_the_proved_weights_on_a_block)
{
    struct oracle_row row;
    int samples = 0;
    for (int index = 0; oracle_row(index, &row); index++) {
        if (strncmp(row.name, "block_", 6) != 0)
            continue;
        const struct block_bound bound = bound_of(&row);
        const int axis = row.arguments[5] == row.arguments[3] ? 0 : 1;
        if (strcmp(row.name, "block_potential") == 0)
            check_entry(&row, bound.potential);
        else
            check_entry(&row, strcmp(row.name, "block_wall") == 0 ? bound.wall[axis]
                                                                  : bound.resistance[axis]);
        samples++;
    }
    CHECK_EQUAL(samples, 8);
}

static double hanging_energy(double a, const double means[3])
{
    struct scenario *s = scenario_create(text("domain.box = 0 2, 0 2 | domain.cells = 2 1 | "
                                              "method.refinement = h | problem.mass = %.17g",
                                              0.5 / a),
                                         1);
    const struct counted_operator counted = {&s->problem.coefficients, &s->run.discretisation.mesh,
                                             NULL, 0, .length = 1};
    struct comparison_matrix matrix = {0};
    CHECK_OK(partition_create(&matrix.partition, counted.mesh, &error));
    CHECK_OK(partition_split(&matrix.partition, 1, 1U << 1, &error));
    CHECK_OK(comparison_update(&matrix, &counted, 100, THREADS(1), &error));
    CHECK_EQUAL(matrix.partition.leaf_count, 3);
    double y[3], product[3];
    for (int leaf = 0; leaf < 3; leaf++) {
        const struct box box = partition_box(&matrix.partition, matrix.partition.leaves[leaf]);
        y[leaf] = means[lround(box.origin[0] + box.origin[1])] * sqrt(box_volume(&box, 2));
    }
    comparison_multiply(&matrix, y, product);
    comparison_destroy(&matrix);
    scenario_destroy(s);
    return vector_dot(3, y, product);
}

Test(comparison, has_the_proved_energy_at_a_hanging_face)
{
    struct oracle_row row;
    int samples = 0;
    for (int index = 0; oracle_row(index, &row); index++)
        if (strcmp(row.name, "hanging_energy") == 0) {
            check_entry(&row, hanging_energy(row.arguments[0], row.arguments + 1));
            samples++;
        }
    CHECK_EQUAL(samples, 2);
}
