/* Which cells count as lying at a singular corner. */
#include "initial/corners.h"
#include "support/cells.h"

/* Just the cells that reach the point, along the first two of `axes`. */
static void check_cornered(const char *description, const int axes[2], const double point[2])
{
    struct scenario *s = scenario_create(description, 1);
    struct run *run = &s->run;
    CHECK_OK(space_create(run->discretisation.spaces, &run->discretisation.basis, &error));
    run->discretisation.space = run->discretisation.spaces;
    bool *singular = SCRATCH(bool, run->discretisation.mesh.cell_count);
    CHECK_OK(corners_find(&run->discretisation, singular, &error));
    for (int cell = 0; cell < run->discretisation.mesh.cell_count; cell++) {
        const struct box hull = mesh_cell_hull(&run->discretisation.mesh, cell);
        bool reaches = true;
        for (int k = 0; k < 2; k++)
            reaches &= fabs(hull.origin[axes[k]] + hull.size[axes[k]] / 2 - point[k]) < 0.2;
        CHECK_THAT(singular[cell] == reaches, "%s: cell %d", description, cell);
    }
    scenario_destroy(s);
}

Test(corners, lie_where_a_wall_turns_from_fixed_to_free_on_any_side)
{
    for (int face = 0; face < 4; face++) {
        const int axis = face / 2, side = face % 2;
        check_cornered(text("domain.box = 0 1, 0 1 | domain.cells = 4 | boundary.a.type = neumann |"
                            "boundary.a.where = (abs(%c - %d) < 1e-9) * (%c > 0.5)",
                            "xy"[axis], side, "yx"[axis]),
                       (const int[]){axis, 1 - axis}, (const double[]){side, 0.5});
    }
}

/* A Gmsh file of the unit cube, without the quarter that lies on those sides of two axes. */
static const char *notched_cube(const int axes[2], int sides)
{
    const struct raw_mesh cube = cells_of_cube(3, 4, 0, 3);
    const char *nodes = "", *cells = "";
    int count = 0;
    for (int k = 0; k < cube.vertex_count; k++) {
        const double *x = cube.vertices + 3 * k;
        nodes = text("%s%d %g %g %g\n", nodes, k + 1, x[0], x[1], x[2]);
    }
    for (int k = 0; k < cube.cell_count; k++) {
        const char *corners = "";
        double center[3] = {0};
        for (int c = 0; c < 8; c++) {
            corners = text("%s %d", corners, cube.cells[8 * k + c] + 1);
            vector_add(3, 0.125, cube.vertices + 3 * cube.cells[8 * k + c], center);
        }
        if ((center[axes[0]] > 0.5) + 2 * (center[axes[1]] > 0.5) != sides)
            cells = text("%s%d 5 0%s\n", cells, ++count, corners);
    }
    return file_with(text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n%s$EndNodes\n"
                          "$Elements\n%d\n%s$EndElements\n",
                          cube.vertex_count, nodes, count, cells));
}

Test(corners, lie_along_a_reentrant_edge_of_any_direction)
{
    for (int k = 0; k < 12; k++) {
        const int axes[2] = {k % 3, (k + 1) % 3};
        check_cornered(text("domain.mesh = %s", notched_cube(axes, k / 3)), axes,
                       (const double[]){0.5, 0.5});
    }
}

/* A row of 0 and 1 for each row of cells, from the bottom. */
static const char *singular_cells(const char *description)
{
    const struct run *run = scenario_at(description, STAGE_SPACE);
    const int count = run->discretisation.mesh.cell_count;
    bool *singular = SCRATCH(bool, count);
    char *digits = SCRATCH(char, count + 1);
    CHECK_OK(corners_find(&run->discretisation, singular, &error));
    for (int cell = 0; cell < count; cell++)
        digits[cell] = "01"[singular[cell]];
    return digits;
}

Test(corners, lie_at_the_inner_corners_of_a_cut_and_not_where_it_meets_the_box)
{
    const char *grid = "domain.box = 1 7, 2 6 | domain.cells = 6 4";
    CHECK_CONTAINS(singular_cells(text("%s | domain.cut = 3 6, 0 4", grid)), "000"
                                                                             "011"
                                                                             "011011"
                                                                             "000000");
    CHECK_CONTAINS(singular_cells(text("%s | domain.cut = 5 7, 4 6", grid)), "000000"
                                                                             "000110"
                                                                             "0001"
                                                                             "0000");
    CHECK_CONTAINS(singular_cells(text("%s | domain.cut = 1 3, 2 4", grid)), "0000"
                                                                             "1000"
                                                                             "011000"
                                                                             "000000");
    CHECK_CONTAINS(
        singular_cells(
            "domain.box = 0 2, 0 2, 0 5 | domain.cells = 2 2 5 | domain.cut = 1 2, 1 2, 3 5"),
        "0000"
        "0000"
        "1111"
        "111"
        "111");
    CHECK_CONTAINS(
        singular_cells(
            "domain.box = 0 2, 0 2, 0 5 | domain.cells = 2 2 5 | domain.cut = 1 2, 1 2, 0 2"),
        "111"
        "111"
        "1111"
        "0000"
        "0000");
}

Test(corners, lie_where_planes_cross_if_the_diffusion_jumps)
{
    const char *grid = "method.refinement = auto | problem.equation = poisson | domain.box = 1 5, "
                       "2 6 | domain.cells = 4";
    CHECK_CONTAINS(singular_cells(text("%s | problem.diffusion = 1 + (x < 2) * (y < 5)", grid)),
                   "0000"
                   "0000"
                   "1100"
                   "1100");
    CHECK_CONTAINS(singular_cells(text("%s | problem.reaction = 1 + (x < 2) * (y < 5)", grid)),
                   "0000000000000000");
    CHECK_CONTAINS(singular_cells(text("%s | problem.diffusion = 1 + (x < 2)", grid)),
                   "0000000000000000");
}
