#include "problem/frame.h"
#include "support/layouts.h"

#define AUTO "method.refinement = auto | "

static const struct layout *layout_of(const char *description)
{
    return scenario_create(text(AUTO "%s", description), 1)->run.discretisation.layout;
}

static const struct site *nearest_site(const struct layout *layout, const double point[3])
{
    const struct site *best = layout->sites.items;
    for (int k = 0; k < layout->sites.count; k++)
        if (point_distance(layout->sites.items[k].point, point) <
            point_distance(best->point, point))
            best = &layout->sites.items[k];
    return best;
}

Test(sites, are_the_bottoms_of_wells_in_any_units)
{
    static const struct {
        const char *potential;
        int count;
        double point[3],
            length; /* at which the potential has risen by the kinetic energy, or the well ends */
    } cases[] = {{"x^2 / 2", 1, {0}, 1},
                 {"((x - 3e5) / 1e4)^2 / 2e8 + (y / 1e4)^2 / 2e8", 1, {3e5}, 1e4},
                 {"1e12 * (x / 1e-6 + 40)^2 / 2", 1, {-4e-5}, 1e-6},
                 {"x^4 / 72 - x^2 / 4", 2, {3}, 1},
                 {"32 * (exp(-2 * (x - 9) / 8) - 2 * exp(-(x - 9) / 8))", 1, {9}, 1},
                 {"-9 * exp(-(x - 70)^2 / 1e-4) * exp(-(y + 5)^2 / 1e-4) + (x^2 + y^2) / 1e9",
                  2,
                  {70, -5},
                  0.01},
                 {"-50 * (x > 3) * (x < 4) * (y > -7) * (y < -6)", 1, {3.5, -6.5}, 0.6},
                 {"-50 * (abs(x - 2) < 0.5) - 60 * (abs(y) < 0.5)", 1, {2}, 0.6}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct layout *layout = layout_of(text("problem.potential = %s", cases[k].potential));
        const struct site *site = nearest_site(layout, cases[k].point);
        CHECK_THAT(layout->sites.count == cases[k].count, "%s: %d sites", cases[k].potential,
                   layout->sites.count);
        CHECK_BETWEEN(point_distance(site->point, cases[k].point) / cases[k].length, 0, 0.02);
        CHECK_BETWEEN(site->length[0] / cases[k].length, 0.85, 1.35);
        CHECK_EQUAL(site->cusp, 0);
        CHECK_BETWEEN(site->energy * square(cases[k].length), 1e-4,
                      0.8); /* a = 1/2; less if it is shallow */
    }
}

Test(sites, have_the_cusp_of_kato_whether_a_nucleus_or_a_formula_gives_it)
{
    CHECK_NEAR(layout_of("problem.nucleus = Li 0 0 0 | problem.mass = 2")->sites.items->cusp, 6,
               1e-15);
    CHECK_NEAR(layout_of("problem.nucleus = Li 0 0")->sites.items->cusp, 6, 1e-15);
    const struct site *site =
        layout_of("problem.potential = -3 / sqrt((x - 1)^2 + y^2) + 5 + y^2 / 9")->sites.items;
    CHECK_NEAR(site->cusp, 6, 1e-6);
    CHECK(site->point[0] == 1 && site->minimum == -INFINITY);
    CHECK_NEAR(site->energy, 18, 1e-4);
    CHECK_EQUAL(layout_of("problem.potential = sqrt(x^2 + y^2)")->sites.items->cusp, 0);
}

Test(sites, tell_flat_interfaces_from_curved_ones)
{
    const struct sites *sites = &layout_of("domain.box = -3 3, -3 3 | problem.potential = (x^2 > "
                                           "2) + (y > 0.7) + (y > 9) + (x + y > 1)")
                                     ->sites;
    CHECK(sites->planes.count[0] == 2 && sites->planes.count[1] == 1 &&
          sites->planes.interfaces == 3);
    CHECK_NEAR(sites->planes.at[0][0], -sqrt(2), 1e-15);
    CHECK_NEAR(sites->planes.at[1][0], 0.7, 1e-15);
}

/* From the turning point of x^2 / 2 at the energy 1/2, the action is (x s - acosh x) / 2, with
 * s^2 = x^2 - 1. The valley runs along x = y, so the slope along each axis is not what counts. */
Test(reach, follows_a_valley_until_the_action_is_spent)
{
    const struct layout *layout = layout_of("problem.potential = x^2 / 2 + 3 * (x - y)^2");
    const double action = (5 * sqrt(24) - acosh(5)) / 2;
    struct reach reach = agmon_reach(&layout->potential, &layout->sites, 0.5, action,
                                     &(struct bounds){{-99, -99}, {99, 99}});
    CHECK(reach.closed);
    CHECK_BETWEEN(reach.box.high[0], 4.9, 5.25);
    CHECK_BETWEEN(reach.box.low[0], -5.25, -4.9);
    CHECK_BETWEEN(reach.decay, 4.5, 5.2);
    reach = agmon_reach(&layout->potential, &layout->sites, 0.5, action,
                        &(struct bounds){{-99, -99}, {2, 99}});
    CHECK(!reach.closed && reach.box.high[0] == 2);
}

/* A wall at R lifts hydrogen's ground state by 4 R^2 exp(-2 R); a box has more room than that ball.
 */
