#include "adapt/bank_weiser.h"
#include "support/scenario.h"

static const struct dual_share *measure(const struct scenario *s, bool walls)
{
    static struct dual_norms norms;
    struct run *run = (struct run *)&s->run;
    dual_norms_destroy(&norms);
    CHECK_OK(bank_weiser_estimate(&norms, &run->discretisation.integrator, &run->solution.fields,
                                  s->problem.coefficients.eigenproblem ? run->solution.eigenvalues
                                                                       : NULL,
                                  walls, INFINITY, &error));
    return norms.totals;
}

static double effectivity(const char *description)
{
    const struct scenario *s =
        scenario_solve(text("problem.equation = poisson | stop.cycles = 1 | %s", description));
    return measure(s, false)->error[0] / square(quantity(s, 0, PUM_TRUE_ERROR_ENERGY));
}

/* In 1D the error is a sum of bubbles, which are orthonormal in energy. */
Test(bank_weiser, is_the_error_itself_on_an_interval_and_foresees_each_degree)
{
    const char *quintic = "problem.equation = poisson | domain.box = 0 2 | domain.cells = 3 | "
                          "problem.diffusion = 3 | stop.cycles = 1 |"
                          "problem.exact = x^5 | method.max_degree = 9 | method.degree =";
    const struct dual_share *total = measure(scenario_solve(text("%s 3", quintic)), false);
    for (int more = 0; more <= FORECAST_DEGREES; more++)
        CHECK_NEAR(total->error[more],
                   square(quantity(scenario_solve(text("%s %d", quintic, 3 + more)), 0,
                                   PUM_TRUE_ERROR_ENERGY)),
                   1e-12);
    CHECK_NEAR(total->error[ROUGH_PART], 0, 1e-12);
}

Test(bank_weiser, tends_to_the_true_error_of_a_smooth_solution)
{
    for (int degree = 1; degree <= 4; degree++) {
        CHECK_BETWEEN(effectivity(text("domain.box = 0 1, 0 2 | domain.cells = 12 18 | "
                                       "problem.diffusion = 2 + x / 9 | problem.reaction = 5 |"
                                       "problem.exact = sin(pi*x) * sin(pi*y) | method.degree = %d",
                                       degree)),
                      0.95, 1.1);
        CHECK_BETWEEN(effectivity(text(
                          "domain.box = 0 1, 0 1, 0 2 | domain.cells = 4 3 6 |"
                          "problem.exact = sin(pi*x) * sin(pi*y) * sin(pi*z) | method.degree = %d",
                          degree)),
                      0.9, 1.6);
    }
}

/* The residual is a polynomial that the moments hold whole, so nothing is added for a rest. */
Test(bank_weiser, is_within_a_few_percent_of_an_eigenvalues_error_at_a_high_degree)
{
    const struct scenario *s = scenario_solve(
        "domain.box = 0 1, 0 1, 0 1 | domain.cells = 4 4 2 | problem.mass = 0.5 | stop.cycles = 1 |"
        "method.degree = 5 | method.max_degree = 5");
    CHECK_BETWEEN(measure(s, false)->error[0] / (eigenvalue(s, 0, 0) - 3 * PI * PI), 0.99, 1.04);
}

Test(bank_weiser, stays_near_the_true_error_in_hard_cases)
{
    const char *const cases[] = {
        "domain.box = 0 1 | domain.cells = 8 | problem.reaction = 1e4 | problem.exact = sin(9 * x) "
        "| method.degree = 2",
        "domain.box = 0 1, 0 1 | domain.cells = 40 2 | problem.exact = sin(pi*x) * sin(pi*y) | "
        "method.degree = 3",
        "domain.box = 0 1, 0 1 | domain.cells = 2 | problem.exact = exp(9*x) * sin(9*y) | "
        "method.degree = 3",
        "domain.box = -1 1 | domain.cells = 1 | problem.exact = exp(-(x / 0.1)^2) | method.degree "
        "= 2",
        "domain.box = -1 2 | domain.cells = 4 | problem.diffusion = 1 + (x > 0) | problem.source = "
        "0 | problem.exact = x / (1 + (x > 0)) | method.degree = 3"};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const double ratio = effectivity(cases[k]);
        CHECK_THAT(ratio > 0.8 && ratio < (k < 2 ? 1.5 : 40), "%s: %g", cases[k], ratio);
    }
}

