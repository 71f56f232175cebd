/* Callbacks in place of formulas, and values at points. */
#include "support/host.h"

/* The context is a formula, so each callback can be held against the formula itself. */
static int differentiable(size_t count, const double *points, double *values, double *gradients,
                          double *laplacians, void *context)
{
    for (size_t i = 0; i < count; i++) {
        double jet[JET_LAPLACIAN];
        function_sample(context, 1, points + 3 * i, JET_LAPLACIAN, jet);
        values[i] = jet[ROW_VALUE];
        if (gradients != NULL)
            memcpy(gradients + 3 * i, jet + ROW_GRADIENT, 3 * sizeof *jet);
        if (laplacians != NULL)
            laplacians[i] = jet[ROW_LAPLACIAN];
    }
    return 0;
}

static int plain(size_t count, const double *points, double *values, void *context)
{
    return differentiable(count, points, values, NULL, NULL, context);
}

#define SQUARE "domain.box = 0 1, 0 1 | domain.cells = 3 | stop.cycles = 1 | method.degree = 2 | "
#define POISSON SQUARE "problem.equation = poisson | "
#define ROBIN                                                                                      \
    POISSON "boundary.a.type = robin | boundary.a.where = x > y | boundary.a.alpha = 1 | "         \
            "boundary.a.value = 1 | "

Test(callback, gives_what_the_formula_gives_for_every_key)
{
    static const struct {
        const char *problem, *key, *formula;
        bool needs_derivatives;
    } cases[] = {{SQUARE, "problem.potential", "30 * sin(x + y^2)", false},
                 {SQUARE, "problem.mass", "2 + x * y", false},
                 {SQUARE, "problem.mass", "2 + x * y", true},
                 {POISSON, "problem.source", "exp(x - y)", false},
                 {POISSON, "problem.density", "exp(x - y)", false},
                 {ROBIN, "problem.diffusion", "1 + x^2 + y", false},
                 {ROBIN, "problem.reaction", "1 + x", false},
                 {ROBIN, "boundary.a.where", "x < y", false},
                 {ROBIN, "boundary.a.alpha", "1 + x", false},
                 {ROBIN, "boundary.a.value", "cos(x + y)", false},
                 {POISSON, "problem.exact", "sin(2 * x + y)", true},
                 {SQUARE "enrichment.a.center = 0.4 0.5 | enrichment.a.radius = 9 | ",
                  "enrichment.a.function", "exp(-3 * r)", true}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        pum_problem *problem =
            problem_of(text("%s %s = %s", cases[k].problem, cases[k].key, cases[k].formula));
        pum_solution *expected = solution_of(problem);
        struct function *function = function_of(cases[k].formula, 2);
        CHECK_OK(
            cases[k].needs_derivatives
                ? pum_problem_set_differentiable(problem, cases[k].key, differentiable, function)
                : pum_problem_set_function(problem, cases[k].key, plain, function));
        pum_solution *solution = solution_of(problem);
        CHECK_NEAR(value_at(solution, 0, 0.3, 0.6, 0) / value_at(expected, 0, 0.3, 0.6, 0), 1,
                   1e-7);
        CHECK_NEAR(pum_solution_quantity(solution, 0, PUM_ETA) /
                       pum_solution_quantity(expected, 0, PUM_ETA),
                   1, 0.02);
    }
}

Test(callback, has_its_well_found_with_no_box)
{
    pum_problem *problem = problem_of("method.refinement = auto | domain.dimension = 2");
    CHECK_OK(pum_problem_set_function(problem, "problem.potential", plain,
                                      function_of("((x - 7)^2 + 4 * (y + 3)^2) / 2", 2)));
    CHECK_BETWEEN(lowest_of(problem), 1.5, 1.5 + 1e-5);
}

/* Nothing leads to it from afar. The oscillator's state has long died away where it is cut off. */
Test(callback, has_its_well_found_far_from_the_origin)
{
    pum_problem *problem = problem_of("method.refinement = auto | domain.dimension = 2");
    CHECK_OK(
        pum_problem_set_function(problem, "problem.potential", plain,
                                 function_of("min(((x - 40)^2 + (y + 23)^2) / 2 - 30, 0)", 2)));
    CHECK_BETWEEN(lowest_of(problem), -29, -29 + 1e-5);
}