Test(coarse_solve, chooses_a_box_that_spends_a_small_part_of_the_tolerance)
{
    for (int digits = 4; digits <= 8; digits += 4) {
        const struct layout *layout =
            layout_of(text("problem.nucleus = H 5 5 5 | stop.tolerance = 1e-%d", digits));
        const double radius = layout->box.high[1];
        CHECK_BETWEEN(4 * radius * radius * exp(-2 * radius) * pow(10, digits), 0.01, 0.5);
        CHECK_NEAR(layout->box.low[2], -radius, 1e-9);
        CHECK_BETWEEN(layout->energy, -0.5, -0.49);
        CHECK_NEAR(layout->digits, digits + log10(0.5), 1e-9);
    }
}

/* The first box spans 7 lengths a state on either side. */
Test(coarse_solve, gives_up_growing_the_box_of_a_state_that_stays_free)
{
    const struct layout *layout =
        layout_of("problem.potential = -1 / cosh(x)^2 | problem.states = 3");
    CHECK(!layout->reach.closed);
    CHECK_NEAR(layout->box.high[0] / layout->sites.items->length[0], 6 * 7 * 3, 1e-9);
}

Test(coarse_solve, follows_the_rest_of_a_level_that_is_cut_and_one_state_more)
{
    const int followed[] = {2, 4, 4};
    for (int states = 1; states <= 3; states++)
        CHECK_EQUAL(
            scenario_create(
                text(AUTO "problem.potential = (x^2 + y^2) / 2 | problem.states = %d", states), 1)
                ->run.solution.count,
            followed[states - 1]);
}

Test(layout, keeps_cells_and_enrichments_few_among_many_nuclei)
{
    uint64_t seed = 5;
    const char *description = AUTO "domain.box = -300 300, -300 300";
    for (int k = 0; k < 40; k++)
        description = text("%s | problem.nucleus = H %g %g", description,
                           random_between(&seed, -200, 200), random_between(&seed, -200, 200));
    struct run *run = &scenario_create(description, 1)->run;
    CHECK_BETWEEN(run->discretisation.mesh.cell_count, 40,
                  10000); /* a grid through them all, graded, has 50,000 */
    for (int cell = 0; cell < run->discretisation.mesh.cell_count; cell++) {
        const struct box box =
            mesh_node_box(&run->discretisation.mesh, run->discretisation.mesh.cells[cell]);
        const uint8_t *degrees =
            basis_degrees(&run->discretisation.basis, run->discretisation.mesh.cells[cell]);
        int enrichments = 0;
        for (int k = 1; k < run->discretisation.basis.component_count; k++) {
            const double *center = run->discretisation.basis.components[k].function->center;
            enrichments += degrees[k] > 0;
            if (fabs(center[0] - box.origin[0] - box.size[0] / 2) <= box.size[0] / 2 &&
                fabs(center[1] - box.origin[1] - box.size[1] / 2) <= box.size[1] / 2)
                CHECK(degrees[k] > 0 && box_diameter(&box) < 5);
        }
        CHECK_BETWEEN(enrichments, 0, 4);
    }
}

Test(frame, keeps_all_distances_and_lays_a_chain_or_a_plane_along_the_axes)
{
    const double along[3] = {0.36, -0.48, 0.8}, across[3] = {0.8, 0.6, 0},
                 normal[3] = {-0.48, 0.64, 0.6};
    uint64_t seed = 6;
    for (int span = 1; span <= 3; span++) {
        struct nucleus before[5], after[5];
        for (int k = 0; k < 5; k++) {
            const double u = random_between(&seed, -3, 3), v = (span > 1) * random_uniform(&seed),
                         w = (span > 2) * random_uniform(&seed);
            for (int d = 0; d < 3; d++)
                before[k].position[d] = after[k].position[d] =
                    1 + u * along[d] + v * across[d] + w * normal[d];
        }
        frame_align(&(struct coefficients){.dimension = 3, .nuclei = after, .nucleus_count = 5});
        for (int k = 0; k < 5; k++) {
            for (int j = 0; j < k; j++)
                CHECK_NEAR(point_distance(after[j].position, after[k].position),
                           point_distance(before[j].position, before[k].position), 1e-14);
            for (int d = span; d < 3; d++)
                CHECK_EQUAL(after[k].position[d], 0);
        }
    }
}

/* The wells are square, and none lies on an axis through another. */
Test(sites, lie_in_each_box_between_planes)
{
    static const double centres[3][3] = {{1.5, 7.5, -2.5}, {5.5, 3.5, 1.5}, {9.5, -0.5, 5.5}};
    const char *formula = "0";
    for (int k = 0; k < 3; k++)
        formula =
            text("%s - %d * (x > %g) * (x < %g) * (y > %g) * (y < %g) * (z > %g) * (z < %g)",
                 formula, 20 + k, centres[k][0] - 0.5, centres[k][0] + 0.5, centres[k][1] - 0.5,
                 centres[k][1] + 0.5, centres[k][2] - 0.5, centres[k][2] + 0.5);
    struct sites *sites = SCRATCH(struct sites, 1);
    CHECK_OK(sites_find(
        sites,
        potential_of(text("domain.box = 0 11, -2 9, -4 7 | problem.potential = %s", formula)),
        &error));
    for (int k = 0; k < 3; k++) {
        int found = 0;
        for (const struct site *site = sites->items; site < sites->items + sites->count; site++)
            found += point_distance(site->point, centres[k]) < 0.9 && site->minimum == -20 - k;
        CHECK_EQUAL(found, 1);
    }
}
