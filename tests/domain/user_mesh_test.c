/* A host's own cells. */
#include "domain/canonical_order.h"
#include "support/cells.h"

Test(user_mesh, gives_one_result_however_it_is_numbered_and_turned)
{
    const char *description = "method.degree = 2 | stop.cycles = 2 | boundary.left.type = neumann "
                              "| problem.potential = 9 * y";
    for (int dimension = 2; dimension <= 3; dimension++) {
        const double first =
            lowest_of(problem_on(cells_of_cube(dimension, 2, 0.25, 0), description));
        for (uint64_t seed = 1; seed < 4; seed++)
            CHECK_NEAR(lowest_of(problem_on(cells_of_cube(dimension, 2, 0.25, seed), description)),
                       first, 1e-11);
        CHECK_NEAR(lowest_of(problem_on(cells_of_cube(dimension, 2, 0, 5), "stop.cycles = 2")),
                   lowest_of(problem_of(
                       text("stop.cycles = 2 | domain.cells = 2 | domain.box = 0 1, 0 1%s",
                            dimension == 3 ? ", 0 1" : ""))),
                   1e-11);
    }
}

/* Its edges lie equally well along either axis. */
Test(user_mesh, names_the_corners_of_a_slanted_cell_alike_from_any_start)
{
    double vertices[] = {0, 0, 0, 2, -2, 0, 3, -1, 0, 1, 1, 0};
    struct sorted_cell sorted[8];
    for (int k = 0; k < 8; k++) {
        int corners[4];
        for (int c = 0; c < 4; c++)
            corners[c] = (k + (k < 4 ? c : -c)) % 4;
        const struct raw_mesh slanted = {.dimension = 2,
                                         .vertex_count = 4,
                                         .cell_count = 1,
                                         .vertices = vertices,
                                         .cells = corners};
        struct bounds hull;
        CHECK_OK(sort_cells(&slanted, sorted + k, &hull, &error));
        CHECK(memcmp(sorted[k].corners, sorted[0].corners, sizeof corners) == 0);
    }
}

Test(user_mesh, holds_a_quadratic_with_every_kind_of_boundary_and_sees_no_residual)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        pum_solution *solution = solution_of(problem_on(
            cells_of_cube(dimension, 2, 0.2, 1),
            "problem.equation = poisson | problem.exact = x * y - y^2 + 1 | problem.diffusion = 2 "
            "+ x | method.degree = 2 | stop.cycles = 2 | method.theta = 0.1 | method.refinement = "
            "h | boundary.left.type = robin | boundary.left.alpha = 1 + y | boundary.b.type = "
            "neumann | boundary.b.where = y > 0.99"));
        double gradient[3];
        CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_TRUE_ERROR_ENERGY), 0, 1e-8);
        CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_ETA), 0, 1e-6);
        CHECK_OK(pum_solution_evaluate(solution, 0, 1, (const double[3]){0.3, 0.6, 0.9}, NULL,
                                       gradient));
        CHECK_NEAR(gradient[1], 0.3 - 1.2, 1e-8);
        CHECK(isnan(value_at(solution, 0, 1.01, 0.5, 0.5)));
    }
}

Test(user_mesh, meets_a_tolerance_with_a_nucleus_and_at_a_corner)
{
    /* In the plane the level is -2 Z^2, and this state is far from the walls. */
    pum_problem *problem = problem_on(
        cells_of_cube(2, 3, 0.25, 1),
        "method.refinement = auto | problem.nucleus = 20 0.47 0.52 | stop.tolerance = 1e-3");
    CHECK_BETWEEN(lowest_of(problem), -800, -800 + 1e-3);
    problem =
        problem_on(cells_of_cube(2, 3, 0.25, 1),
                   "method.refinement = auto | boundary.left.type = neumann | problem.mass = 0.5");
    CHECK_BETWEEN(lowest_of(problem), 1.25 * PI * PI, 1.25 * PI * PI + 1e-5);
    static const double vertices[] = {0,  0, 0, 1,  0,   0, 1,  1,  0, 0.3, 1,  0,
                                      -1, 1, 0, -1, 0.2, 0, -1, -1, 0, 0,   -1, 0};
    problem = problem_of("l-shape.ini | stop.tolerance = 1e-3");
    CHECK_OK(pum_problem_set_mesh(problem, 2, 8, vertices, 3,
                                  (const int[]){0, 1, 2, 3, 0, 3, 4, 5, 0, 7, 6, 5}));
    CHECK_BETWEEN(lowest_of(problem), 9.6397238440, 9.6397238440 + 1e-3);
}

