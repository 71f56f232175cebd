#include "support/cells.h"

#include "space/sides.h"

static struct domain_sides *sides_of(const struct mesh *mesh)
{
    struct domain_sides *sides = SCRATCH(struct domain_sides, 1);
    CHECK_OK(sides_create(sides, mesh, &error));
    return sides;
}

static bool formula_holds(const void *function, const double point[3])
{
    double value;
    function_sample(function, 1, point, JET_VALUE, &value);
    return value != 0;
}

/* On the low side along y of the first cell, which is the whole brick. */
static double sliver_of(const char *where, const double point[3])
{
    const struct mesh *mesh =
        &scenario_at("domain.box = 10 110, 20 30, 1 5 | domain.cells = 1", STAGE_MESH)
             ->discretisation.mesh;
    return sides_sliver(sides_of(mesh), 2, point,
                        (struct condition){formula_holds, function_of(where, 3)});
}

Test(sides, measure_a_sliver_to_a_factor_of_two_up_to_a_twentieth_of_its_side)
{
    FOR_EACH (share, 0.05, 0.00714, 0.00102, 0.000146, 2.08e-5, 2.97e-6, 4.25e-7, 6.07e-8, 8.67e-9,
              1.24e-9) {
        const char *wheres[] = {text("x < 10 + %.17g", 100 * share),
                                text("x > 110 - %.17g", 100 * share),
                                text("z > 5 - %.17g", 4 * share)};
        const double points[3][3] = {
            {10 + 90 * share, 20, 2}, {110 - 10 * share, 20, 4}, {50, 20, 5 - share}};
        for (int k = 0; k < 3; k++)
            CHECK_BETWEEN(sliver_of(wheres[k], points[k]), share, fmin(2 * share, 0.0511));
    }
    CHECK_EQUAL(sliver_of("x < 15.2", POINT(11, 20, 2)), 0);
}

Test(sides, take_no_patch_for_a_sliver_that_stops_short_of_the_corner_or_hardly_goes_round_it)
{
    CHECK_EQUAL(sliver_of("(x < 12) * (x > 10.01)", POINT(11, 20, 3)), 0);
    CHECK_EQUAL(sliver_of("(x < 12) * (abs(x - 10.5) > 0.1)", POINT(11, 20, 3)), 0);
    CHECK_EQUAL(sliver_of("(x < 12) + (abs(x - 30) < 1)", POINT(30, 20, 3)), 0);
    /* A sliver of 0.00996 needs twenty times as much round the corner, but none needs more than
     * 0.51. */
    CHECK(sliver_of("(x < 10.009) * (y < 20.2)", POINT(10.005, 20, 3)) > 0);
    CHECK_EQUAL(sliver_of("(x < 10.009) * (y < 20.19)", POINT(10.005, 20, 3)), 0);
    CHECK(sliver_of("(x < 12) * (y < 20.52)", POINT(11, 20, 3)) > 0);
    CHECK_EQUAL(sliver_of("(x < 12) * (y < 20.5)", POINT(11, 20, 3)), 0);
}

Test(sides, are_the_six_of_a_cube_however_its_cells_are_turned)
{
    for (int dimension = 2; dimension < 4; dimension++) {
        const struct raw_mesh cells = cells_of_cube(dimension, 3, 0.2, 7);
        struct domain *domain = SCRATCH(struct domain, 1);
        struct mesh *mesh = SCRATCH(struct mesh, 1);
        CHECK_OK(user_mesh_create(&domain->user_mesh, &cells, &error));
        CHECK_OK(domain_mesh(domain, mesh, &error));
        const struct domain_sides *sides = sides_of(mesh);
        int count = 0;
        for (int face = 0; face < 2 * dimension * mesh->tree_count; face++)
            count += sides->first_corner[face] != NONE;
        CHECK(count == 2 * dimension && sides->corner_count == (dimension == 2 ? 8 : 72));
        for (const struct corner *corner = sides->corners;
             corner < sides->corners + sides->corner_count; corner++) {
            CHECK_NEAR(point_dot(corner->inward[0], corner->inward[1]), 0, 1e-14);
            CHECK_NEAR(corner->reach[0] + corner->reach[1], 2 * 0.051, 1e-14);
            CHECK_NEAR(point_distance(corner->ends[0], corner->ends[1]), (dimension - 2) / 3.0,
                       (dimension - 2) * 0.14);
        }
    }
}

Test(sides, go_on_round_a_bend_of_less_than_thirty_degrees)
{
    for (int degrees = 29; degrees < 32; degrees += 2) {
        const double rise = tan(degrees * PI / 180);
        const struct raw_mesh cells = {
            2, 6, 2,
            .vertices = (double[]){0, 0, 0, 1, 0, 0, 2, rise, 0, 0, 2, 0, 1, 2, 0, 2, 2, 0},
            .cells = (int[]){0, 1, 4, 3, 1, 2, 5, 4}};
        struct domain *domain = SCRATCH(struct domain, 1);
        struct mesh *mesh = SCRATCH(struct mesh, 1);
        CHECK_OK(user_mesh_create(&domain->user_mesh, &cells, &error));
        CHECK_OK(domain_mesh(domain, mesh, &error));
        CHECK_EQUAL(sides_of(mesh)->corner_count, degrees < 30 ? 8 : 10);
    }
}
