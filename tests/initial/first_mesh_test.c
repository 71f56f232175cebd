#include "support/layouts.h"

#include "initial/first_mesh.h"

static struct mesh *mesh_of(const struct layout *layout)
{
    struct mesh *mesh = SCRATCH(struct mesh, 1);
    CHECK_OK(first_mesh_create(layout, mesh, &error));
    return mesh;
}

/* Of the coarse cell that starts at t along an axis; 0 if no line lies there. */
static double width_from(const struct mesh *mesh, int d, double t)
{
    for (int tree = 0; tree < mesh->tree_count; tree++)
        if (mesh->trees[tree].origin[d] == t)
            return mesh->trees[tree].size[d];
    return 0;
}

/* Checks that the cells grow by that factor from one of size `first` at t. The box is made to end
 * after `count` of them, and to lie far off on the other side, so that it limits no size. */
static void check_growth(struct layout *layout, int d, double t, double first, double growth,
                         int count)
{
    const double side = first * (pow(growth, count) - 1) / (growth - 1);
    layout->box.low[d] = layout->reach.box.low[d] = t - growth * side;
    layout->box.high[d] = layout->reach.box.high[d] = t + side;
    const struct mesh *mesh = mesh_of(layout);
    for (int k = 0; k < count; k++, first *= growth) {
        double width = 0;
        for (int tree = 0; tree < mesh->tree_count; tree++)
            if (fabs(mesh->trees[tree].origin[d] - t) < 1e-6 * first)
                width = mesh->trees[tree].size[d];
        CHECK_RATIO(width, first, 0.005);
        t += width;
    }
}

Test(first_mesh, grows_threefold_from_a_well_and_fourfold_from_a_nucleus)
{
    struct layout *well = bare_layout("domain.box = 0 1", 12),
                  *atom = bare_layout("domain.box = 0 1, -1 1", 4);
    add_site(well, POINT(5), 0.5);
    check_growth(well, 0, 5, 2.6 * 0.5, 3, 6);
    add_site(atom, POINT(5, 0), 2)->cusp = 0.5;
    check_growth(atom, 0, 5, 2.8 * 2, 4, 5);
    atom->digits = 10;
    check_growth(atom, 0, 5, 2.8 * 2 / 1.6, 4, 5);
    atom->energy = 0;
    add_site(atom, POINT(7, 0), 1e-3)->minimum = 1;
    check_growth(atom, 0, 5, 2.8 * 2 / 1.6, 4, 5);
}

Test(first_mesh, starts_finer_at_a_source_for_more_digits)
{
    struct layout *layout = bare_layout("problem.equation = poisson | domain.box = 0 1", 3);
    add_site(layout, POINT(-2), 0.1);
    check_growth(layout, 0, -2, 0.26, 3, 4);
    layout->digits = 12;
    check_growth(layout, 0, -2, 0.26 / 3, 3, 4);
}

/* Across a line where the source goes as x^-s, the squared error is as h^(3 - 2 s). */
Test(first_mesh, is_graded_towards_a_singular_line_but_not_a_singular_point)
{
    struct layout *layout = bare_layout("problem.equation = poisson | domain.box = 0 1, 0 1", 4);
    struct site *site = add_site(layout, POINT(0.5, 0), 2);
    site->power[1] = 0.5;
    check_growth(layout, 1, 0, 2 * 10 * 1e-2, 3, 4);
    site->power[1] = 1;
    check_growth(layout, 1, 0, 2 * 10 * 1e-4, 3, 4);
    site->power[1] = 1.6;
    check_growth(layout, 1, 0, 2 * 1e-9, 3, 4);
    site->power[1] = 0.02;
    check_growth(layout, 1, 0, 2 * 10 * pow(10, -4 / 2.96), 3, 4);
    check_growth(layout, 0, 0.5, 2 * 2.6, 3, 4);
    site->power[0] = 0.5;
    check_growth(layout, 1, 0, 2 * 2.6, 3, 4);
}

/* At a re-entrant edge it is as h^(4/3). */
Test(first_mesh, is_graded_towards_the_edges_of_a_cut_in_space_alone)
{
    for (int side = 0; side < 2; side++) {
        const char *cut = side ? "-90 5, -90 5, -90 90" : "5 90, 5 90, -90 90";
        struct layout *layout =
            bare_layout(text("domain.box = -80 90, -80 90, -1 1 | domain.cut = %s", cut),
                        (0.6 + log10(170)) / 0.75);
        const struct mesh *mesh = mesh_of(layout);
        for (int d = 0; d < 2; d++)
            CHECK_RATIO(width_from(mesh, d, 5), 1, 0.05);
        CHECK_EQUAL(mesh->tree_count, 3 * 4 * 4 * 2);
        layout->digits = 1;
        CHECK_BETWEEN(width_from(mesh_of(layout), 0, 5), 0.1 * 170, 0.2 * 170);
    }
    CHECK_EQUAL(mesh_of(bare_layout("domain.box = -80 90, -80 90 | domain.cut = 5 90, 5 90", 9))
                    ->tree_count,
                3);
}

