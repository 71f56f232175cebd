/* Coefficients by region. The group "far" is the half of the unit cube beyond x = 1/2. */
#include "support/cells.h"

#define ROD "boundary.sides.type = neumann | boundary.sides.where = (x > 1e-9) * (x < 1 - 1e-9) | "

/* Resistances of 1/2 and 1/8 in series share the voltage as 4 to 1. */
Test(materials, pass_one_flux_through_a_jump_and_leave_no_residual)
{
    FOR_EACH (type, PUM_LINE, PUM_TRIANGLE, PUM_QUADRILATERAL, PUM_TETRAHEDRON, PUM_PRISM) {
        pum_solution *solution = solution_of(problem_on(
            cells_of_type((int)type, 2, 0),
            ROD "problem.equation = poisson | region.far.diffusion = 4 | boundary.left.value = 5 | "
                "method.degree = 1 | stop.cycles = 1"));
        CHECK_NEAR(value_at(solution, 0, 0.5, 0.3, 0.6), 1, 1e-10);
        CHECK_NEAR(value_at(solution, 0, 0.75, 0.3, 0.6), 0.5, 1e-10);
        CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_ETA), 0, 1e-8);
    }
}

/* With u = sin kx on the left, and masses of 1/2 and 2, the right has the wave number 2 k. The flux
 * is continuous if 2 cot(k / 2) = -cot k, which gives tan^2(k / 2) = 5. */
Test(materials, give_the_level_of_a_well_with_two_masses)
{
    FOR_EACH (type, PUM_LINE, PUM_TRIANGLE) {
        pum_solution *solution = solution_of(problem_on(
            cells_of_type((int)type, 2, 0), ROD "method.refinement = auto | problem.mass = 0.5 | "
                                                "region.far.mass = 2 | stop.tolerance = 1e-8"));
        CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
        CHECK_NEAR(pum_solution_eigenvalue(solution, -1, 0), square(2 * atan(sqrt(5))), 1e-8);
    }
}

Test(materials, give_the_levels_and_bounds_of_the_same_step_as_a_formula)
{
    const char *common = "method.refinement = auto | problem.states = 2 | method.bounds = yes | "
                         "stop.tolerance = 1e-6";
    pum_solution *formula = solution_of(problem_of(
                     text("%s | domain.box = 0 1, 0 1 | problem.potential = if(x > 0.5, 30 * y, 2)",
                          common))),
                 *regions = solution_of(problem_on(
                     cells_of_type(PUM_QUADRILATERAL, 2, 0),
                     text("%s | problem.potential = 2 | region.far.potential = 30 * y", common)));
    for (int k = 0; k < 2; k++) {
        CHECK_NEAR(pum_solution_eigenvalue(regions, -1, k), pum_solution_eigenvalue(formula, -1, k),
                   1e-6);
        CHECK_BETWEEN(pum_solution_lower_bound(regions, -1, k),
                      pum_solution_lower_bound(formula, -1, k) - 1e-6,
                      pum_solution_upper_bound(formula, -1, k));
    }
}

Test(materials, have_their_own_source_and_reaction_and_bound_their_error)
{
    pum_solution *solution =
        solution_of(problem_on(cells_of_type(PUM_TRIANGLE, 2, 0),
                               ROD "problem.equation = poisson | method.refinement = auto | "
                                   "region.far.source = 8 | method.bounds = yes"));
    CHECK_NEAR(value_at(solution, 0, 0.5, 0.3, 0), 0.5, 1e-9);
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_ERROR_BOUND), 0, 1e-6);

    /* The exact solution has no slope at the border, so its flux is continuous. */
    CHECK(pum_study_passed(study_of(problem_on(
        cells_of_type(9, 2, 0.2),
        "problem.equation = poisson | problem.exact = cos(2 * pi * x) * exp(y - 0.2 * x) + 0.2 * "
        "(x - 0.5) * -exp(y - 0.1) | region.far.reaction "
        "= 9 * y | region.far.diffusion = 3 + y | method.degree = 2 | verify.unknowns = 4000"))));
}

static int three(size_t count, const double *points, double *values, void *fails)
{
    (void)points;
    for (size_t i = 0; i < count; i++)
        values[i] = 3;
    return fails != NULL;
}

Test(materials, may_overlap_and_may_be_callbacks)
{
    const struct raw_mesh rod = cells_of_type(PUM_LINE, 4, 0);
    for (int fails = 0; fails < 2; fails++) {
        pum_problem *problem = problem_on(rod, "problem.equation = poisson | region.all.source = 0 "
                                               "| boundary.left.value = 4 | stop.cycles = 1");
        CHECK_OK(pum_problem_add_region(problem, "all", 4, (const int[]){3, 2, 1, 0}));
        CHECK_OK(pum_problem_set_function(problem, "region.far.diffusion", three,
                                          fails ? problem : NULL));
        if (fails)
            CHECK_CONTAINS(failure_of(problem, PUM_ERROR_CALLBACK), "diffusion");
        else
            CHECK_NEAR(value_at(solution_of(problem), 0, 0.5, 0, 0), 1, 1e-10);
    }
}