Test(user_mesh, takes_an_enrichment_with_a_varying_mass)
{
    const pum_study *study = study_of(
        problem_on(cells_of_cube(2, 2, 0.2, 1),
                   "problem.equation = poisson | problem.diffusion = 1 + x * y | problem.exact = "
                   "exp(3 * x) * sin(pi * x) * y * (1 - y) | enrichment.a.function = exp(3 * x) | "
                   "enrichment.a.radius = 9 | verify.unknowns = 1000"));
    CHECK(pum_study_passed(study));
}

static const double corners[] = {0, 0, 0, 1, 0,   0,   1,   1,   0, 0,   1,   0, 2,
                                 0, 0, 2, 1, 0,   0.2, 0.2, 0,   1, 0.5, 0,   2, 0.5,
                                 0, 1, 0, 0, 0.5, 0,   0,   0.5, 1, 0,   NAN, 0, 0};

Test(user_mesh, is_refused_with_the_cell_and_the_cause)
{
    static const struct {
        int dimension, vertices, count, cells[8];
        const char *cause;
    } cases[] = {{2, 12, 1, {0, 1, 3, 2}, "cell 0, at (0.5, 0.5, 0), is tangled"},
                 {2, 12, 1, {0, 1, 6, 3}, "not convex"},
                 {2, 12, 1, {0, 1, 1, 3}, "flat"},
                 {2, 12, 2, {0, 1, 2, 3, 10, 1, 2, 11}, "overlaps a cell"},
                 {2, 12, 1, {0, 1, 2, 12}, "cell 0 has vertex 12"},
                 {2, 12, 1, {0, 1, 2, -1}, "cell 0 has vertex -1"},
                 {2, 13, 1, {0, 1, 2, 3}, "vertex 12 are not finite"},
                 {2, 12, -1, {0}, "from 0 to 20000000 cells"},
                 {2, 12, 30000000, {0}, "from 0 to 20000000 cells"},
                 {4, 12, 1, {0}, "must be 1, 2 or 3"}};
    pum_problem *problem = problem_of("domain.box = -1 1 | domain.cells = 2 | stop.cycles = 1");
    for (int k = 0; k < COUNT_OF(cases); k++) {
        CHECK_EQUAL(pum_problem_set_mesh(problem, cases[k].dimension, cases[k].vertices, corners,
                                         cases[k].count, cases[k].cells),
                    PUM_ERROR_INPUT);
        CHECK_CONTAINS(pum_problem_message(problem), cases[k].cause);
    }
    CHECK_EQUAL(pum_problem_add_faces(problem, "a", 1, cases->cells), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "call pum_problem_set_mesh first");
    CHECK_OK(pum_problem_set_mesh(problem, 2, 4, corners, 1, (const int[]){0, 1, 2, 3}));
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_INPUT), "'box' does not go with a mesh");
    const pum_status statuses[] = {pum_problem_add_faces(problem, "a", 1, (const int[]){0, 4}),
                                   pum_problem_add_faces(problem, NULL, 0, NULL),
                                   pum_problem_add_faces(problem, "a", 1, NULL),
                                   pum_problem_add_faces(NULL, "a", 0, NULL),
                                   pum_problem_set_mesh(problem, 2, 4, NULL, 1, cases->cells),
                                   pum_problem_set_mesh(problem, 2, 4, corners, 1, NULL),
                                   pum_problem_set_mesh(NULL, 2, 0, NULL, 0, NULL)};
    for (int k = 0; k < COUNT_OF(statuses); k++)
        CHECK_EQUAL(statuses[k], PUM_ERROR_INPUT);
    for (int k = 0; k <= MAX_GROUPS; k++)
        CHECK_EQUAL(pum_problem_add_faces(problem, text("%d", k), 0, NULL) == PUM_OK,
                    k < MAX_GROUPS);
    CHECK_OK(pum_problem_set_mesh(problem, 0, 0, NULL, 0, NULL));
    CHECK_NEAR(lowest_of(problem), 1.5, 1e-14);
}

static const char *notes_on(int count, const int *cells)
{
    pum_problem *problem = problem_of("method.degree = 2 | stop.cycles = 1");
    CHECK_OK(pum_problem_set_mesh(problem, 2, 12, corners, count, cells));
    return notes_of(solution_of(problem));
}

Test(user_mesh, notes_vertices_that_hang_or_were_not_merged)
{
    CHECK_CONTAINS(notes_on(3, (const int[]){0, 1, 2, 3, 1, 4, 8, 7, 7, 8, 5, 2}),
                   "touch at (1, 0.5, 0)");
    CHECK_CONTAINS(notes_on(2, (const int[]){0, 1, 2, 3, 9, 4, 5, 2}), "has a slit there");
    CHECK_EQUAL(strlen(notes_on(3, (const int[]){0, 1, 2, 3, 1, 4, 5, 2, 3, 2, 1, 0})), 0);
}
