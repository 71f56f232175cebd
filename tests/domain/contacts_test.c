/* How a user's cells meet: across a period, and where they should not. */
#include "domain/user_mesh.h"
#include "support/cells.h"

static const double LOW_END[3] = {-3, 5, 0.25}, SIDES[3] = {0.02, 0.03, 0.05};

/* A box of 3 cells along each axis, whose two faces across that axis are linked. */
static struct raw_mesh linked_box(int type, int axis, bool downwards)
{
    struct raw_mesh mesh = cells_of_type(type, 3, 0);
    const int stride = 1 << 2 * axis;
    mesh.group_count = 0;
    mesh.pairs = SCRATCH(struct periodic_pair, mesh.vertex_count);
    for (int k = 0; k < mesh.vertex_count; k++) {
        for (int d = 0; d < 3 && d < mesh.dimension; d++)
            mesh.vertices[3 * k + d] = LOW_END[d] + SIDES[d] * mesh.vertices[3 * k + d];
        if (k / stride % 4 == 3 * downwards)
            mesh.pairs[mesh.pair_count++] =
                (struct periodic_pair){k, 0, k + (downwards ? -3 : 3) * stride};
    }
    return mesh;
}

Test(periodic, joins_just_the_linked_faces_of_any_cells_and_knows_their_axis)
{
    FOR_EACH (type, PUM_TRIANGLE, PUM_QUADRILATERAL, PUM_TETRAHEDRON, PUM_HEXAHEDRON, PUM_PRISM)
        for (int k = 0; k < 2 * cell_type_of((int)type).dimension; k++) {
            const int axis = k / 2;
            const struct raw_mesh raw = linked_box((int)type, axis, k % 2);
            struct user_mesh mesh;
            CHECK_OK(user_mesh_create(&mesh, &raw, &error));
            for (int d = 0; d < 3; d++)
                CHECK_EQUAL(mesh.periodic[d], d == axis);
            for (int at = 0; at < 2 * mesh.dimension * mesh.cell_count; at++) {
                const int cell = at / (2 * mesh.dimension), face = at % (2 * mesh.dimension);
                const struct box flat = box_face(&mesh.boxes[cell], face);
                double x[3];
                box_center(&flat, x);
                const double share = (x[axis] - LOW_END[axis]) / SIDES[axis];
                CHECK_EQUAL(mesh.wraps[cell] >> face & 1, fabs(share - 0.5) > 0.4999);
            }
            user_mesh_destroy(&mesh);
        }
}

Test(periodic, has_no_axis_if_the_far_side_is_shifted_or_turned_over)
{
    for (int turned = 0; turned < 2; turned++) {
        struct raw_mesh raw = linked_box(PUM_QUADRILATERAL, 0, false);
        for (int k = 0; k < 16; k++)
            raw.vertices[3 * k + 1] += turned ? 0 : 1e-3 * (k % 4);
        for (int k = 0; turned && k < 4; k++)
            raw.pairs[k].image = 15 - 4 * k;
        struct user_mesh mesh;
        CHECK_OK(user_mesh_create(&mesh, &raw, &error));
        CHECK(mesh.wraps != NULL && !mesh.periodic[0] && !mesh.periodic[1]);
        user_mesh_destroy(&mesh);
    }
}

Test(periodic, refuses_partners_that_differ_by_more_than_a_geometry_kernel_would_and_names_the_cell)
{
    FOR_EACH (stretch, 1e-6, 1e-4) {
        struct raw_mesh raw = linked_box(PUM_QUADRILATERAL, 0, false);
        raw.vertices[3 * 15 + 1] += stretch * SIDES[1] / 3;
        struct user_mesh mesh;
        CHECK_EQUAL(user_mesh_create(&mesh, &raw, &error),
                    stretch > 1e-5 ? PUM_ERROR_INPUT : PUM_OK);
        if (stretch > 1e-5) {
            CHECK_CONTAINS(error.message, "cell 6, at");
            CHECK_CONTAINS(error.message, "differs from its partner");
        }
        user_mesh_destroy(&mesh);
    }
}

/* A unit cube, and another that reaches that deep into one of its corners. */
static pum_status two_cubes(int dimension, int corner, double depth, struct user_mesh *mesh)
{
    const int count = 1 << dimension;
    struct raw_mesh raw = {dimension, 2 * count, 2, .vertices = SCRATCH(double, 6 * count),
                           .cells = SCRATCH(int, 2 * count)};
    for (int k = 0; k < 2 * count; k++) {
        raw.cells[k] = k;
        for (int d = 0; d < dimension; d++)
            raw.vertices[3 * k + d] = (corner_going_round(k % count) >> d & 1) +
                                      (k >= count) * (corner >> d & 1 ? 1 : -1) * (1 - depth);
    }
    return user_mesh_create(mesh, &raw, &error);
}

Test(contacts, refuse_cells_that_overlap_by_a_tenth_at_any_corner_but_not_those_that_touch)
{
    for (int dimension = 2; dimension <= 3; dimension++)
        for (int corner = 0; corner < 1 << dimension; corner++)
            FOR_EACH (depth, 0.1, 0.7, 1e-8, -0.1) {
                struct user_mesh mesh;
                CHECK_EQUAL(two_cubes(dimension, corner, depth, &mesh),
                            depth > 0.01 ? PUM_ERROR_INPUT : PUM_OK);
                if (depth > 0.01)
                    CHECK_CONTAINS(error.message, "overlaps another cell");
                user_mesh_destroy(&mesh);
            }
}

Test(faces, of_a_host_may_be_triangles_and_each_is_checked)
{
    pum_problem *problem = problem_on(cells_of_type(PUM_PRISM, 1, 0), "stop.cycles = 1");
    CHECK_OK(pum_problem_add_faces(problem, "a", 2, (const int[]){0, 1, 3, NONE, 0, 1, 5, 4}));
    static const int wrong[][8] = {{8, 1, 3, NONE, 0, 1, 5, 4},
                                   {0, 1, 3, 8, 0, 1, 5, 4},
                                   {0, 1, 3, NONE, 0, 1, 8, NONE},
                                   {0, 1, 3, NONE, 0, 1, 5, -2}};
    for (int k = 0; k < COUNT_OF(wrong); k++) {
        CHECK_EQUAL(pum_problem_add_faces(problem, "b", 2, wrong[k]), PUM_ERROR_INPUT);
        CHECK_CONTAINS(pum_problem_message(problem), text("face %d", k / 2));
    }
}
