/* Natural and periodic boundaries. */
#include "support/host.h"

#define AUTO "method.refinement = auto | "
#define FREE "boundary.a.type = neumann | boundary.a.where = 1 | "
#define POISSON "problem.equation = poisson | domain.box = 0 1, 0 1 | "

static void check_levels(const char *description, int count, const double *levels)
{
    const pum_solution *solution =
        solution_of(problem_of(text(AUTO "%s | problem.states = %d", description, count)));
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    for (int k = 0; k < count; k++)
        CHECK_BETWEEN(pum_solution_eigenvalue(solution, -1, k), levels[k] - 1e-8, levels[k] + 1e-5);
}

Test(boundary, conditions_give_their_textbook_levels)
{
    check_levels(FREE "domain.box = 0 pi, 0 pi/2", 4, (const double[]){0, 0.5, 2, 2});
    check_levels("domain.box = 0 2*pi, 0 pi | domain.periodic = X", 3, (const double[]){0.5, 1, 1});
    /* Half of Mathieu's a0, b1 and a1 at q = 1 (Abramowitz and Stegun, table 20.1). */
    check_levels("domain.box = 0 2*pi | domain.periodic = x | problem.potential = cos(2 * x)", 3,
                 (const double[]){-0.45513860 / 2, -0.11024882 / 2, 1.85910807 / 2});
    /* sin(x), with u' = u / tan(1) at 1; and exp(-40 x), which lives at the wall. */
    check_levels("domain.box = 0 1 | boundary.a.type = robin | boundary.a.where = x | "
                 "boundary.a.alpha = -0.5 / tan(1)",
                 1, (const double[]){0.5});
    check_levels("domain.box = 0 9 | boundary.a.type = robin | boundary.a.where = x < 1 | "
                 "boundary.a.alpha = -20",
                 1, (const double[]){-800});
}

/* A shift by half the period maps the first mesh to itself, and so must all that follows. */
Test(boundary, seam_is_no_different_from_any_other_face)
{
    static const char *const boxes[] = {"0 1, 0 1 | domain.periodic = x, y | method.degree = 2",
                                        "0 1, 0 1, 0 1 | domain.periodic = x y z"};
    for (int k = 0; k < COUNT_OF(boxes); k++) {
        pum_solution *solutions[2];
        for (int shift = 0; shift < 2; shift++)
            solutions[shift] = solution_of(
                problem_of(text("domain.box = %s | domain.cells = 2 | stop.cycles = 4 | "
                                "method.theta = 0.3 | problem.potential = -exp(2 * cos(2 * pi * x "
                                "- 1 - %d * pi) + sin(2 * pi * y + 0.3))",
                                boxes[k], shift)));
        CHECK_NEAR(pum_solution_eigenvalue(solutions[0], -1, 0),
                   pum_solution_eigenvalue(solutions[1], -1, 0), 1e-8);
        CHECK_NEAR(pum_solution_quantity(solutions[0], -1, PUM_ETA),
                   pum_solution_quantity(solutions[1], -1, PUM_ETA), 1e-5);
        CHECK_NEAR(value_at(solutions[0], 0, 1e-12, 0.37, 0.1),
                   value_at(solutions[0], 0, 5 - 1e-12, -0.63, 0.1), 1e-9);
    }
}

Test(boundary, that_holds_nothing_leaves_the_solution_with_a_mean_of_zero)
{
    pum_solution *solution = solution_of(
        problem_of(POISSON FREE "problem.source = x - 0.5 | method.degree = 3 | stop.cycles = 1"));
    CHECK_NEAR(value_at(solution, 0, 1, 0.3, 0), 1.0 / 24, 1e-12);
    solution =
        solution_of(problem_of(POISSON AUTO "domain.periodic = x y | problem.exact = 7 + sin(2 * "
                                            "pi * (x + y)) | stop.tolerance = 1e-5"));
    CHECK_NEAR(value_at(solution, 0, 0.125, 0.125, 0), 1, 1e-4);
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_TRUE_ERROR_L2), 0, 1e-5);
    /* The cut parts two bodies, of which only the left is held. */
    solution = solution_of(
        problem_of(POISSON "domain.cut = 0.4 0.6, 0 1 | boundary.a.type = neumann | "
                           "boundary.a.where = x | problem.exact = x + 1 | stop.cycles = 1"));
    CHECK_NEAR(value_at(solution, 0, 0.3, 0.5, 0), 1.3, 1e-12);
    CHECK_NEAR(value_at(solution, 0, 0.9, 0.5, 0), 0.1, 1e-12);
}

