#include "support/scenario.h"

#include "initial/first_mesh.h"

static struct run *run_of(const char *description)
{
    return &scenario_create(text("method.refinement = auto | %s", description), 1)->run;
}

/* From a first cell of 2.8 lengths, eight cells that grow fourfold span 2.8 (4^8 - 1) / 3. */
Test(layout, grows_the_cells_fourfold_away_from_a_nucleus)
{
    struct layout layout =
        *run_of("problem.nucleus = H 0 0 | problem.mass = 0.5")->discretisation.layout;
    const double side = 2.8 * (pow(4, 8) - 1) / 3;
    layout.digits = 5;
    layout.box = layout.reach.box = (struct bounds){{-side, -1}, {side, 1}};
    struct mesh mesh;
    CHECK_OK(first_mesh_create(&layout, &mesh, &error));
    CHECK_EQUAL(mesh.cell_count, 16 * 2);
    for (int k = 0; k < 7; k++) {
        CHECK_NEAR(mesh.trees[8 + k].size[0] / pow(4, k), 2.8, 0.25);
        CHECK_NEAR(mesh.trees[7 - k].size[0] / mesh.trees[8 + k].size[0], 1, 0.01);
    }
    mesh_destroy(&mesh);
}

/* With the spacing 2 and the length 1, only the neighbours of a cell's own nuclei reach it. */
Test(layout, enriches_the_cells_of_a_chain_from_their_nuclei_and_the_next_ones)
{
    const char *description = "problem.mass = 0.5";
    for (int k = 0; k < 6; k++)
        description = text("%s | problem.nucleus = H %d 0", description, 2 * k);
    const struct run *run = run_of(text("%s | domain.box = -30 45, -30 30", description));
    int seen = 0;
    for (int cell = 0; cell < run->discretisation.mesh.cell_count; cell++) {
        const struct box box =
            mesh_node_box(&run->discretisation.mesh, run->discretisation.mesh.cells[cell]);
        if (box.origin[1] != 0 || box.origin[0] + box.size[0] < 0 || box.origin[0] > 10)
            continue;
        seen++;
        for (int k = 1; k < run->discretisation.basis.component_count; k++) {
            const double offset = run->discretisation.basis.components[k].function->center[0] -
                                  (box.origin[0] < 0 ? -2 : box.origin[0]);
            CHECK_EQUAL(basis_degrees(&run->discretisation.basis,
                                      run->discretisation.mesh.cells[cell])[k] > 0,
                        offset >= -2 && offset <= 4);
        }
    }
    CHECK_EQUAL(seen, 7);
}

Test(layout, leaves_room_for_the_states_and_for_those_followed_beyond_them)
{
    for (int states = 1; states < 40; states += 7)
        CHECK_BETWEEN(2 * run_of(text("domain.box = 0 1 | problem.states = %d", states))
                              ->discretisation.mesh.cell_count,
                      3 * states + 8, 6 * states + 16);
}
