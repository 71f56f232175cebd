#include "domain/domain.h"
#include "support/forest.h"

static int level_of(const struct mesh *mesh, int cell)
{
    return mesh->nodes[mesh->cells[cell]].level;
}

Test(mesh, keeps_cells_that_share_a_face_or_an_edge_within_one_level)
{
    uint64_t seed = 5;
    for (int trial = 0; trial < 12; trial++) {
        const struct forest *forest = forest_create(&seed, 2 + trial % 2, 2, trial % 2 ? 4 : 8);
        const struct mesh *mesh = &forest->mesh;
        for (int a = 0; a < mesh->cell_count; a++)
            for (int b = 0; b < a; b++)
                CHECK(abs(level_of(mesh, a) - level_of(mesh, b)) <= 1 ||
                      forest_contact(forest, a, b) < 1);
    }
}

/* The cell that holds a point just beyond the middle of a face, by search. */
static int cell_beyond(const struct forest *forest, int cell, int axis, int side)
{
    double t[3] = {0.51, 0.51, 0.51}, x[3];
    t[axis] = side ? 1.0001 : -0.0001;
    forest_to_space(forest, cell, t, x);
    for (int other = 0; other < forest->mesh.cell_count; other++)
        if (forest_to_cell(forest, other, x, t))
            return other;
    return NONE;
}

Test(mesh, finds_neighbours_and_boundaries_in_any_orientation)
{
    uint64_t seed = 6;
    for (int trial = 0; trial < 12; trial++) {
        const int dimension = 2 + trial % 2;
        const struct forest *forest = forest_create(&seed, dimension, 2 + trial / 2 % 2, 3);
        const struct mesh *mesh = &forest->mesh;
        for (int cell = 0; cell < mesh->cell_count; cell++)
            for (int face = 0; face < 2 * dimension; face++) {
                const int other = cell_beyond(forest, cell, face / 2, face % 2);
                const int place = place_of_face(dimension, face / 2, face % 2);
                const int coarser =
                    other == NONE ? -1 : level_of(mesh, cell) - level_of(mesh, other);
                CHECK_EQUAL(mesh->entities[mesh->nodes[mesh->cells[cell]].entity[place]].boundary,
                            other == NONE);
                CHECK_EQUAL(mesh_neighbour(mesh, cell, face / 2, face % 2),
                            coarser >= 0 ? other : NONE);
                CHECK_EQUAL(mesh->hanging[cell] >> place & 1, coarser > 0);
            }
    }
}

static pum_status split_one(struct mesh *mesh, int cell)
{
    bool *marked = SCRATCH(bool, mesh->cell_count);
    marked[cell] = true;
    return mesh_refine(mesh, marked, &error);
}

Test(mesh, splits_no_cell_that_meets_a_finer_one_only_at_a_vertex)
{
    struct mesh mesh;
    CHECK_OK(domain_mesh(
        &(struct domain){.dimension = 3, {{0, 0, 0}, {1, 1, 1}}, {2, 2, 2}, NULL, 0, {0}}, &mesh,
        &error));
    CHECK_OK(split_one(&mesh, 0));
    CHECK_OK(
        split_one(&mesh, 7)); /* at the centre: it dooms three trees by a face, three by an edge */
    CHECK_EQUAL(mesh.cell_count, 8 + 7 + 7 + 6 * 7);
    mesh_destroy(&mesh);
}

Test(mesh, stops_at_the_finest_cell_that_it_can_tell_apart)
{
    const double origins[] = {0, 1e6};
    const char *const messages[] = {"split 50 times", "split 20 times"}; /* 2^-20 < 1e-12 * 1e6 */
    for (int k = 0; k < 2; k++) {
        struct mesh mesh;
        CHECK_OK(domain_mesh(
            &(struct domain){.dimension = 1, {{origins[k]}, {origins[k] + 1}}, {1}, NULL, 0, {0}},
            &mesh, &error));
        pum_status status = PUM_OK;
        for (int level = 0; level < 60 && status == PUM_OK; level++)
            status = split_one(&mesh, 0);
        CHECK_EQUAL(status, PUM_ERROR_LIMIT);
        CHECK_CONTAINS(error.message, messages[k]);
        mesh_destroy(&mesh);
    }
}

Test(domain, adds_grid_lines_where_a_cut_ends)
{
    struct bounds cuts[] = {{{0.3, -5}, {0.5, 0.1 * 3 + 0.2}}, {{1.7, 0.9}, {9, 9}}};
    struct mesh mesh;
    CHECK_OK(domain_mesh(&(struct domain){.dimension = 2, {{0, 0}, {2, 1}}, {4, 2}, cuts, 2, {0}},
                         &mesh, &error));
    double area = 0;
    for (int cell = 0; cell < mesh.cell_count; cell++)
        area += box_volume(&mesh.trees[cell], 2);
    CHECK_EQUAL(mesh.cell_count, 6 * 3 - 2);
    CHECK_NEAR(area, 2 - 0.2 * 0.5 - 0.3 * 0.1, 1e-15);
    CHECK_NEAR(box_diameter(&mesh.trees[0]), hypot(0.3, 0.5), 1e-15);
    mesh_destroy(&mesh);
}

Test(domain, adds_grid_lines_at_both_ends_of_a_cut_to_those_it_is_given)
{
    struct bounds cut = {{0.2, 0.3}, {0.7, 0.6}};
    struct mesh mesh;
    CHECK_OK(domain_mesh(
        &(struct domain){
            .dimension = 2, {{0, 0}, {1, 1}}, {2, 1}, &cut, 1, {(double[]){0, 0.9, 1}}},
        &mesh, &error));
    CHECK_EQUAL(mesh.cell_count, 4 * 3 - 1);
    CHECK(mesh.trees[2].origin[0] == 0.7 && mesh.trees[3].origin[0] == 0.9 &&
          mesh.trees[10].origin[1] == 0.6);
    mesh_destroy(&mesh);
}