Test(boundary, that_holds_nothing_refuses_data_that_do_not_balance)
{
    const char *message =
        failure_of(problem_of(POISSON FREE "problem.source = x"), PUM_ERROR_INPUT);
    CHECK_CONTAINS(message, "'source' is incompatible");
    CHECK_CONTAINS(message, "subtract 0.5 from");
    CHECK_CONTAINS(failure_of(problem_of(POISSON "domain.periodic = x y | problem.density = 1"),
                              PUM_ERROR_INPUT),
                   "is incompatible");
    CHECK_CONTAINS(failure_of(problem_of(POISSON FREE "boundary.a.value = 1"), PUM_ERROR_INPUT),
                   "they give 4");
    CHECK_NEAR(
        value_at(solution_of(problem_of(
                     POISSON FREE "problem.source = 6 | problem.reaction = 2 | stop.cycles = 1")),
                 0, 0.2, 0.2, 0),
        3, 1e-12);
    CHECK_NEAR(
        value_at(solution_of(problem_of(POISSON FREE "problem.source = -4 | boundary.a.value = 1 | "
                                                     "method.degree = 2 | stop.cycles = 1")),
                 0, 0.5, 0.5, 0),
        -1.0 / 6, 1e-12);
}

static int cosine_source(size_t count, const double *points, double *values, void *context)
{
    for (size_t i = 0; i < count; i++)
        values[i] = PI * PI * cos(PI * points[3 * i]) + *(const double *)context;
    return 0;
}

/* With no offset, the solution of zero mean is cos(pi x). */
Test(boundary, a_callback_must_balance_between_free_walls_too)
{
    double offset = 0;
    pum_problem *problem = problem_of(POISSON FREE "method.degree = 8 | stop.cycles = 1");
    CHECK_OK(pum_problem_set_function(problem, "problem.source", cosine_source, &offset));
    CHECK_NEAR(value_at(solution_of(problem), 0, 0.2, 0.7, 0), cos(0.2 * PI), 1e-6);
    offset = 0.5;
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_INPUT), "is incompatible");
}

/* The refusal gives their integral, which is 0.02 sqrt(pi) in 2D and its square in 3D. */
Test(boundary, data_far_narrower_than_their_face_are_integrated)
{
    const char *peak =
        "problem.equation = poisson | domain.cells = 1 | " FREE
        "boundary.a.value = (y < 1e-9) * exp(-((x - 0.37)^2 + %s) / 0.02^2) | domain.box = %s";
    CHECK_CONTAINS(failure_of(problem_of(text(peak, "0", "0 1, 0 1")), PUM_ERROR_INPUT),
                   "they give 0.0354491;");
    CHECK_CONTAINS(
        failure_of(problem_of(text(peak, "(z - 0.6)^2", "0 1, 0 1, 0 1")), PUM_ERROR_INPUT),
        "they give 0.00125664;");
}

/* With no free unknown, u = 0. Only the flux 3 on the side of length 2 is left: h |J|^2. */
Test(boundary, data_count_in_the_estimator)
{
    const pum_solution *solution =
        solution_of(problem_of("problem.equation = poisson | domain.box = 0 1, 0 2 | domain.cells "
                               "= 1 | method.refinement = h | stop.cycles = 1 | boundary.a.type = "
                               "neumann | boundary.a.where = x > 0.99 | boundary.a.value = 3"));
    CHECK_NEAR(square(pum_solution_quantity(solution, 0, PUM_ETA)), sqrt(5) * 9 * 2, 1e-10);
}

/* u = Re sqrt(x + iy) turns from Neumann to Dirichlet at the origin. */
Test(boundary, junction_is_refined_to_the_tolerance)
{
    const pum_solution *solution = solution_of(problem_of(
        AUTO
        "problem.equation = poisson | domain.box = -1 1, 0 1 | problem.exact = sqrt(r) * "
        "cos(atan2(y, x) / 2) | problem.source = 0 | boundary.a.type = neumann | boundary.a.value "
        "= 0 | boundary.a.where = (x > 0) * (y < 1e-14) | stop.tolerance = 1e-2"));
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_TRUE_ERROR_ENERGY), 0,
                  1e-2 * sqrt(asinh(1)));
}

Test(boundary, takes_enrichments_and_nuclei_up_to_its_faces)
{
    /* Half a plane with a mirror has the level of the whole. */
    check_levels("domain.box = 0 9, -9 9 | problem.nucleus = H 0 0 | boundary.a.type = neumann | "
                 "boundary.a.where = x < 1e-9",
                 1, (const double[]){-2});
    const char *enriched =
        POISSON "enrichment.a.radius = 9 | domain.cells = 2 | stop.cycles = 1 | boundary.a.where = "
                "1 | boundary.a.type = robin | boundary.a.alpha = 2 | ";
    CHECK_BETWEEN(
        pum_solution_quantity(
            solution_of(problem_of(
                text("%s problem.exact = exp(x) * y | enrichment.a.function = exp(x)", enriched))),
            0, PUM_TRUE_ERROR_ENERGY),
        0, 1e-6);
    CHECK_BETWEEN(
        pum_solution_quantity(solution_of(problem_of(text(
                                  "%s problem.exact = sin(2 * pi * x) * y | enrichment.a.function "
                                  "= sin(2 * pi * x) | domain.periodic = x",
                                  enriched))),
                              0, PUM_TRUE_ERROR_ENERGY),
        0, 1e-6);
    pum_solution *solution = solution_of(problem_of(text(
        "%s problem.source = x | enrichment.a.function = exp(x) | domain.periodic = x", enriched)));
    CHECK_NEAR(value_at(solution, 0, 1e-12, 0.3, 0), value_at(solution, 0, 1 - 1e-12, 0.3, 0),
               1e-10);
}

