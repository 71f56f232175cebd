#include "support/forest.h"

#include "bounds/partition.h"
#include "domain/domain.h"

/* A leaf as a box in space, by the forest's own geometry. */
static struct bounds leaf_bounds(const struct forest *forest, const struct partition *partition,
                                 int leaf)
{
    const struct block *block = &partition->blocks[partition->leaves[leaf]];
    struct bounds bounds = EMPTY_BOUNDS;
    for (int end = 0; end < 2; end++) {
        double x[3];
        forest_to_space(forest, block->tree, POINT_ALONG(block->low, end, block->size), x);
        bounds_include(&bounds, x, 0);
    }
    return bounds;
}

/* Returns the area of the interface of `count` terms. */
static double check_interface(const struct forest *forest, const struct partition *partition,
                              const struct interface_term *terms, int count)
{
    const int dimension = forest->mesh.dimension;
    struct bounds hulls[2] = {EMPTY_BOUNDS, EMPTY_BOUNDS};
    double least[3] = {1, 1, 1}, sums[2] = {0}, area = 1;
    const int normal = forest->placements[partition->blocks[partition->leaves[terms->leaf]].tree]
                           .axis[terms->axis];
    for (int k = 0; k < count; k++) {
        const struct bounds own = leaf_bounds(forest, partition, terms[k].leaf);
        bounds_include(&hulls[terms[k].share < 0], own.low, 0);
        bounds_include(&hulls[terms[k].share < 0], own.high, 0);
        sums[terms[k].share < 0] += fabs(terms[k].share);
        for (int d = 0; d < 3 && d < dimension; d++)
            least[d] = fmin(least[d], own.high[d] - own.low[d]);
    }
    CHECK(sums[0] == 1 && sums[1] == 1 &&
          (hulls[0].low[normal] == hulls[1].high[normal] ||
           hulls[1].low[normal] == hulls[0].high[normal]));
    for (int d = 0; d < dimension; d++) {
        CHECK(d == normal ||
              (hulls[0].low[d] == hulls[1].low[d] && hulls[0].high[d] == hulls[1].high[d]));
        area *= d == normal ? 1 : hulls[0].high[d] - hulls[0].low[d];
    }
    bool spanned[3] = {false};
    for (int k = 0; k < count; k++) {
        const struct block *block = &partition->blocks[partition->leaves[terms[k].leaf]];
        double own = 1;
        for (int d = 0; d < dimension; d++) {
            const int axis = forest->placements[block->tree].axis[d];
            CHECK((d == terms[k].axis) == (axis == normal) &&
                  (axis == normal || block->size[d] <= 4 * least[axis]));
            CHECK_EQUAL(terms[k].wider >> d & 1, axis != normal && block->size[d] > least[axis]);
            own *= axis == normal ? 1 : block->size[d];
            spanned[axis] |=
                axis == normal || block->size[d] == hulls[0].high[axis] - hulls[0].low[axis];
        }
        CHECK_EQUAL(fabs(terms[k].share), own / area);
    }
    for (int d = 0; d < dimension; d++) /* or it could be halved */
        CHECK(spanned[d]);
    return area;
}

Test(partition, covers_each_inner_face_once_with_least_interfaces_in_any_orientation)
{
    for (uint64_t trial = 0; trial < 60; trial++) {
        uint64_t seed = trial;
        const int dimension = 1 + (int)trial % 3;
        const struct forest *forest = forest_create(&seed, dimension, 2, 0);
        struct partition partition;
        CHECK_OK(partition_create(&partition, &forest->mesh, &error));
        for (int k = 0; k < 25; k++)
            CHECK_OK(partition_split(&partition,
                                     partition.block_count - 1 -
                                         random_below(&seed, int_min(9, partition.block_count)),
                                     (unsigned)random_below(&seed, 8), &error));
        for (int before = 0; before < partition.block_count;) {
            before = partition.block_count;
            CHECK_OK(partition_connect(&partition, &error));
        }
        double area = 0, volume = 0;
        for (int first = 0, k = 0; k < partition.term_count; k++)
            if (partition.terms[k].last) {
                area +=
                    2 * check_interface(forest, &partition, partition.terms + first, k + 1 - first);
                first = k + 1;
            }
        for (int leaf = 0; leaf < partition.leaf_count; leaf++) {
            const double *size = partition.blocks[partition.leaves[leaf]].size;
            volume += size[0] * size[1] * size[2];
            for (int face = 0; face < 2 * dimension; face++)
                area -= partition_is_on_boundary(&partition, partition.leaves[leaf], face)
                            ? 0
                            : size[0] * size[1] * size[2] / size[face / 2];
        }
        CHECK_NEAR(area, 0, 1e-12);
        CHECK_NEAR(volume, forest->mesh.tree_count, 1e-12);
        partition_destroy(&partition);
    }
}

Test(partition, halves_a_wide_face_only_beyond_four_times_its_neighbour_and_no_block_below_rounding)
{
    struct mesh mesh;
    struct partition partition;
    CHECK_OK(
        domain_mesh(&(struct domain){2, {{1000, 0}, {1002, 1}}, .cells = {2, 1}}, &mesh, &error));
    CHECK_OK(partition_create(&partition, &mesh, &error));
    for (int halvings = 1; halvings < 4; halvings++) {
        CHECK_OK(partition_split(&partition, partition.block_count - 1, 2, &error));
        CHECK_OK(partition_connect(&partition, &error));
        CHECK_EQUAL(partition.blocks[0].axis, halvings < 3 ? NONE : 1);
    }
    for (int axis = 0; axis < 2; axis++) {
        for (int k = 0; k < 60; k++)
            CHECK_OK(partition_split(&partition, partition.block_count - 2, 1U << axis, &error));
        CHECK_BETWEEN(partition_box(&partition, partition.block_count - 2).size[axis] /
                          (axis ? 1 : 1000),
                      0.5e-12, 1e-12);
    }
    partition_destroy(&partition);
    mesh_destroy(&mesh);
}