Test(bank_weiser, agrees_with_the_paper_on_eta_across_hanging_faces)
{
    uint64_t seed = 3;
    struct scenario *s = scenario_create(
        "domain.box = 0 1, 0 2 | domain.cells = 3 | problem.states = 2 | problem.mass = 0.5", 1);
    scenario_shuffle(s, &seed, 2, 0.3, 3, 3);
    CHECK_OK(run_cycle(&s->run, &error));
    const struct dual_share *totals = measure(s, false);
    CHECK_NEAR(totals[0].eta_squared + totals[1].eta_squared, square(quantity(s, 0, PUM_ETA)),
               1e-10);
    for (int k = 0; k < 2; k++) {
        CHECK_BETWEEN(
            totals[k].error[0] / (eigenvalue(s, 0, k) - PI * PI * (1 + square(k + 1) / 4)), 1, 1.5);
        CHECK_NEAR(totals[k].energy, eigenvalue(s, 0, k), 1e-9);
    }
}

Test(bank_weiser, foresees_how_far_an_eigenvalue_falls_when_the_walls_recede)
{
    const struct scenario *s = scenario_solve(
        "domain.box = -3.5 4 | problem.potential = x^2 / 2 | domain.cells = 8 | method.degree = 8 |"
        "method.max_degree = 8 | stop.cycles = 1");
    const struct dual_share *total = measure(s, true);
    CHECK_BETWEEN(total->wall / (eigenvalue(s, 0, 0) - 0.5), 0.95,
                  1.05); /* the formula is asymptotic */
    CHECK_NEAR(total->energy, 0.5, 1e-4);
    CHECK_EQUAL(measure(s, false)->wall, 0);
}

/* With a = x and the weight x, the levels are the squares of the zeros of J_0. A barrier far above
 * them, in units of the weight, makes the state decay within a cell. */
Test(bank_weiser, tends_to_the_error_of_an_eigenvalue_under_a_weight)
{
    const struct scenario *s =
        scenario_solve("domain.box = 0 1 | domain.cells = 8 | problem.mass = 0.5 / (100 * x) | "
                       "problem.weight = 100 "
                       "* x | problem.potential = 3000 * x | method.degree = 2 | stop.cycles = 1 | "
                       "boundary.xmin.type = neumann");
    CHECK_BETWEEN(measure(s, false)->error[0] /
                      (eigenvalue(s, 0, 0) - 30 - square(2.404825557695773)),
                  0.9, 1.5);
    double estimates[2];
    for (int k = 0; k < 2; k++)
        estimates[k] =
            measure(
                scenario_solve(text(
                    "domain.box = 0 3 | domain.cells = 3 | method.degree = 3 | stop.cycles = 1 | "
                    "constants.w = %d | problem.mass = 1 / w | problem.potential = 900 * w * (x > "
                    "1) | problem.weight = %s",
                    k ? 64 : 1, k ? "w" : "")),
                false)
                ->error[0];
    CHECK_RATIO(estimates[1], estimates[0], 1e-9);
}

/* The solution goes as r^(1/2) where the wall turns from Dirichlet's to Neumann's. */
Test(bank_weiser, finds_the_error_slow_to_fall_only_at_a_wall_that_is_singular)
{
    const struct scenario *s = scenario_solve(
        "problem.equation = poisson | domain.box = -1 1, 0 1 | domain.cells = 6 3 | stop.cycles = "
        "1 | "
        "method.degree = 4 | problem.exact = sqrt(r) * sin(atan2(y, x) / 2) | boundary.a.type = "
        "neumann | boundary.a.where = (x < 0) * (y < 1e-9)");
    struct run *run = (struct run *)&s->run;
    SCOPED_BY(dual_norms_destroy) struct dual_norms norms = {0};
    CHECK_OK(bank_weiser_estimate(&norms, &run->discretisation.integrator, &run->solution.fields,
                                  NULL, false, INFINITY, &error));
    double singular = 1, smooth = 0;
    for (int cell = 0; cell < 18; cell++) {
        const struct box box = mesh_cell_hull(&run->discretisation.mesh, cell);
        const double slowness = dual_share_of(&norms, cell, 0)->slowness;
        const bool inside = fabs(box.origin[1] - 1.0 / 3) < 1e-9 && fabs(box.origin[0] + 0.1) < 0.7;
        CHECK(slowness >= 0 && slowness < 1 && (slowness == 0) == inside);
        if (box_distance(&box, ORIGIN) < 1e-9)
            singular = fmin(singular, slowness);
        else if (box_distance(&box, ORIGIN) > 0.6)
            smooth = fmax(smooth, slowness);
    }
    CHECK_BETWEEN(singular, smooth, 1);
}
