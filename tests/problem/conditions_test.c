#include "support/scenario.h"

#include "problem/conditions.h"

static const struct problem *problem_with(const char *sections)
{
    return scenario_problem(text(
        "method.refinement = auto | problem.equation = poisson | domain.box = 1 3, 5 9, -4 -1 | %s",
        sections));
}

Test(borders, are_found_to_rounding_across_each_axis_of_each_side)
{
    const double low[3] = {1, 5, -4}, high[3] = {3, 9, -1};
    for (int k = 0; k < 24; k++) {
        const int normal = k % 3, axis = (normal + 1 + k / 3 % 2) % 3;
        const bool top = k / 6 % 2, natural = k / 12;
        const double side = top ? high[normal] : low[normal], border = low[axis] + 0.3 + 0.01 * k;
        const struct problem *problem = problem_with(text(
            "boundary.a.where = (abs(%c - %g) < 1e-9) * (%c < %.17g) | boundary.a.%s",
            "xyz"[normal], side, "xyz"[axis], border, natural ? "type = neumann" : "value = 1"));
        const struct border *own = problem->borders;
        CHECK(problem->border_count == 1 && own->axis == axis && own->normal == normal &&
              own->junction == natural && own->point[normal] == side);
        CHECK_NEAR(own->point[axis], border, 2e-14);
        CHECK_EQUAL(problem->domain.borders[axis][0], own->point[axis]);
    }
}

Test(borders, need_a_change_of_the_condition_or_a_jump_of_natural_data)
{
    const struct {
        const char *sections;
        int count;
    } cases[] = {
        {"boundary.a.where = (x < 2) + (x >= 2)", 0},
        {"boundary.a.where = x < 2 | boundary.b.where = x < 1.5", 1},
        {"boundary.a.where = 1 | boundary.a.value = y < 6", 0},
        {"boundary.a.where = 1 | boundary.a.type = neumann | boundary.a.value = y < 6", 1},
        {"boundary.a.where = 1 | boundary.a.type = neumann | boundary.a.value = abs(y - 6)", 0},
        {"boundary.a.where = 1 | boundary.a.type = robin | boundary.a.alpha = 1 + (z < -2) + (x < "
         "2)",
         2},
        {"boundary.a.where = 1 | boundary.a.type = neumann | problem.exact = y < 6", 0},
        {"boundary.a.where = 1 | boundary.a.type = neumann | boundary.a.value = y < 6 | "
         "method.refinement = h",
         0},
        {"boundary.a.where = (x - 2)^2 + (y - 7)^2 < 0.3", 0},
        {"boundary.a.where = abs(y - 7) < 1e-6", 2},
        {"boundary.a.where = (abs(y - 7) < 1) * (abs(x - 2) < 1e-6)", 2},
        {"boundary.a.where = (abs(y - 7) < 1) * (abs(x - 2) < 1e-3)", 4},
        {"boundary.a.where = sin(300 * y) > 0", 256}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_THAT(problem_with(cases[k].sections)->border_count == cases[k].count, "%s: %d",
                   cases[k].sections, problem_with(cases[k].sections)->border_count);
}

Test(conditions, give_a_mixed_face_to_its_first_dirichlet_section_or_else_its_first)
{
    const char *types[] = {"dirichlet", "neumann"};
    for (int k = 0; k < 8; k++) {
        const struct run *run =
            scenario_at(text("domain.box = 0 1, 0 1, 0 1 | domain.cells = 1 | boundary.a.where = "
                             "(x - 0.4)^2 + (y - 0.4)^2 %c 0.05 | boundary.a.type = %s | "
                             "boundary.b.where = 1 | boundary.b.type = %s",
                             "<>"[k / 4], types[k % 2], types[k / 2 % 2]),
                        STAGE_MESH);
        const struct boundary_map *map = &run->discretisation.basis.boundary;
        CHECK(map->faces[4].mixed && !map->faces[1].mixed && map->faces[1].owner == (k < 4) &&
              boundary_has_mixed_faces(map));
        CHECK_EQUAL(map->faces[4].owner, k % 4 == 1);
        CHECK(map->uses[0].claims && map->uses[1].claims && !map->uses[2].claims &&
              !boundary_has_dirichlet_data(map));
    }
}

Test(conditions, share_the_scans_of_a_large_mesh_out_among_its_faces)
{
    const int cells[] = {1, 127, 8000}, branches[] = {1024, 65536 / 257, 8};
    for (int k = 0; k < 3; k++)
        CHECK_EQUAL(
            scenario_at(text("domain.box = 0 1, 0 1 | domain.cells = %d 1", cells[k]), STAGE_MESH)
                ->discretisation.basis.boundary.branches,
            branches[k]);
}

static struct coefficients *nuclei_at(int count, const double (*positions)[3])
{
    struct coefficients *coefficients = SCRATCH(struct coefficients, 1);
    *coefficients =
        (struct coefficients){.nuclei = SCRATCH(struct nucleus, count), .nucleus_count = count};
    for (int k = 0; k < count; k++)
        memcpy(coefficients->nuclei[k].position, positions[k], sizeof *positions);
    return coefficients;
}

Test(frame, starts_at_one_end_of_a_molecule_and_lays_its_widest_atom_in_a_plane)
{
    const double positions[][3] = {{1, 2, 3}, {3, 5, 9}, {1.5, 1, 3}, {-1, -1, -3}, {1, 2.1, 3}};
    struct coefficients *coefficients = nuclei_at(5, positions);
    const struct frame frame = frame_align(coefficients);
    const struct nucleus *nuclei = coefficients->nuclei;
    CHECK(point_length(nuclei[1].position) == 0 &&
          point_distance(nuclei[3].position, POINT(14)) < 1e-14 && nuclei[0].position[1] == 0 &&
          nuclei[2].position[2] == 0);
    for (int k = 0; k < 5; k++) {
        double x[3] = {positions[k][0], positions[k][1], positions[k][2]};
        frame_enter(&frame, x);
        CHECK_NEAR(point_distance(x, nuclei[k].position), 0, 1e-14);
        frame_leave(&frame, true, x);
        CHECK_NEAR(point_distance(x, positions[k]), 0, 1e-14);
    }
}

Test(frame, leaves_nuclei_that_fill_a_grid_unturned)
{
    FOR_EACH (off, 1e-12, 1e-6) {
        const struct frame frame = frame_align(
            nuclei_at(4, (const double[][3]){{0, 0, 0}, {0, 1, 0}, {0, 0, 2}, {0, 1, 2 + off}}));
        CHECK_EQUAL(frame.axes[0][0] == 1 && frame.axes[1][1] == 1, off < 1e-9);
    }
}
