#include "initial/discretisation.h"
#include "support/scenario.h"

static struct scenario *solve(const char *description)
{
    return scenario_solve(text("%s | method.refinement = auto", description));
}

/* The promise, and that it is kept with no more than so many unknowns. */
static void check_converges(const char *description, double tolerance, int unknowns)
{
    struct scenario *s = solve(text("%s | stop.tolerance = %g | stop.unknowns = %d", description,
                                    tolerance, 4 * unknowns));
    const double miss = quantity(s, -1, PUM_TRUE_ERROR_EIGENVALUES),
                 estimate = quantity(s, -1, PUM_ERROR_ESTIMATE);
    CHECK_THAT(s->history.outcome == PUM_CONVERGED && miss >= 0 && miss <= estimate &&
                   estimate <= tolerance && estimate <= 20 * miss &&
                   quantity(s, -1, PUM_UNKNOWNS) <= unknowns,
               "%.200s: error %g, estimate %g, %g unknowns; %s", description, miss, estimate,
               quantity(s, -1, PUM_UNKNOWNS), s->history.reason.message);
    scenario_destroy(s);
}

Test(automatic, keeps_its_promise_for_the_hydrogen_molecular_ion)
{
    check_converges("problem.nucleus = H 1 1 1 | problem.nucleus = H 1.72 0.04 2.6 | "
                    "problem.eigenvalues = -1.1026342144949",
                    1e-5, 3000);
}

Test(automatic, keeps_its_promise_in_a_plane)
{
    check_converges("problem.nucleus = H 3 4 | problem.states = 2 | problem.eigenvalues = -2 -2/9",
                    1e-8, 2500);
    check_converges("l-shape.ini | problem.eigenvalues = 9.6397238440219", 1e-9, 5000);
    check_converges("domain.box = 0 pi, 0 1.00001*pi | problem.states = 2 | problem.eigenvalues = "
                    "0.5+0.5/1.00001^2 0.5+2/1.00001^2",
                    1e-7, 400);
    /* V = lap psi / 2 psi for psi = exp(-r^2 / 2) inside r = 1, and exp(-(1 + r^4) / 4) outside. */
    check_converges("problem.potential = if(x^2 + y^2 < 1, (x^2 + y^2) / 2 - 1, (x^2 + y^2)^3 / 2 "
                    "- 2 * (x^2 + y^2)) | problem.eigenvalues = 0",
                    1e-7, 3000);
}

Test(automatic, keeps_its_promise_on_a_line)
{
    const char *levels = "";
    for (int n = 0; n < 40; n++)
        levels = text("%s %d.5", levels, n);
    check_converges(
        text("problem.potential = x^2 / 2 | problem.states = 40 | problem.eigenvalues = %s",
             levels),
        1e-6, 800);
    check_converges("domain.box = -50 70 | problem.potential = -3e6 / cosh(1000 * (x - 12.345))^2 "
                    "| problem.states = 2 | problem.eigenvalues = -2e6 -5e5",
                    1e-2, 200);
    check_converges(
        "problem.potential = -0.0528 / cosh(x)^2 | problem.eigenvalues = -(sqrt(1+8*0.0528)-1)^2/8",
        1e-8, 100);
    check_converges("problem.potential = abs(x) | problem.mass = 0.5 | problem.eigenvalues = "
                    "1.0187929716474711",
                    1e-9, 100); /* a zero of Ai' */
}

/* Behind a high barrier, Pöschl and Teller's well has a level a little below the oscillator's. */
Test(automatic, finds_a_state_that_a_coarse_mesh_would_put_far_above_the_others)
{
    check_converges("constants.k = 1 + 2e-9 | problem.potential = if(x < 100, x^2 / 2, 2e6) - 3e6 "
                    "* k / cosh(1000 * (x - 200))^2 |"
                    "problem.eigenvalues = 2e6-125000*(sqrt(1+24*k)-1)^2",
                    1e-3, 1000);
}