/* About the middle, the function has the same values on both sides of each seam. */
Test(boundary, seam_takes_only_its_own_vertices_from_an_enrichment_that_jumps_there)
{
    for (int middle = 0; middle < 2; middle++) {
        const pum_solution *solution = solution_of(problem_of(text(
            "domain.box = 0 1, 0 1 | domain.cells = 4 | domain.periodic = x y | stop.cycles = 1 | "
            "enrichment.a.function = exp(-r) | enrichment.a.center = %s | enrichment.a.radius = 9",
            middle ? "0.5 0.5" : "0.4 0.45")));
        CHECK_NEAR(pum_solution_quantity(solution, 0, PUM_UNKNOWNS),
                   4 * 4 + (middle ? 4 * 4 : 3 * 3), 0);
    }
}

Test(notes, name_an_idle_boundary_and_a_dependent_enrichment)
{
    const char *line = "domain.box = 0 1 | stop.cycles = 1 | method.degree = 2 | ";
    CHECK_CONTAINS(notes_of(solution_of(problem_of(text("%s boundary.a.where = x > 5", line)))),
                   "'where' gets no boundary face");
    const pum_solution *solution = solution_of(
        problem_of(text("%s enrichment.a.function = x | enrichment.a.radius = 9", line)));
    CHECK_CONTAINS(notes_of(solution), "dependent enrichment");
    CHECK_NEAR(pum_solution_eigenvalue(solution, 0, 0), lowest_of(problem_of(line)), 1e-9);
    CHECK_CONTAINS(
        notes_of(solution_of(problem_of(
            text("%s enrichment.a.function = exp(x) | enrichment.b.function = exp(x + 1)", line)))),
        "enrichment.b.function: 'function' is a dependent");
    CHECK_EQUAL(
        strlen(notes_of(solution_of(problem_of(text(
            "%s enrichment.a.function = exp(x) | enrichment.b.function = exp(2 * x)", line))))),
        0);
}

Test(first_mesh, is_not_graded_towards_a_wall_at_which_the_source_is_largest)
{
    static const char *const problems[] = {
        POISSON "problem.source = x",
        POISSON "problem.source = sin(2 * pi * x) * exp(cos(2 * pi * y))",
        "domain.box = 0 1, 0 1 | problem.potential = 30 * x + y"};
    for (int k = 0; k < COUNT_OF(problems); k++) {
        struct scenario *s = scenario_create(text(AUTO "%s", problems[k]), 1);
        for (int cell = 0; cell < s->run.discretisation.mesh.cell_count; cell++) {
            const struct box box = mesh_cell_hull(&s->run.discretisation.mesh, cell);
            CHECK_BETWEEN(fmin(box.size[0], box.size[1]), 0.05, 1);
        }
    }
}

Test(boundary, data_without_a_value_are_refused_with_their_key_and_a_point)
{
    static const char *const cases[][2] = {
        {"boundary.a.type = robin | boundary.a.alpha = log(y - 0.5)", "'alpha' is not a finite"},
        {"boundary.a.type = neumann | boundary.a.value = sqrt(y - 0.5)",
         "'value' is not a finite"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_CONTAINS(
            failure_of(problem_of(text(POISSON "boundary.a.where = x > 0.99 | %s", cases[k][0])),
                       PUM_ERROR_INPUT),
            cases[k][1]);
}

/* With u = 0 at x = 0, the energy of u = x is 1 + alpha. */
/* The source of exp(x) is -exp(x), whose mean is 1 - e. */
Test(boundary, an_exact_solution_that_is_not_periodic_is_blamed_for_the_imbalance)
{
    const char *message = failure_of(
        problem_of(POISSON
                   "domain.periodic = x y | problem.exact = exp(x) | method.quadrature = gauss"),
        PUM_ERROR_INPUT);
    CHECK_CONTAINS(message, "'exact' is incompatible");
    CHECK_CONTAINS(message, "subtract -1.718281828");
}

/* The two natural parts leave a wedge of the bottom to the wall, whose tip reaches into a face. */
Test(boundary, takes_no_dirichlet_value_for_a_flux_at_the_tip_of_a_wedge)
{
    FOR_EACH (tip, 0.46, 0.48, 0.49) {
        pum_solution *solution = solution_of(problem_of(text(
            "problem.equation = poisson | problem.exact = 5 + x * y | domain.box = 0 1, 0 1, 0 1 | "
            "domain.cells = 2 | method.degree = 3 | stop.cycles = 1 | boundary.a.type = neumann | "
            "boundary.a.where = x + y < %g + 0.25 | boundary.b.type = robin | boundary.b.alpha = 1 "
            "| boundary.b.where = x - y < %g - 0.25",
            tip, tip)));
        CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_TRUE_ERROR_ENERGY), 0, 1e-10);
    }
}
