#include "support/check.h"

#include "domain/canonical_order.h"
#include "domain/domain.h"

/* A brick with sides 1, 5 and 30, tilted a little, under each of its 48 namings. */
Test(canonical_order, turns_a_cell_to_lie_along_the_axes_however_it_was_named)
{
    static const int axes[6][3] = {{0, 1, 2}, {1, 0, 2}, {2, 0, 1},
                                   {0, 2, 1}, {1, 2, 0}, {2, 1, 0}};
    uint64_t seed = 2;
    for (int trial = 0; trial < 480; trial++) {
        double vertices[8][3] = {{0}}, edges[3][3];
        int corners[8];
        const int dimension = trial % 48 < 16 && trial % 8 < 4 && trial < 240 ? 2 : 3,
                  *order = axes[trial / 8 % 6];
        for (int k = 0; k < 9; k++)
            edges[k / 3][k % 3] =
                POINT(1, 5, 30)[k / 3] * (k % 4 == 0 ? 1 : random_between(&seed, -0.3, 0.3));
        for (int c = 0; c < 8; c++) {
            const int round = c ^ (c >> 1 & 1);
            corners[c] = trial % 8 ^ (round & 1) << order[0] ^ (round >> 1 & 1) << order[1] ^
                         (round >> 2) << order[2];
            for (int k = 0; k < 9; k++)
                vertices[c][k % 3] += (c >> k / 3 & 1) * edges[k / 3][k % 3];
        }
        struct sorted_cell cell;
        struct bounds hull;
        CHECK_OK(sort_cells(&(struct raw_mesh){.dimension = dimension,
                                               .vertex_count = 8,
                                               .cell_count = 1,
                                               .vertices = (double *)vertices,
                                               .cells = corners},
                            &cell, &hull, &error));
        for (int c = 0; c < 1 << dimension; c++)
            CHECK_EQUAL(cell.corners[c], c);
        CHECK_NEAR(cell.center[1], vertices[(1 << dimension) - 1][1] / 2, 1e-13);
    }
}

/* The key is taken in a cube as long as the diagonal, which is 16 here: the last cell sets it. */
Test(canonical_order, follows_mortons_curve_and_puts_a_repeated_cell_beside_itself)
{
    enum { CELLS = 66 };
    double vertices[8 * CELLS][3];
    int corners[8 * CELLS];
    for (int k = 0; k < 8 * CELLS; k++) {
        const int cell = k / 8 * 27 % 64, c = k % 8 ^ (k >> 1 & 1);
        for (int d = 0; d < 3; d++)
            vertices[k][d] = k / 8 == 65 ? (15 + (c >> d & 1)) / sqrt(3) - 7
                                         : (cell >> 2 * d & 3) + (c >> d & 1) - 7;
        corners[k] = k / 8 == 64 ? k % 8 : k;
    }
    struct sorted_cell cells[CELLS];
    struct bounds hull;
    CHECK_OK(sort_cells(&(struct raw_mesh){.dimension = 3,
                                           .vertex_count = 8 * CELLS,
                                           .cell_count = CELLS,
                                           .vertices = (double *)vertices,
                                           .cells = corners},
                        cells, &hull, &error));
    CHECK(memcmp(cells[0].corners, cells[1].corners, sizeof cells->corners) == 0);
    for (int k = 0; k < 3 * 64; k++)
        CHECK_EQUAL(cells[1 + k / 3].center[k % 3],
                    (k / 3 >> k % 3 & 1) + 2 * (k / 3 >> (3 + k % 3) & 1) - 6.5);
}

static int trees_of(struct domain domain)
{
    struct mesh *mesh = SCRATCH(struct mesh, 1);
    CHECK_OK(domain_mesh(&domain, mesh, &error));
    return mesh->tree_count;
}

Test(domain, adds_a_line_for_a_border_unless_rounding_alone_parts_it_from_one)
{
    const double borders[] = {5 + 3e-12, 5 - 3e-12, 3 + 3e-12, 7 - 3e-12, 9,
                              5 + 5e-12, 5 - 5e-12, 3 + 5e-12, 7 - 5e-12};
    for (int k = 0; k < COUNT_OF(borders); k++)
        CHECK_EQUAL(
            trees_of((struct domain){
                1, {{3}, {7}}, {2}, .borders = {(double *)borders + k}, .border_count = {1}}),
            2 + (k > 4));
    struct mesh *mesh = SCRATCH(struct mesh, 1);
    CHECK_OK(domain_mesh(&(struct domain){2, {{3, 0}, {7, 1}}, {1, 1}, .periodic = {true}}, mesh,
                         &error));
    CHECK(mesh->tree_count == 2 && mesh->trees[1].origin[0] == 5);
}
