/* Integrals over one cell whose values are known in closed form. */
#include "assemble/local.h"
#include "support/scenario.h"

/* The integral of c f^2, where f is the enrichment, or else 1. The first cell's linear shape
 * functions sum to one, so it is the sum of a block of its matrix, less what the gradient of f
 * adds. */
static struct integrals {
    double stiffness, mass, load;
    int points;
} integrate(const char *description)
{
    struct run *run = &scenario_create(text("domain.cells = 1 | %s", description), 1)->run;
    struct workspace *workspace = run->discretisation.integrator.workspace;
    CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
    CHECK_OK(integrator_prepare(&run->discretisation.integrator, &run->discretisation.spaces[0],
                                &error));
    const struct cell cell = space_cell(&run->discretisation.spaces[0], 0);
    struct local_system local;
    CHECK_OK(local_system_compute(&run->discretisation.integrator, &run->discretisation.spaces[0],
                                  &cell, workspace, &local, &error));
    struct integrals sums = {0};
    const int n = cell.local_count, first = cell.parts[cell.part_count - 1].offset;
    for (int i = first; i < n; i++) {
        sums.load += local.load != NULL ? local.load[i] : 0;
        for (int j = first; j < n; j++) {
            sums.stiffness += local.stiffness[local.rows[i] * local.stride + local.rows[j]];
            sums.mass +=
                local.mass != NULL ? local.mass[local.rows[i] * local.stride + local.rows[j]] : 0;
        }
    }
    for (int k = 0; k < workspace->rule.count; k++)
        sums.points += grid_size(&workspace->rule.grids[k]);
    return sums;
}

/* The integral of 1 / r over [0, x] [0, y] [0, z]: the potential of a uniform box at its corner. */
static double corner_potential(const double at[3])
{
    const double r = sqrt(square(at[0]) + square(at[1]) + square(at[2]));
    double sum = 0;
    for (int d = 0; d < 3 && at[0] * at[1] * at[2] != 0; d++) {
        const double a = fabs(at[d]), b = fabs(at[(d + 1) % 3]), c = fabs(at[(d + 2) % 3]);
        sum += b * c * asinh(a / hypot(b, c)) - a * a / 2 * atan(b * c / (a * r));
    }
    return copysign(sum, at[0] * at[1] * at[2]);
}

static double box_potential(const double size[3], const double point[3])
{
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        double at[3];
        for (int d = 0; d < 3; d++)
            at[d] = corner >> d & 1 ? size[d] - point[d] : point[d];
        sum += corner_potential(at);
    }
    return sum;
}

Test(quadrature, integrates_the_coulomb_potential_wherever_the_nucleus_lies)
{
    static const double size[3] = {1, 2, 0.7};
    static const double points[][3] = {{0, 0, 0},          {1, 2, 0.7},     {0.5, 0, 0},
                                       {0.3, 1.1, 0},      {0.3, 1.1, 0.4}, {1e-3, 1.1, 0.4},
                                       {-1e-3, 1, 0.2},    {1e-9, 2, 0.69}, {-0.4, 1, 0.3},
                                       {1.01, 2.01, 0.71}, {3, 4, 5},       {-20, 1, 0.5}};
    for (int k = 0; k < COUNT_OF(points); k++) {
        const double *p = points[k], expected = -2 * box_potential(size, p);
        const struct integrals sums =
            integrate(text("domain.box = 0 1, 0 2, 0 0.7 | problem.nucleus = He %.17g %.17g %.17g",
                           p[0], p[1], p[2]));
        CHECK_NEAR(sums.stiffness, expected, 1e-9 * fabs(expected));
        CHECK_NEAR(sums.mass, 1.4, 1e-10);
    }
}

Test(quadrature, integrates_several_nuclei_in_one_cell_and_in_a_needle)
{
    const double cube[3] = {1, 1, 1}, needle[3] = {30, 1, 1};
    const double expected = -box_potential(cube, (double[3]){0}) -
                            3 * box_potential(cube, (double[3]){0.4, 0.5, 0.6}) -
                            box_potential(cube, (double[3]){0.45, 0.5, 0.6});
    CHECK_NEAR(integrate("domain.box = 0 1, 0 1, 0 1 | problem.nucleus = H 0 0 0 | problem.nucleus "
                         "= 3 0.4 0.5 0.6 |"
                         "problem.nucleus = H 0.45 0.5 0.6")
                   .stiffness,
               expected, 1e-8);
    CHECK_NEAR(integrate("domain.box = 0 30, 0 1, 0 1 | problem.nucleus = H 30 0 1").stiffness,
               -box_potential(needle, (double[3]){0}), 1e-8);
}

