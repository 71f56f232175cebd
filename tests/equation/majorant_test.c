/* The bound of a Poisson solution's error, through the public calls. */
#include "support/cells.h"

#define BOUNDED "problem.equation = poisson | method.bounds = yes | "

/* In every cycle the bound holds, and in the last it is at most that many times the error. */
static void check_bound(pum_problem *problem, double most)
{
    const pum_solution *solution = solution_of(problem);
    CHECK_THAT(pum_solution_outcome(solution) <= PUM_FINISHED, "%s", pum_solution_reason(solution));
    for (int cycle = 0, last = pum_solution_cycles(solution) - 1; cycle <= last; cycle++)
        CHECK_BETWEEN(pum_solution_quantity(solution, cycle, PUM_ERROR_BOUND) /
                          pum_solution_quantity(solution, cycle, PUM_TRUE_ERROR_ENERGY),
                      1, cycle == last ? most : 100);
}

Test(majorant, is_sharp_with_each_kind_of_wall_and_coefficient)
{
    static const char *const problems[] = {
        "problem.exact = exp(x) * sin(2*y) | problem.diffusion = 1 + x*y/2 | problem.reaction = 2",
        "problem.exact = sin(3*x) * cos(y) | problem.reaction = -5",
        "problem.exact = cos(pi*x) * cos(pi*y) | boundary.a.where = 1 | boundary.a.type = neumann",
        "problem.exact = exp(x + y) | boundary.a.where = 1 | boundary.a.type = robin | "
        "boundary.a.alpha = 2 + x",
        "problem.exact = exp(x) | problem.reaction = 1e-12 * (x + 1) | boundary.a.where = 1 | "
        "boundary.a.type = robin | boundary.a.alpha = x < 0.5",
        "problem.exact = cos(pi*x) | problem.reaction = 50 | boundary.a.where = y > 0.5 | "
        "boundary.a.type = neumann"};
    for (int k = 0; k < COUNT_OF(problems); k++)
        check_bound(problem_of(text(BOUNDED "domain.box = 0 1, 0 1 | domain.cells = 2 | "
                                            "method.degree = 2 | stop.cycles = 5 | %s",
                                    problems[k])),
                    1.45);
}

Test(majorant, is_sharp_on_users_meshes_however_they_are_numbered)
{
    for (int dimension = 2; dimension <= 3; dimension++)
        for (uint64_t seed = 1; seed <= 2; seed++)
            check_bound(problem_on(cells_of_cube(dimension, 2, 0.15, seed),
                                   text(BOUNDED "problem.exact = sin(pi*x) * sin(pi*y) * %s | "
                                                "method.degree = 2 | stop.cycles = 3",
                                        dimension == 2 ? "exp(x)" : "sin(pi*z)")),
                        1.5);
}

Test(majorant, holds_with_dirichlet_data_in_space)
{
    check_bound(problem_of(BOUNDED "problem.exact = exp(x) * sin(y + z) | domain.cells = 2 | "
                                   "domain.box = 0 2, 0 2, 0 2 | domain.cut = 1 2, 1 2, 0 2 | "
                                   "boundary.a.where = z < 1e-9 | boundary.a.type = neumann | "
                                   "stop.cycles = 3"),
                2.5);
    check_bound(problem_on(cells_of_cube(3, 2, 0.15, 1),
                           BOUNDED "problem.exact = exp(x) * sin(3*y + z) | stop.cycles = 2"),
                5);
}

/* The corner's solution has the energy 1.836226661875 on the three squares. */
Test(majorant, is_held_to_the_tolerance_at_a_corner)
{
    pum_problem *problem = problem_of(
        BOUNDED
        "problem.exact = r^(2/3) * sin(2/3 * (atan2(-y, -x) + pi)) | domain.box = -1 1, -1 1 | "
        "domain.cut = 0 1, -1 0 | problem.source = 0 | method.refinement = auto | "
        "stop.tolerance = 1e-3 | boundary.a.where = (abs(y) < 1e-9) * (x > -1e-9) | "
        "boundary.a.value = 0");
    check_bound(problem, 1.3);
    CHECK_BETWEEN(pum_solution_quantity(solution_of(problem), -1, PUM_ERROR_BOUND) /
                      sqrt(1.836226661875),
                  3e-4, 1e-3);
}

Test(majorant, of_nothing_is_nothing)
{
    const pum_solution *solution = solution_of(
        problem_of(BOUNDED "problem.source = 0 | domain.box = 0 1 | method.refinement = auto"));
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_ERROR_BOUND), 0, 1e-100);
}