Test(first_mesh, has_more_cells_across_a_wide_well_for_more_digits_and_one_beyond_the_reach)
{
    for (int digits = 10; digits <= 20; digits += 10) {
        struct layout *layout = bare_layout("domain.box = -100 100", digits);
        add_site(layout, POINT(1), 50);
        layout->energy = 0;
        layout->reach.box = (struct bounds){{-5}, {7}};
        const struct mesh *mesh = mesh_of(layout);
        CHECK_EQUAL(mesh->tree_count, 2 + 0.6 * digits);
        CHECK(width_from(mesh, 0, -100) == 95 && width_from(mesh, 0, 7) == 93);
        CHECK_RATIO(width_from(mesh, 0, 1), 20.0 / digits, 1e-9);
    }
}

Test(first_mesh, leaves_out_lines_that_would_make_thin_cells)
{
    FOR_EACH (margin, 1.9, 2.1) {
        struct layout *layout = bare_layout(text("domain.box = %g %g", 1 - margin, 13 + margin), 5);
        layout->reach.box = (struct bounds){{1}, {13}};
        CHECK_EQUAL(width_from(mesh_of(layout), 0, 1) > 0, margin > 2);
        CHECK_EQUAL(width_from(mesh_of(layout), 0, 13) > 0, margin > 2);
    }
    const double cells[2] = {2.6 * log(3) / 2, 0.8 * 2.8 * log(4) / 3};
    for (int k = 0; k < 4; k++) {
        struct layout *layout = bare_layout("domain.box = -99 99, -99 99", 5);
        const double apart = cells[k / 2] * (k % 2 ? 1.05 : 0.95);
        add_site(layout, POINT(0, 0), 1)->cusp = k >= 2;
        add_site(layout, POINT(0, apart), 1)->cusp = k >= 2;
        CHECK_EQUAL(width_from(mesh_of(layout), 1, apart) > 0, k % 2);
    }
}

Test(first_mesh, has_lines_along_planes_borders_and_cuts_however_close)
{
    struct layout *layout = bare_layout("domain.box = 0 1, 0 1 | domain.cut = 0.3 0.301, 0.9 2 | "
                                        "boundary.a.where = y < 0.7 | boundary.a.type = neumann",
                                        5);
    layout->sites.planes =
        (struct planes){.at = {{0.3001, 0.3001 + 1e-13, 2}, {0.6999}}, .count = {3, 1}};
    const struct mesh *mesh = mesh_of(layout);
    CHECK_RATIO(width_from(mesh, 0, 0.3), 1e-4, 1e-9);
    CHECK_RATIO(width_from(mesh, 0, 0.3001), 9e-4, 1e-9);
    CHECK_RATIO(width_from(mesh, 1, 0.6999), 1e-4, 1e-9);
}

/* A grid through two sites that is graded in full would have some 27,000 cells. */
Test(first_mesh, takes_a_coarser_grid_for_far_sites_and_splits_the_cells_at_them)
{
    struct layout *layout = bare_layout("domain.box = -1e4 1e4, -1e4 1e4, -1e4 1e4", 5);
    for (int k = -1; k < 2; k += 2)
        add_site(layout, POINT(3e3 * k, 3e3 * k, 3e3 * k), 1);
    CHECK_BETWEEN(mesh_of(layout)->tree_count, 500, 1200 + 2 * 60);

    layout = bare_layout("domain.box = 0 1024, 0 512 | domain.cells = 2 1", 5);
    add_site(layout, POINT(100, 100), 1.3);
    layout->energy = 0;
    add_site(layout, POINT(900, 400), 1)->minimum = 1;
    const struct mesh *mesh = mesh_of(layout);
    CHECK_EQUAL(mesh->tree_count, 2);
    int finest = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box box = mesh_cell_hull(mesh, cell);
        CHECK(box.size[0] >= 8 && (box.size[0] == 8 || box_distance(&box, POINT(100, 100)) > 0));
        CHECK(box.origin[0] < 512 || box.size[0] >= 256);
        finest += box.size[0] == 8;
    }
    CHECK_EQUAL(finest, 4);
}

Test(first_mesh, stops_splitting_at_a_site_that_no_cell_could_resolve)
{
    struct layout *layout = bare_layout("domain.box = 0 1 | domain.cells = 1", 5);
    add_site(layout, POINT(0), 1e-20);
    CHECK_EQUAL(mesh_cell_hull(mesh_of(layout), 0).size[0], ldexp(1, -24));
    layout = bare_layout("domain.box = 1000 1001 | domain.cells = 1", 5);
    add_site(layout, POINT(1000), 1e-20);
    CHECK_BETWEEN(mesh_cell_hull(mesh_of(layout), 0).size[0], 0.5e-6, 1e-6);
}
