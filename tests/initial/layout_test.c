#include "support/layouts.h"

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
        CHECK_BETWEEN((states < 12 ? 2 : MAX_DEGREE) *
                          run_of(text("domain.box = 0 1 | problem.states = %d", states))
                              ->discretisation.mesh.cell_count,
                      3 * states + 8, (states < 12 ? 6 : 12) * states + 16);
}

Test(layout, guesses_a_box_of_seven_lengths_about_its_sites_and_more_for_more_states)
{
    struct layout *layout = SCRATCH(struct layout, 1);
    const struct problem *problem =
        scenario_problem("method.refinement = auto | problem.mass = 0.5 | problem.nucleus = H 0 0 "
                         "| problem.nucleus = He 20 0 | problem.states = 9");
    CHECK_OK(layout_create(layout, problem, &error));
    const double *first = problem->coefficients.nuclei[0].position,
                 *second = problem->coefficients.nuclei[1].position;
    CHECK_NEAR(layout->box.low[0], fmin(first[0] - 21, second[0] - 10.5), 1e-12);
    CHECK_NEAR(layout->box.high[0], fmax(first[0] + 21, second[0] + 10.5), 1e-12);
    CHECK(layout->box.high[1] == 21 && layout->reach.box.low[1] == -21 && layout->scale == 1);
}

/* At the energy 0, kappa is 10. A wall lifts a state by exp(-2 action), which has a digit to spare.
 */
Test(layout, places_the_walls_by_the_digits_and_farther_out_after_each_widening)
{
    for (int widenings = 0; widenings < 3; widenings++) {
        struct layout *layout = bare_layout("domain.box = -90 110 | problem.potential = 50", 29);
        ((struct problem *)layout->problem)->box_fixed = false;
        add_site(layout, POINT(10), 0.1);
        layout->widenings = widenings;
        layout->box = (struct bounds){{9}, {11}};
        layout_place_walls(layout, 0);
        const double action = 15 * log(10) + 1.5 * widenings, growth = 1 + 0.25 * widenings;
        CHECK_BETWEEN(10 * (layout->box.high[0] - 10) / growth, action, action + 1.2);
        CHECK_NEAR(layout->reach.box.low[0], 20 - layout->box.high[0], 1e-9);
        layout->box = (struct bounds){{9.9}, {10.1}};
        layout_place_walls(layout, 0);
        CHECK_NEAR(layout->box.low[0], 10 - 0.6 * growth, 1e-12);
        CHECK_EQUAL(layout->energy, 0);
    }
}

Test(layout, keeps_a_given_box_and_reaches_all_of_one_with_a_free_wall)
{
    for (int open = 0; open < 2; open++) {
        struct layout *layout = bare_layout(text("domain.box = -90 90 | problem.potential = 50 %s",
                                                 open ? "| domain.periodic = x" : ""),
                                            5);
        add_site(layout, ORIGIN, 0.1);
        layout_place_walls(layout, 0);
        CHECK(layout->box.low[0] == -90 && (layout->reach.box.high[0] == 90) == open);
    }
}

Test(layout, gives_a_border_half_its_distance_from_the_next_and_less_along_an_edge)
{
    struct layout *plane = bare_layout(
        "problem.equation = poisson | domain.box = 1 11, 0 1 | boundary.a.type = neumann | "
        "boundary.a.where = (y < 1e-9) * ((x < 2) + (x > 6) * (x < 6.5) + (x > 9))",
        8);
    CHECK_OK(layout_add_borders(plane, &error));
    CHECK_EQUAL(plane->sites.count, 4);
    for (int k = 0; k < 4; k++) {
        const double lengths[] = {0.5, 0.25, 0.25, 1};
        CHECK_RATIO(plane->sites.items[k].length[0], lengths[k], 1e-9);
        CHECK_RATIO(plane->sites.items[k].length[1], lengths[k], 1e-9);
    }
    for (int k = 0; k < 3; k++) {
        struct layout *solid =
            bare_layout(text("problem.equation = poisson | domain.box = 0 1, 0 5, 0 1 | "
                             "boundary.a.where = (z < 1e-9) * (y < 2) | boundary.a.%s",
                             k == 1 ? "value = 1" : "type = neumann"),
                        k < 2 ? 8 : 1);
        const double shares[] = {1e-7, 1e-3, 0.5};
        CHECK_OK(layout_add_borders(solid, &error));
        CHECK_RATIO(solid->sites.items->length[1], 2 * shares[k], 1e-9);
        CHECK(solid->sites.items->length[2] == solid->sites.items->length[1] &&
              isinf(solid->sites.items->length[0]));
    }
}

Test(layout, moves_its_walls_for_a_lacking_state_beyond_the_reach)
{
    for (int k = 0; k < 4; k++) {
        struct layout *layout =
            bare_layout("domain.box = -90 90, -90 90 | problem.potential = 1", 5);
        const double y = 3 * (k - 1.5);
        layout->reach.box = (struct bounds){{-2, -2}, {2, 2}};
        struct state_block blocks[] = {{{50, 50}, 1, {1, 1}, false}, {{0, y}, 1, {2, 4}, true}};
        bool moved;
        CHECK_OK(layout_add_peaks(layout, &(struct state_count){1, true, blocks, 2}, 0.5, &moved,
                                  &error));
        CHECK(moved == (fabs(y) > 2) && layout->energy == (moved ? 0.5 : INFINITY) &&
              layout->sites.count == 1);
        const struct site *site = layout->sites.items;
        CHECK(site->point[1] == y && site->length[0] == 0.5 && site->length[1] == 0.25 &&
              site->energy == 10);
        for (int far = 0; far < 2; far++) {
            CHECK_OK(sites_add_peak(&layout->sites, &layout->potential, POINT(0.12 + 0.01 * far, y),
                                    POINT(1, 1), &error));
            CHECK_EQUAL(layout->sites.count, 1 + far);
        }
    }
}

/* Degree p misses the share (p! / (2p)!)^2 (kh)^2p / (2p + 1) of a wave's energy. With a = 1, the
 * wavenumber is the root of the kinetic energy, which is read a quarter into the cell. */
Test(layout, finds_waves_too_short_just_where_the_highest_degree_misses_its_digits)
{
    struct layout *layout = bare_layout("domain.box = -20 20 | problem.states = 12 | problem.mass "
                                        "= 0.5 | problem.potential = 9 * x",
                                        8);
    layout->energy = 100;
    layout->scale = 3;
    const double phase = pow(3e-8 * 21 / 100, 0.05) * pow(tgamma(21) / tgamma(11), 0.1);
    FOR_EACH (share, 0.999, 1.001) {
        const double size = share * phase / 10;
        CHECK_EQUAL(layout_waves_are_short(layout, &(struct box){{-size / 4}, {size}, NULL, 0}),
                    share > 1);
    }
    CHECK(!layout_waves_are_short(layout, &(struct box){{11}, {9}, NULL, 0}));
}