Test(callback, without_derivatives_gets_central_differences_in_every_batch)
{
    enum { N = 1100 };
    struct caller caller = {
        .callback = {plain, NULL, function_of("exp(x + 2 * y - z)", 3)}, .factor = 1, .step = 1e-4};
    double *points = SCRATCH(double, 3 * N), *jet = SCRATCH(double, JET_GRADIENT *N);
    uint64_t seed = 2;
    for (int i = 0; i < 3 * N; i++)
        points[i] = random_between(&seed, -1, 1);
    caller_evaluate(&caller, 3, (const double[3]){0}, N, points, JET_GRADIENT, jet);
    for (int i = 0; i < N; i++) {
        const double value = exp(points[i] + 2 * points[N + i] - points[2 * N + i]),
                     slopes[3] = {1, 2, -1};
        for (int d = 0; d < 3; d++)
            CHECK_NEAR(jet[(ROW_GRADIENT + d) * N + i] / value, slopes[d], 1e-7);
    }
}

static int fail_late(size_t count, const double *points, double *values, void *calls)
{
    memcpy(values, points, count * sizeof *values);
    return ++*(int *)calls == 5 ? 42 : 0;
}

Test(callback, that_fails_or_has_no_value_is_reported)
{
    pum_problem *problem = problem_of(SQUARE);
    int calls = 0;
    CHECK_OK(pum_problem_set_function(problem, "problem.potential", fail_late, &calls));
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_CALLBACK), "42");
    CHECK_EQUAL(calls, 5);
    CHECK_OK(pum_problem_set_function(problem, "problem.potential", plain,
                                      function_of("log(x - 0.5)", 2)));
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_INPUT), "'potential' is not a finite number at (");
    CHECK_EQUAL(pum_problem_set_function(problem, "problem.exact", plain, NULL), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "needs derivatives");
    CHECK_EQUAL(pum_problem_set_function(problem, "constants.source", plain, NULL),
                PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "takes no callback");
    CHECK_EQUAL(pum_problem_set_function(problem, "mass", plain, NULL), PUM_ERROR_INPUT);
    CHECK_EQUAL(pum_problem_set_function(problem, "problem.mass", NULL, NULL), PUM_ERROR_INPUT);
    CHECK_EQUAL(pum_problem_set_differentiable(problem, NULL, differentiable, NULL),
                PUM_ERROR_INPUT);
    CHECK_EQUAL(pum_problem_set_number(problem, "problem.mass", NAN), PUM_ERROR_INPUT);
    CHECK_EQUAL(pum_problem_set_number(problem, NULL, 1), PUM_ERROR_INPUT);
}

/* On a slope, the last swing of each state is its largest. */
Test(values, of_every_state_are_positive_where_they_are_largest)
{
    for (int slope = -1; slope <= 1; slope += 2) {
        pum_solution *solution = solution_of(
            problem_of(text("domain.box = 0 1 | domain.cells = 60 | method.degree = 2 | "
                            "stop.cycles = 1 | problem.states = 5 | problem.potential = %d * x",
                            2000 * slope)));
        for (int state = 0; state < 5; state++) {
            double largest = 0;
            for (int k = 0; k < 200; k++) {
                const double value = value_at(solution, state, k / 200.0, 0, 0);
                largest = fabs(value) > fabs(largest) ? value : largest;
            }
            CHECK(largest > 0);
        }
    }
}

Test(values, are_those_of_hydrogen_wherever_it_is_and_outlast_the_problem)
{
    pum_problem *problem = problem_of("method.refinement = auto | problem.nucleus = H 1 2 3");
    pum_solution *solution = solution_of(problem);
    pum_problem_destroy(problem);
    const double points[] = {1.3, 1.6, 3, 99, 0, 0, NAN, 0, 0}, psi = exp(-0.5) / sqrt(PI);
    double values[3], gradients[9];
    CHECK_EQUAL(pum_solution_dimension(solution), 3);
    CHECK_OK(pum_solution_evaluate(solution, 0, 3, points, values, gradients));
    CHECK_NEAR(values[0], psi, 2e-4);
    CHECK_NEAR(gradients[0], -0.6 * psi, 2e-3);
    CHECK_NEAR(gradients[1], 0.8 * psi, 2e-3);
    CHECK_NEAR(value_at(solution, 0, 1, 2, 3), 1 / sqrt(PI), 1e-3);
    CHECK(values[1] == 0 && gradients[3] == 0 && isnan(values[2]));
    CHECK_EQUAL(pum_solution_evaluate(solution, 1, 1, points, values, NULL), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_solution_message(solution), "there is no state 1");
    CHECK_EQUAL(pum_solution_evaluate(solution, 0, 1, NULL, values, NULL), PUM_ERROR_INPUT);
    CHECK_OK(pum_solution_evaluate(solution, 0, 0, NULL, NULL, NULL));
    CHECK(pum_solution_evaluate(NULL, 0, 0, NULL, NULL, NULL) != PUM_OK &&
          pum_solution_message(NULL) != NULL);
}