Test(quadrature, integrates_a_nucleus_in_two_dimensions_and_one_written_as_a_formula)
{
    CHECK_NEAR(integrate("domain.box = -1 1, -1 1 | problem.nucleus = H 0 0").stiffness,
               -8 * asinh(1), 1e-9);
    CHECK_NEAR(integrate("domain.box = 0 1, 0 1, 0 1 | problem.potential = 1 / r").stiffness,
               corner_potential((double[3]){1, 1, 1}), 1e-9);
    CHECK_NEAR(integrate("domain.box = 0 1, 0 1 | problem.potential = 1 / sqrt((x - 1)^2 + y^2)")
                   .stiffness,
               2 * asinh(1), 1e-7);
}

Test(quadrature, integrates_an_enrichment_that_is_far_narrower_than_its_cell)
{
    /* Over all space, exp(-2r) gives pi; the kinetic energy is half of that and the potential's
     * minus all. */
    const struct integrals atom = integrate("domain.box = -20 21, -19 25, -30 20 | problem.nucleus "
                                            "= H 1 2 3 | enrichment.a.function = exp(-r) |"
                                            "enrichment.a.center = 1 2 3");
    CHECK_NEAR(atom.mass, PI, 1e-8);
    CHECK_NEAR(atom.stiffness, -PI / 2, 1e-8);
    const struct integrals well =
        integrate("domain.box = 0 12, 0 12 | problem.potential = r^2 / 2 |"
                  "enrichment.a.function = exp(-r^2 / 2)");
    CHECK_NEAR(well.mass, PI / 4, 1e-9);
    CHECK_NEAR(well.stiffness, PI / 4, 1e-9);
}

Test(quadrature, finds_narrow_sources_jumps_and_kinks)
{
    CHECK_NEAR(integrate("problem.equation = poisson | domain.box = 0 2.5, 0 2.5, 0 2.5 |"
                         "problem.density = exp(-r^2 / 0.01) / (pi^1.5 * 0.001)")
                   .load,
               PI / 2, 1e-8);
    CHECK_NEAR(
        integrate("domain.box = 0 1, 0 1, 0 1 | problem.potential = 5 * (y > 0.9937)").stiffness,
        5 * 0.0063, 1e-8);
    CHECK_NEAR(integrate("domain.box = -1 2 | problem.potential = r + abs(x - 0.3)").stiffness,
               2.5 + (1.3 * 1.3 + 1.7 * 1.7) / 2, 1e-8);
    CHECK_NEAR(integrate("domain.box = 0 1 | problem.potential = 1 / sqrt(x)").stiffness, 2, 1e-5);
    CHECK_NEAR(integrate("domain.box = 0 1, 0 1 | problem.potential = r < 0.8").stiffness,
               PI * 0.16, 1e-4);
    CHECK_NEAR(integrate("domain.box = 0 1 | problem.potential = sin(100 * x)").stiffness,
               (1 - cos(100)) / 100, 1e-10);
}

Test(quadrature, spends_few_points_on_easy_cells_and_on_noise)
{
    CHECK_EQUAL(integrate("domain.box = 0 1, 0 1, 0 1").points, 2 * 2 * 2);
    CHECK_EQUAL(integrate("domain.box = 0 1, 0 1, 0 1 | problem.potential = r^2").points,
                3 * 3 * 3);
    CHECK_BETWEEN(integrate("domain.box = 0 1, 0 1, 0 1 | problem.nucleus = H 20 0 0").points, 27,
                  4 * 4 * 4);
    CHECK_BETWEEN(integrate("domain.box = 0 1, 0 1, 0 1 | problem.nucleus = H 0 0 0").points, 300,
                  3 * 8 * 8 * 8);
    /* The source of a harmonic function is nothing but rounding. */
    CHECK_BETWEEN(
        integrate(
            "problem.equation = poisson | domain.box = 0 1, 0 1 | problem.exact = exp(x) * sin(y)")
            .points,
        9, 8 * 8);
    CHECK_EQUAL(integrate("domain.box = 0 1, 0 1 | method.quadrature = gauss").points, 8 * 8);
    CHECK_EQUAL(
        integrate("domain.box = 0 1, 0 1 | method.quadrature = gauss | enrichment.a.function = r")
            .points,
        400);
}
