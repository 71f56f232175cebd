/* Integrals against one solution or two, whose values are closed forms. */
#include "support/host.h"

#define AUTO "method.refinement = auto | "

static double integral_of(pum_solution *solution, int state, const pum_solution *other,
                          int other_state, const char *weight)
{
    double integral;
    CHECK_THAT(pum_solution_integrate(solution, state, other, other_state, weight, &integral) ==
                   PUM_OK,
               "%s", pum_solution_message(solution));
    return integral;
}

static int distance_from(size_t count, const double *points, double *values, void *center)
{
    for (size_t i = 0; i < count; i++)
        values[i] = point_distance(points + 3 * i, center);
    return 0;
}

Test(integral, gives_the_moments_of_hydrogen_and_its_overlap_with_another_atom)
{
    pum_solution *atom =
        solution_of(problem_of(AUTO "problem.nucleus = H 0 0 0 | stop.tolerance = 1e-7"));
    CHECK_NEAR(integral_of(atom, 0, atom, 0, "1"), 1, 1e-8);
    CHECK_NEAR(integral_of(atom, 0, atom, 0, "r"), 1.5, 1e-5);
    CHECK_NEAR(integral_of(atom, 0, atom, 0, "1 / r^2"), 2, 1e-5);
    CHECK_NEAR(integral_of(atom, 0, atom, 0, "r < 1"), 1 - 5 * exp(-2), 1e-5);
    CHECK_NEAR(integral_of(atom, 0, atom, 0, "1 / sqrt(x^2 + y^2 + (z - 2)^2)"),
               0.5 - 1.5 * exp(-4), 1e-5);
    CHECK_NEAR(integral_of(atom, 0, NULL, 0, "exp(-r) / sqrt(pi)"), 1, 1e-7);
    const pum_solution *other =
        solution_of(problem_of(AUTO "problem.nucleus = H 0 1.2 1.6 | stop.tolerance = 1e-7"));
    CHECK_NEAR(integral_of(atom, 0, other, 0, "1"), (1 + 2 + 4 / 3.0) * exp(-2), 1e-5);
}

/* Its frame is turned, and the weight and the other solution are in the user's. */
Test(integral, of_a_molecule_at_a_slant_is_in_the_users_frame)
{
    pum_solution *pair =
        solution_of(problem_of(AUTO "problem.nucleus = H 1 2 | problem.nucleus = H 13 18 | "
                                    "problem.states = 2 | stop.tolerance = 1e-6"));
    pum_solution *atom =
        solution_of(problem_of(AUTO "problem.nucleus = H 1 2 | stop.tolerance = 1e-6"));
    /* So far apart, the two states span those of the atoms, exp(-2r), whose mean radius is 1/2. */
    double y = 0, radius = 0, overlaps[2] = {0}, called;
    for (int state = 0; state < 2; state++) {
        y += integral_of(pair, state, pair, state, "y");
        radius += integral_of(pair, state, pair, state, "(x < 7) * sqrt((x - 1)^2 + (y - 2)^2)");
        overlaps[0] += square(integral_of(pair, state, atom, 0, "1"));
        overlaps[1] += square(integral_of(atom, 0, pair, state, "1"));
    }
    CHECK_NEAR(y, 20, 1e-4);
    CHECK_NEAR(radius, 0.5, 1e-4);
    CHECK(fabs(overlaps[0] - 1) < 1e-5 && fabs(overlaps[1] - 1) < 1e-5);
    CHECK_OK(
        pum_solution_integrate_function(pair, 0, pair, 0, distance_from, (void *)ORIGIN, &called));
    CHECK_NEAR(integral_of(pair, 0, pair, 0, "r"), called, 1e-7);
    CHECK_NEAR(integral_of(pair, 0, pair, 0, "r^2 - x^2 - y^2"), 0, 1e-9);
}

static pum_solution *interpolant(const char *description)
{
    return solution_of(
        problem_of(text("problem.equation = poisson | stop.cycles = 1 | %s", description)));
}