Test(materials, are_refused_with_the_cause)
{
    static const char *const cases[][2] = {
        {"region.near.mass = 1", "no group 'near' of cells, but it has Far and all"},
        {"region.left.mass = 1", "no group 'left' of cells"},
        {"region.far.source = 1", "does not apply to equation = schrodinger"},
        {"region.far.mass = -1", "region.far.mass"},
        {"region.far.mass = 1 | region.all.mass = 2",
         "given twice on the cells that 'all' shares with 'Far'"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        pum_problem *problem = problem_on(cells_of_type(PUM_LINE, 2, 0), cases[k][0]);
        CHECK_OK(pum_problem_add_region(problem, "all", 2, (const int[]){0, 1}));
        CHECK_CONTAINS(failure_of(problem, PUM_ERROR_INPUT), cases[k][1]);
        CHECK_EQUAL(pum_problem_add_region(problem, "a", 1, (const int[]){2}), PUM_ERROR_INPUT);
        CHECK_CONTAINS(pum_problem_message(problem), "region 'a' has cell 2; there are 2");
    }
    CHECK_CONTAINS(failure_of(problem_of("domain.box = 0 1 | region.a.mass = 1"), PUM_ERROR_INPUT),
                   "needs a mesh; in a box, write a formula");
    CHECK_CONTAINS(
        failure_of(problem_on(cells_of_cube(2, 1, 0, 0), "region.a.mass = 1"), PUM_ERROR_INPUT),
        "a physical group of cells, and the mesh has none");
}

/* Only the far half has a source of its own. Elsewhere, and outside, it follows from `exact`. */
Test(materials, are_looked_up_by_the_point)
{
    pum_problem *problem =
        problem_on(cells_of_type(PUM_TRIANGLE, 2, 0),
                   "problem.equation = poisson | problem.exact = x^2 | region.far.diffusion = 3");
    double sources[3];
    CHECK_OK(pum_manufacture(problem, 3, (const double[]){0.2, 0.5, 0, 0.8, 0.5, 0, 7, 7, 0}, NULL,
                             NULL, sources));
    CHECK(sources[0] == -2 && sources[1] == -6 && sources[2] == -2);
    pum_solution *solution = solution_of(problem_on(
        cells_of_type(PUM_LINE, 2, 0), "problem.equation = poisson | method.refinement = auto | "
                                       "problem.exact = x - x^2 | region.far.source = 2"));
    CHECK_NEAR(value_at(solution, 0, 0.5, 0, 0), 0.25, 1e-12);
    CHECK_CONTAINS(failure_of(problem_on(cells_of_type(PUM_LINE, 2, 0),
                                         "problem.equation = poisson | method.refinement = auto | "
                                         "problem.exact = sqrt(x - 0.25) | region.far.source = 2"),
                              PUM_ERROR_INPUT),
                   "exact");
}

/* A disc of another material, with eight straight edges, stands for a round one. */
Test(materials, whose_border_bends_get_a_note_on_curved_cells)
{
    double vertices[17][3] = {{0}};
    int types[16], cells[56], inner[8];
    for (int k = 0; k < 8; k++) {
        const int next = (k + 1) % 8;
        for (int ring = 0; ring < 2; ring++) {
            const double angle = PI / 4 * k,
                         radius = ring ? 3 / fmax(fabs(cos(angle)), fabs(sin(angle))) : 1;
            memcpy(vertices[1 + 8 * ring + k], POINT(radius * cos(angle), radius * sin(angle)),
                   sizeof *vertices);
        }
        types[inner[k] = k] = PUM_TRIANGLE;
        types[8 + k] = PUM_QUADRILATERAL;
        memcpy(cells + 3 * k, (const int[]){0, 1 + k, 1 + next}, 3 * sizeof *cells);
        memcpy(cells + 24 + 4 * k, (const int[]){1 + k, 9 + k, 9 + next, 1 + next},
               4 * sizeof *cells);
    }
    FOR_EACH (mass, 0, 2) {
        pum_problem *problem = problem_of(
            mass > 0 ? "region.disc.mass = 2 | method.refinement = auto | stop.cycles = 1"
                     : "stop.cycles = 1");
        CHECK_OK(pum_problem_set_cells(problem, 2, 17, *vertices, 16, types, cells));
        CHECK_OK(pum_problem_add_region(problem, "disc", 8, inner));
        CHECK_EQUAL(strstr(notes_of(solution_of(problem)), "curve") != NULL, mass > 0);
    }
}

/* With u = x^2 y, the source is -div(A grad u) + b . grad u, for more points than one batch holds.
 */
Test(materials, each_derive_the_source_from_their_own_tensor_and_velocity)
{
    enum { N = 300 };
    static const char *const keys[] = {
        "region.far.diffusion = 3 + x",
        "region.far.diffusion_xx = 3 + x | region.far.diffusion_xy = y / 4",
        "region.far.diffusion = 3 + x | region.far.velocity_y = 5"};
    uint64_t seed = 1;
    double points[3 * N] = {0}, sources[N];
    for (int k = 0; k < 3 * N; k++)
        points[k] = k % 3 < 2 ? random_between(&seed, 0, 1) : 0;
    for (int kind = 0; kind < COUNT_OF(keys); kind++) {
        pum_problem *problem = problem_on(
            cells_of_type(PUM_QUADRILATERAL, 2, 0),
            text("problem.equation = poisson | problem.exact = x^2 * y | %s", keys[kind]));
        CHECK_OK(pum_manufacture(problem, N, points, NULL, NULL, sources));
        for (ptrdiff_t i = 0; i < N; i++) {
            const double x = points[3 * i], y = points[3 * i + 1],
                         beyond =
                             -(6 + 4 * x) * y - (kind == 1) * 1.5 * x * y + (kind == 2) * 5 * x * x;
            CHECK_NEAR(sources[i], x < 0.5 ? -2 * y : beyond, 1e-12);
        }
    }
}