Test(majorant, ends_as_a_limit_where_a_hypothesis_cannot_be_checked)
{
    static const char *const cases[][2] = {
        {"problem.source = 1 | problem.diffusion = 1 + 1e9 * (x*x - x^2) | domain.cells = 30",
         "the diffusion"},
        {"problem.source = 1/r", "the source cannot be shown to be bounded"},
        {"problem.exact = r", "the source cannot be shown to be bounded"},
        {"problem.exact = x^1.2", "the source cannot be shown to be bounded"},
        {"problem.source = 1 | problem.reaction = 1/r", "the reaction cannot be shown"},
        {"problem.source = 1 | problem.diffusion = r", "the diffusion or the mass"},
        {"problem.source = 1 | problem.reaction = -1 | boundary.a.where = x < 1e-9 | "
         "boundary.a.type = neumann",
         "may be so negative"},
        {"problem.source = 1 | boundary.a.where = x < 1e-9 | boundary.a.type = robin | "
         "boundary.a.alpha = -0.1",
         "not to be negative"},
        {"problem.source = 1 | boundary.a.where = x < 1e-9 | boundary.a.type = neumann | "
         "boundary.a.value = y^-0.1",
         "the flux data"},
        {"problem.source = 0 | boundary.a.where = y > 1 - 1e-9 | boundary.a.value = 1",
         "seem to jump"},
        {"problem.source = 1 | problem.reaction = r < 1e-3 | boundary.a.where = 1 | "
         "boundary.a.type = neumann",
         "neither the reaction nor"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const pum_solution *solution = solution_of(
            problem_of(text(BOUNDED "domain.box = 0 1, 0 1 | domain.cells = 2 | %s", cases[k][0])));
        CHECK_THAT(pum_solution_outcome(solution) == PUM_LIMIT, "%s", cases[k][0]);
        CHECK_CONTAINS(pum_solution_reason(solution), cases[k][1]);
        CHECK(isnan(pum_solution_quantity(solution, -1, PUM_ERROR_BOUND)));
    }
    CHECK_CONTAINS(
        pum_solution_reason(solution_of(problem_of(
            BOUNDED "domain.box = 0 1 | domain.cells = 1 | problem.source = sin(1e8 * x^2)"))),
        "the quadrature cannot resolve");
    const pum_solution *mixed = solution_of(problem_on(
        cells_of_cube(2, 2, 0.1, 1), BOUNDED "problem.source = 1 | boundary.a.where = x < 0.3 | "
                                             "boundary.a.type = neumann"));
    CHECK_CONTAINS(pum_solution_reason(mixed), "changes within a face");
}

/* The space holds the solution, whose energy is 1 / 3, but the quadrature is taken to 1e-9 only. */
Test(majorant, allows_for_the_quadrature_and_for_the_true_solutions_norm)
{
    struct scenario *s =
        scenario_solve(BOUNDED "problem.source = 2 + 0 * sin(x) | domain.box = 0 1 | "
                               "method.degree = 2 | stop.cycles = 1");
    CHECK_BETWEEN(quantity(s, 0, PUM_ERROR_BOUND) * sqrt(3), 3e-9, 3.01e-9);
    scenario_destroy(s);

    /* Two linear cells have the energy 1 / 4, and the squared error 1 / 12. */
    s = scenario_solve(
        BOUNDED "problem.source = 2 | domain.box = 0 1 | domain.cells = 2 | stop.cycles = 1");
    const double bound = quantity(s, 0, PUM_ERROR_BOUND);
    CHECK_BETWEEN(bound * sqrt(12), 1.01, 1.02);
    CHECK_NEAR(s->run.solution.certificate.width, bound / (0.5 - bound), 1e-12);
    scenario_destroy(s);
}

/* The sources of r^2.5 and of a polynomial are bounded, and those of the others are not. */
Test(majorant, tells_a_derived_source_that_is_singular_at_a_point_or_on_a_line)
{
    static const struct {
        const char *exact;
        bool bounded;
    } cases[] = {{"((x - 3.5)^2 + (y + 1.5)^2)^1.25", true},
                 {"((x - 3.5)^2 + (y + 1.5)^2)^0.9", false},
                 {"1e-12 * ((x - 3.5)^2 + (y + 1.5)^2)^0.6", false},
                 {"(x - 3)^1.7", false},
                 {"(x - 3)^3 * y", true}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const pum_solution *solution = solution_of(problem_of(
            text(BOUNDED "domain.box = 3 4, -2 -1 | domain.cells = 2 | stop.cycles = 1 | "
                         "problem.exact = %s",
                 cases[k].exact)));
        CHECK_THAT(isfinite(pum_solution_quantity(solution, 0, PUM_ERROR_BOUND)) ==
                       cases[k].bounded,
                   "%s", cases[k].exact);
    }
}

/* The lowest Dirichlet level of this box is pi^2 (1 + 1/4), which is 12.34. */
Test(majorant, pays_for_a_negative_reaction_up_to_the_lowest_level_of_the_box)
{
    FOR_EACH (reaction, -12.1, -12.3) {
        const pum_solution *solution = solution_of(problem_of(
            text(BOUNDED "domain.box = 3 4, -3 -1 | domain.cells = 4 | stop.cycles = 1 | "
                         "problem.source = 1 | problem.reaction = %g",
                 reaction)));
        CHECK_EQUAL(strstr(pum_solution_reason(solution), "may be so negative") != NULL,
                    reaction < -12.2);
    }
}

Test(majorant, is_alike_for_a_robin_wall_on_each_side_and_refuses_a_jump_of_the_data_at_each)
{
    static const char *const sides[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const char *cube =
        BOUNDED "domain.box = -1 1, -1 1, -1 1 | domain.cells = 2 | method.degree = 2 "
                "| stop.cycles = 1 | problem.source = 1";
    double first = 0;
    for (int face = 0; face < 6; face++) {
        const double bound = pum_solution_quantity(
            solution_of(
                problem_of(text("%s | boundary.%s.type = robin | boundary.%s.alpha = 3 * %c^2",
                                cube, sides[face], sides[face], "xyz"[face / 2]))),
            0, PUM_ERROR_BOUND);
        first = face == 0 ? bound : first;
        CHECK_RATIO(bound, first, 1e-2); /* equal cells own a face by their order */
        CHECK(isnan(pum_solution_quantity(
            solution_of(problem_of(text("%s | boundary.%s.value = 1", cube, sides[face]))), 0,
            PUM_ERROR_BOUND)));
    }
}