Test(integral, of_two_meshes_follows_the_kinks_of_both_and_ends_with_either_domain)
{
    pum_solution *first =
        interpolant("domain.box = 0 2 | domain.cells = 2 | problem.source = 2"); /* a hat */
    pum_solution *second =
        interpolant("domain.box = 0 3 | domain.cells = 2 | problem.source = 8 / 9");
    CHECK_NEAR(integral_of(first, 0, second, 0, "1"), 23 / 36.0, 1e-14);
    CHECK_NEAR(integral_of(second, 0, first, 0, "1"), 23 / 36.0, 1e-14);
    first = interpolant("domain.box = 0 9, 0 9, 0 9 | domain.cells = 1 | problem.exact = x");
    second = interpolant("domain.box = 1 2, 1 2, 1 2 | domain.cut = 1 1.5, 1 2, 1 2 | domain.cells "
                         "= 3 | method.degree = 5 | problem.exact = y^5");
    CHECK_NEAR(integral_of(first, 0, second, 0, "z"), 0.875 * 10.5 * 1.5, 1e-11);
}

Test(integral, on_a_skewed_cell_has_its_area)
{
    pum_problem *problem = problem_of("problem.equation = poisson | problem.exact = x | "
                                      "method.refinement = global | stop.cycles = 2");
    CHECK_OK(pum_problem_set_mesh(problem, 2, 4,
                                  (const double[]){0, 0, 0, 2, 0, 0, 1, 1, 0, 0, 1, 0}, 1,
                                  (const int[]){0, 1, 2, 3}));
    pum_solution *trapezoid = solution_of(problem);
    CHECK_OK(pum_problem_set(problem, "stop.cycles", "3"));
    CHECK_NEAR(integral_of(trapezoid, 0, NULL, 0, "1"), 7 / 6.0, 1e-12);
    CHECK_NEAR(integral_of(trapezoid, 0, solution_of(problem), 0, "1"), 1.25, 1e-12);
    CHECK_NEAR(
        integral_of(trapezoid, 0,
                    interpolant("domain.box = -1 3, -1 3 | domain.cells = 9 | problem.exact = x"),
                    0, "1"),
        1.25, 1e-12);
}

static int fail(size_t count, const double *points, double *values, void *context)
{
    (void)count, (void)points, (void)context;
    values[0] = 0;
    return 7;
}

Test(integral, says_what_is_wrong_and_when_it_is_only_rough)
{
    pum_solution *line = interpolant("domain.box = 0 1 | problem.exact = 1"),
                 *plate =
                     interpolant("domain.box = 0 1, 0 1 | domain.cells = 1 | problem.exact = 1");
    const struct {
        const pum_solution *other;
        int states[2];
        const char *weight, *words;
    } cases[] = {{NULL, {1, 0}, "1", "the first factor: there is no state 1"},
                 {line, {0, -1}, "1", "the second factor: there is no state -1"},
                 {plate, {0, 0}, "1", "one solution is in 1D, and the other in 2D"},
                 {NULL, {0, 0}, "y", "the weight: there is no coordinate 'y'"},
                 {NULL, {0, 0}, "sqrt(-x)", "the weight is not a finite number at"},
                 {NULL, {0, 0}, NULL, "an argument is NULL"}};
    double integral;
    for (int k = 0; k < COUNT_OF(cases); k++) {
        CHECK_EQUAL(pum_solution_integrate(line, cases[k].states[0], cases[k].other,
                                           cases[k].states[1], cases[k].weight, &integral),
                    PUM_ERROR_INPUT);
        CHECK_CONTAINS(pum_solution_message(line), cases[k].words);
    }
    CHECK_EQUAL(pum_solution_integrate_function(line, 0, NULL, 0, fail, NULL, &integral),
                PUM_ERROR_CALLBACK);
    CHECK_NEAR(integral_of(line, 0, NULL, 0, "x^-0.5"), 2, 1e-8);
    CHECK_EQUAL(
        pum_solution_integrate(plate, 0, NULL, 0, "2 + sin(3000 * x) * sin(3000 * y)", &integral),
        PUM_ERROR_LIMIT);
    CHECK_NEAR(integral, 2, 0.1);
}

Test(integral, of_a_density_counts_its_electrons)
{
    pum_solution *helium = solution_of(problem_of(
        AUTO "problem.equation = kohn-sham | problem.nucleus = He 0 0 0 | stop.tolerance = 1e-2"));
    double integral;
    CHECK_NEAR(integral_of(helium, PUM_DENSITY, NULL, 0, "1"), 2, 1e-4);
    for (int k = 0; k < 2; k++)
        CHECK_EQUAL(pum_solution_integrate(helium, -k, helium, k - 1, "1", &integral),
                    PUM_ERROR_INPUT);
}
