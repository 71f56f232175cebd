#include "support/scenario.h"

#define WELL                                                                                       \
    "domain.box = 0 pi | problem.mass = 0.5 | domain.cells = 4 | " /* eigenvalues 1, 4, 9 */

Test(run, stops_at_whichever_rule_comes_first)
{
    static const struct {
        const char *stop;
        int cycles; /* with 3, 7, 15, 31, ... unknowns */
        pum_outcome outcome;
        const char *reason;
    } cases[] = {{"stop.cycles = 3", 3, PUM_FINISHED, ""},
                 {"stop.unknowns = 15", 3, PUM_FINISHED, ""},
                 {"stop.unknowns = 16 | stop.cycles = 9", 4, PUM_FINISHED, ""},
                 {"stop.tolerance = 1e-2 | stop.cycles = 3", 3, PUM_CONVERGED,
                  ""}, /* the error is h^2 / 12 */
                 {"stop.tolerance = 1e-9 | stop.cycles = 2", 2, PUM_LIMIT, "limit of 2 cycles"},
                 {"stop.tolerance = 1e-9 | stop.unknowns = 8", 3, PUM_LIMIT, "raise 'unknowns'"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct scenario *s =
            scenario_solve(text(WELL "method.refinement = global | %s", cases[k].stop));
        CHECK_EQUAL(s->history.cycles, cases[k].cycles);
        CHECK_EQUAL(s->history.outcome, cases[k].outcome);
        CHECK_CONTAINS(s->history.reason.message, cases[k].reason);
    }
}

Test(run, meets_the_default_tolerances)
{
    const struct scenario *s =
        scenario_solve(WELL "problem.states = 3 | problem.eigenvalues = 1 4 9 16");
    CHECK_EQUAL(s->history.outcome, PUM_CONVERGED);
    CHECK_BETWEEN(quantity(s, -1, PUM_ERROR_ESTIMATE), 0, 1e-5);
    CHECK_BETWEEN(quantity(s, -1, PUM_TRUE_ERROR_EIGENVALUES), 0,
                  quantity(s, -1, PUM_ERROR_ESTIMATE));
    CHECK_EQUAL(quantity(s, 0, PUM_TRUE_ERROR_EIGENVALUES), eigenvalue(s, 0, 2) - 9);

    s = scenario_solve("problem.equation = poisson | domain.box = 0 pi | problem.exact = 100 * "
                       "sin(x) | method.refinement = global");
    const double relative = quantity(s, -1, PUM_TRUE_ERROR_ENERGY) / (100 * sqrt(PI / 2));
    CHECK_BETWEEN(relative, 1e-4, 1e-3);
    CHECK_NEAR(quantity(s, -1, PUM_ERROR_ESTIMATE), sqrt(2) * relative, 0.01 * relative);
}

Test(run, ends_at_rounding_when_the_tolerance_is_beyond_it)
{
    const struct scenario *s = scenario_solve(
        WELL "method.degree = 6 | method.refinement = global | stop.tolerance = 1e-20");
    CHECK_EQUAL(s->history.outcome, PUM_LIMIT);
    CHECK_CONTAINS(s->history.reason.message, "rounding");
    CHECK_NEAR(eigenvalue(s, -1, 0), 1, 1e-12);
}

Test(run, converges_at_once_on_a_solution_that_the_space_holds)
{
    const char *const exact[] = {"0", "3", "x * y + x^2"};
    for (int k = 0; k < COUNT_OF(exact); k++) {
        const struct scenario *s = scenario_solve(
            text("problem.equation = poisson | domain.box = 0 1, 0 1 | domain.cells = 2 |"
                 "method.degree = 2 | method.refinement = global | problem.exact = %s",
                 exact[k]));
        CHECK(s->history.outcome == PUM_CONVERGED && s->history.cycles == 2);
        CHECK_BETWEEN(quantity(s, -1, PUM_TRUE_ERROR_ENERGY), 0, 1e-13);
    }
}

Test(run, starts_from_a_space_with_no_unknown)
{
    const struct scenario *s = scenario_solve(
        "problem.equation = poisson | domain.box = 0 1 | domain.cells = 1 | problem.exact = x^2");
    CHECK_EQUAL(quantity(s, 0, PUM_UNKNOWNS), 0);
    CHECK_NEAR(quantity(s, 0, PUM_TRUE_ERROR_ENERGY), sqrt(1 / 3.0), 1e-14);
    CHECK_EQUAL(s->history.outcome, PUM_CONVERGED);
}

Test(run, raises_degrees_where_the_solution_is_smooth_and_splits_at_a_corner)
{
    const struct scenario *s = scenario_solve(
        "l-shape.ini | method.refinement = hp | method.max_degree = 5 | stop.cycles = 14");
    const struct run *run = &s->run;
    int highest = 0, deepest = 0;
    for (int cell = 0; cell < run->discretisation.mesh.cell_count; cell++) {
        const int node = run->discretisation.mesh.cells[cell];
        const struct box box = mesh_node_box(&run->discretisation.mesh, node);
        highest = int_max(highest, basis_degrees(&run->discretisation.basis, node)[0]);
        deepest = int_max(deepest, run->discretisation.mesh.nodes[node].level);
        CHECK(hypot(box.origin[0], box.origin[1]) < 0.6 ||
              run->discretisation.mesh.nodes[node].level == 0);
    }
    CHECK(highest >= 4 && highest <= 5 && deepest >= 6);
}

Test(run, keeps_its_last_result_when_the_mesh_cannot_be_refined)
{
    const struct scenario *s =
        scenario_solve("problem.equation = poisson | domain.box = 0 1 | problem.exact = x^0.55 |"
                       "method.refinement = h | stop.cycles = 500");
    CHECK_EQUAL(s->history.outcome, PUM_LIMIT);
    CHECK_CONTAINS(s->history.reason.message, "too small to split");
    CHECK(quantity(s, -1, PUM_TRUE_ERROR_L2) < quantity(s, 0, PUM_TRUE_ERROR_L2));
}

Test(run, shrugs_off_an_enrichment_that_adds_nothing)
{
    const char *const useless[] = {"1", "x", "0", "exp(-2000 * x)  * exp(-800)", "exp(x / 1e6)"};
    for (int k = 0; k < COUNT_OF(useless); k++) {
        const struct scenario *s = scenario_solve(text(
            WELL "method.degree = 8 | domain.cells = 6 | problem.states = 2 | stop.cycles = 2 |"
                 "enrichment.a.function = %s | enrichment.a.radius = 9",
            useless[k]));
        const double margin = 1 + 2e-11; /* on enriched cells; all of the energy is kinetic */
        CHECK_NEAR(eigenvalue(s, -1, 0), margin, 1e-11);
        CHECK_NEAR(eigenvalue(s, -1, 1), 4 * margin, 1e-11);
    }
}

Test(run, solves_a_radial_equation_whose_potential_is_not_integrable)
{
    const struct scenario *s = scenario_solve(
        "domain.box = 0 60 | problem.potential = 1 / x^2 - 1 / x | method.degree = 10 |"
        "domain.cells = 10 | stop.cycles = 1");
    CHECK_NEAR(eigenvalue(s, 0, 0), -0.125, 1e-11); /* hydrogen's 2p */
}

/* A wall at R lifts a level of shell n by about 2 Z^2 (2ZR/n)^2n exp(-2ZR/n) / (2 n^3 n! (n-1)!),
 * or less. */
Test(problem, chooses_a_box_that_grows_with_the_states_and_shrinks_with_the_charge)
{
    const struct bounds *one = &scenario_create("problem.nucleus = H 1 2 3", 1)->problem.domain.box;
    const double radius = one->high[0] - 1;
    CHECK_BETWEEN(4 * radius * radius * exp(-2 * radius), 1e-8, 1e-7);
    CHECK(one->low[2] == 3 - radius && one->high[1] == 2 + radius);
    CHECK_BETWEEN(scenario_create("problem.nucleus = H 0 0 0 | problem.states = 2", 1)
                      ->problem.domain.box.high[0],
                  24, 30);
    CHECK_BETWEEN(scenario_create("problem.nucleus = H 0 0 0 | problem.states = 6", 1)
                      ->problem.domain.box.high[0],
                  40, 52);
    CHECK_BETWEEN(scenario_create("problem.nucleus = Ne 0 0 0 | problem.mass = 2", 1)
                      ->problem.domain.box.high[0],
                  0.6, 0.8);
    CHECK_BETWEEN(scenario_create("problem.nucleus = H 0 0 | problem.states = 4", 1)
                      ->problem.domain.box.high[0],
                  18, 22);
}

Test(problem, chooses_square_cells_and_enough_of_them)
{
    const struct domain *domain =
        &scenario_create("domain.box = 0 4, 0 2, 0 0.01", 1)->problem.domain;
    CHECK(domain->cells[0] == 8 && domain->cells[1] == 4 && domain->cells[2] == 2);
    CHECK_EQUAL(
        scenario_solve("domain.box = 0 1 | problem.states = 30 | stop.cycles = 1")->history.states,
        30);
}

/* The Laplacian of sin(r) / r is its negative. The origin is a corner of the box. */
Test(run, takes_the_limit_of_boundary_data_that_has_no_value_at_a_vertex)
{
    struct scenario *s = scenario_solve(
        "problem.equation = poisson | problem.exact = sin(r) / r | problem.source = sin(r) / r |"
        "domain.box = 0 1, 0 1, 0 1 | domain.cells = 1 | method.degree = 8 | method.refinement = h "
        "| stop.cycles = 1");
    CHECK_BETWEEN(quantity(s, 0, PUM_TRUE_ERROR_L2), 0, 1e-10);
    scenario_destroy(s);
}