Test(automatic, widens_a_box_that_proves_too_small)
{
    struct scenario *s = scenario_create(
        "method.refinement = auto | problem.potential = x^2 / 2 | stop.tolerance = 1e-8", 1);
    struct layout *layout = s->run.discretisation.layout;
    layout->box.high[0] = layout->reach.box.high[0] = 2;
    CHECK_OK(
        equation_start(&s->run.equation, layout, &s->run.discretisation, &s->run.solution, &error));
    CHECK_OK(run_to_end(&s->run, &error));
    CHECK(s->history.outcome == PUM_CONVERGED && layout->widenings == 1 &&
          eigenvalue(s, 0, 0) > 0.51);
    CHECK_BETWEEN(eigenvalue(s, -1, 0), 0.5, 0.5 + 1e-8);
}

Test(automatic, says_why_it_stops_short)
{
    static const char *const cases[][2] = {
        {"problem.potential = -1 / cosh(x)^2 | problem.states = 3", "state 3 does not decay"},
        /* In the widest box, the free states lie too close together for ARPACK. */
        {"problem.potential = -0.8 * exp(-x^2) | problem.states = 2 | stop.tolerance = 1e-9",
         "state 2 does not decay"},
        {"domain.box = 0 1 | stop.tolerance = 1e-17", "rounding"},
        {"problem.equation = poisson | domain.box = 0 1 | problem.exact = sin(x) | stop.tolerance "
         "= 1e-17",
         "rounding"},
        {"l-shape.ini | stop.unknowns = 100", "limit of 100 unknowns"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct scenario *s = solve(cases[k][0]);
        CHECK_EQUAL(s->history.outcome, PUM_LIMIT);
        CHECK_CONTAINS(s->history.reason.message, cases[k][1]);
        CHECK_BETWEEN(quantity(s, -1, PUM_UNKNOWNS), 1, 3000);
    }
}

Test(automatic, improves_with_each_cycle_when_no_tolerance_is_asked)
{
    const struct scenario *s = solve("domain.box = 0 pi, 0 pi | problem.eigenvalues = 1 | "
                                     "stop.cycles = 2 | method.quadrature = gauss");
    CHECK_EQUAL(s->history.outcome, PUM_FINISHED);
    CHECK_CONTAINS(s->history.notes.text[0], "ignores quadrature = gauss");
    CHECK(quantity(s, 1, PUM_TRUE_ERROR_EIGENVALUES) <
          quantity(s, 0, PUM_TRUE_ERROR_EIGENVALUES) / 5);
}

Test(automatic, reaches_the_size_that_is_asked_even_with_no_error_to_remove)
{
    const struct scenario *s = solve(
        "problem.equation = poisson | domain.box = 0 1 | stop.unknowns = 50 | stop.cycles = 9");
    CHECK_BETWEEN(quantity(s, -1, PUM_UNKNOWNS), 50, 100);
}

/* Kellogg's chequerboard: u goes as r^g where four squares of diffusion cot^2(g pi / 4) and 1 meet.
 */
Test(automatic, learns_how_much_a_strong_singularity_hides)
{
    const struct scenario *s =
        solve("problem.equation = poisson | domain.box = -1 1, -1 1 | constants.g = 0.3 | "
              "constants.t = tan(g * pi / 4) |"
              "problem.diffusion = if(x * y > 0, 1 / t^2, 1) | problem.source = 0 | stop.tolerance "
              "= 0.02 |"
              "problem.exact = r^g * if(x * y > 0, t * cos(g * atan((y - x) / (x + y))) * (x + y) "
              "/ abs(x + y), sin(g * atan((x + y) / abs(y - x))))");
    CHECK_EQUAL(s->history.outcome, PUM_CONVERGED);
    CHECK_BETWEEN(square(quantity(s, -1, PUM_ERROR_ESTIMATE)) * s->run.solution.energy /
                      square(quantity(s, -1, PUM_TRUE_ERROR_ENERGY)),
                  1, 3);
}

Test(automatic, keeps_the_cells_degrees_and_enrichments_that_the_file_gives)
{
    struct scenario *s = solve("domain.box = 0 1 | domain.cells = 10 | method.degree = 6 | "
                               "method.max_degree = 6 | stop.cycles = 1 |"
                               "enrichment.a.function = exp(-9 * x) | enrichment.a.center = 0.4");
    CHECK(quantity(s, 0, PUM_CELLS) == 10 && quantity(s, 0, PUM_UNKNOWNS) == 59 + 1);
}