/* The gradient at one nucleus of H2+ points at the other, whatever frame it was solved in. */
Test(values, come_back_in_the_users_frame)
{
    pum_solution *solution = solution_of(problem_of(
        "method.refinement = auto | problem.nucleus = H 0 0 | problem.nucleus = H 0.6 0.8"));
    double gradient[3];
    CHECK_OK(
        pum_solution_evaluate(solution, 0, 1, (const double[3]){-0.3, -0.4, NAN}, NULL, gradient));
    CHECK(gradient[0] > 0 && gradient[2] == 0);
    CHECK_NEAR(gradient[1] / gradient[0], 0.8 / 0.6, 1e-3);
    CHECK_NEAR(value_at(solution, 0, 0, 0, 0), value_at(solution, 0, 0.6, 0.8, 0), 1e-3);
}

Test(values, are_exact_for_a_polynomial_and_absent_in_a_cut)
{
    pum_solution *solution = solution_of(
        problem_of(POISSON "problem.exact = x^2 * y | domain.cut = 0.5 1, 0.5 1 | stop.cycles = 3 "
                           "| method.refinement = h | enrichment.a.function = sin(r) / r"));
    uint64_t seed = 1;
    for (int k = 0; k < 200; k++) {
        const double x = k > 0 ? random_uniform(&seed) : 0, y = k > 0 ? random_uniform(&seed) : 0,
                     u = value_at(solution, 0, x, y, 0);
        CHECK(x > 0.5 && y > 0.5 ? isnan(u) : fabs(u - x * x * y) < 1e-8);
    }
    CHECK(isnan(value_at(solution, 0, -1e-6, 0.2, 0)));
}

Test(second_solve, starts_from_the_last_mesh_and_meets_the_same_promise)
{
    static const char *const methods[] = {"auto", "hp", "h"};
    for (int k = 0; k < COUNT_OF(methods); k++) {
        pum_problem *problem = problem_of(
            text("method.refinement = %s | method.degree = 2 | domain.box = -9 9 | constants.w = 1 "
                 "| problem.potential = w^2 * x^2 / 2 | problem.states = 2 | stop.tolerance = 1e-6",
                 methods[k]));
        const pum_solution *first = solution_of(problem);
        pum_solution **second = SCRATCH(pum_solution *, 1);
        CHECK_OK(pum_problem_set_number(problem, "constants.w", 1.02));
        CHECK_OK(pum_solve_from(problem, first, second));
        CHECK_BETWEEN(pum_solution_eigenvalue(*second, -1, 1), 1.53, 1.53 + 1e-6);
        CHECK_BETWEEN(pum_solution_cycles(*second), 1, int_max(1, pum_solution_cycles(first) / 2));
        CHECK_OK(pum_problem_set(problem, "domain.box", "-20 30"));
        CHECK_OK(pum_solve_from(problem, first, second = SCRATCH(pum_solution *, 1)));
        CHECK_BETWEEN(pum_solution_eigenvalue(*second, -1, 1), 1.53, 1.53 + 1e-6);
        problem = problem_of(SQUARE);
        CHECK_OK(pum_solve_from(problem, first, second = SCRATCH(pum_solution *, 1)));
        CHECK_EQUAL(pum_solution_eigenvalue(*second, -1, 0), lowest_of(problem));
    }
}

Test(callback, is_refused_where_bounds_are_asked_for)
{
    static const char *const cases[][2] = {{SQUARE, "problem.potential"},
                                           {SQUARE, "problem.mass"},
                                           {POISSON, "problem.source"},
                                           {POISSON, "problem.exact"},
                                           {ROBIN "problem.source = 1 | ", "boundary.a.where"},
                                           {ROBIN "problem.source = 1 | ", "boundary.a.alpha"},
                                           {ROBIN "problem.source = 1 | ", "boundary.a.value"},
                                           {SQUARE, "enrichment.a.function"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        pum_problem *problem = problem_of(text("%s method.bounds = yes", cases[k][0]));
        CHECK_OK(pum_problem_set_differentiable(problem, cases[k][1], differentiable,
                                                function_of("1 + x", 2)));
        const char *message = failure_of(problem, PUM_ERROR_INPUT);
        CHECK_CONTAINS(message,
                       k + 1 < COUNT_OF(cases) ? "a callback can only be sampled" : "smooth");
        CHECK_CONTAINS(message, strrchr(cases[k][1], '.') + 1);
    }
}
