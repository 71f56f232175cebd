/* The thickness of each kind of layer is in Roos, Stynes and Tobiska (2008). */
#include "initial/layers.h"
#include "support/layouts.h"

#define PLATE "problem.equation = poisson | problem.source = 1 | domain.box = 1 3, -2 6"

static const struct sites *layers_of(const char *keys)
{
    struct layout *layout = bare_layout(keys, 4);
    planes_find(&layout->sites.planes, &layout->potential, POINT(1.7, 0.3, 0));
    CHECK_OK(layers_add_sites(layout, &error));
    return &layout->sites;
}

static void check_layer(const struct site *site, int axis, double at, double thickness)
{
    CHECK_EQUAL(site->point[axis], at);
    CHECK_RATIO(site->length[axis], thickness, 1e-6);
    CHECK(isinf(site->length[(axis + 1) % 3]) && isinf(site->length[(axis + 2) % 3]));
}

Test(layers, lie_where_a_flow_leaves_and_where_it_runs_along_a_wall)
{
    const struct sites *sites =
        layers_of(PLATE " | problem.diffusion = 2e-3 | problem.velocity_x = -5");
    CHECK_EQUAL(sites->count, 3);
    check_layer(&sites->items[0], 0, 1, 2e-3 / 5);
    for (int side = 0; side < 2; side++)
        check_layer(&sites->items[1 + side], 1, side ? 6 : -2, sqrt(2e-3 * hypot(2, 8) / 5));

    sites = layers_of(PLATE " | problem.velocity_x = 30 | problem.velocity_y = 7");
    CHECK_EQUAL(sites->count, 2);
    check_layer(&sites->items[0], 0, 3, 1.0 / 30);
    check_layer(&sites->items[1], 1, 6, 1.0 / 7);
    CHECK_EQUAL(layers_of(PLATE " | problem.velocity_x = 24 | problem.velocity_y = 6")->count, 0);
}

/* The samples of a side are the middles of its fifths. */
Test(layers, have_their_site_where_they_are_thinnest_on_each_side_of_a_solid)
{
    const struct sites *sites =
        layers_of(PLATE ", 5 6 | problem.velocity_x = 1e3 * (10 - (y - 3.6)^2 / 9 - (z - 5.3)^2) | "
                        "problem.velocity_y = -1e3 * (10 - (x - 2.8)^2 - (z - 5.5)^2) | "
                        "problem.velocity_z = 1e3 * (10 - (x - 1.2)^2 - (y - 0.4)^2 / 9)");
    const double points[3][3] = {{3, 3.6, 5.3}, {2.8, -2, 5.5}, {1.2, 0.4, 6}};
    CHECK_EQUAL(sites->count, 3);
    for (int axis = 0; axis < 3; axis++) {
        check_layer(&sites->items[axis], axis, points[axis][axis], 1e-4);
        CHECK_BETWEEN(point_distance(sites->items[axis].point, points[axis]), 0, 1e-12);
    }
}

Test(layers, lie_across_a_weak_diffusion_at_the_walls_and_on_its_side_of_an_interface)
{
    const struct sites *sites = layers_of(
        PLATE " | problem.diffusion_xx = if(x < 2.5, 4e-6, 9) | problem.diffusion_yy = 9");
    CHECK_EQUAL(sites->count, 2);
    for (int k = 0; k < 2; k++)
        check_layer(&sites->items[k], 0, k ? 2.5 : 1, 2e-3 / 3 * 8 / PI);
    sites = layers_of(PLATE " | problem.diffusion_yy = 0.003");
    CHECK_EQUAL(sites->count, 2);
    check_layer(&sites->items[1], 1, 6, sqrt(0.003) * 2 / PI);
    CHECK_EQUAL(layers_of(PLATE " | problem.diffusion_yy = 0.005")->count, 0);
}
