/* Hydrogen and the oscillator, against the proved levels and eigenfunctions. */
#include "numerical/rates.h"
#include "oracles/oracles.h"

enum { MOST_STATES = 5 };

struct exact_state {
    double (*function)(const double x[3]);
    int axis; /* that stands for x */
    double level;
};

/* The inner products among the computed states, which come first, and the exact ones. */
static void gram_matrix(struct run *run, const struct exact_state *exact,
                        double gram[][2 * MOST_STATES])
{
    const struct fields *u = &run->solution.fields;
    struct workspace *w = run->discretisation.integrator.workspace;
    double(*values)[MAX_GRID_SIZE] = scratch(2 * MOST_STATES, sizeof *values);
    for (int index = 0; index < u->space->cell_count; index++) {
        const struct cell cell = space_cell(u->space, index);
        CHECK_OK(integrator_rule(&run->discretisation.integrator, &cell, FOR_MATRICES, w, &error));
        for (const struct grid *grid = w->rule.grids; grid < w->rule.grids + w->rule.count;
             grid++) {
            const int n = grid_size(grid);
            CHECK_OK(
                sampler_move(&w->sampler, u->space, &cell, grid, JET_VALUE, FOR_FIELDS, &error));
            for (int k = 0; k < u->count; k++) {
                const double *x = w->sampler.points;
                const int a = exact[k].axis;
                sampler_field(&w->sampler, fields_on_cell(u, k, index), 0, values[k]);
                for (int i = 0; i < n; i++)
                    values[u->count + k][i] = exact[k].function(
                        (double[3]){x[a * n + i], x[(a + 1) % 3 * n + i], x[(a + 2) % 3 * n + i]});
            }
            for (int j = 0; j < 2 * u->count; j++)
                for (int k = 0; k <= j; k++)
                    gram[j][k] += box_volume(&cell.box, 3) * grid_dot(run->discretisation.reference,
                                                                      grid, values[j], values[k]);
        }
    }
}

/* By Ky Fan's principle, the squared sines of the angles between the computed and the exact span of
 * the lowest levels add up to at most the eigenvalues' total excess over the gap to the next level.
 */
static void check_states(const char *description, const struct exact_state *exact,
                         double next_level, double tolerance)
{
    struct scenario *s = scenario_solve(description);
    const int states = s->history.states;
    double gram[2 * MOST_STATES][2 * MOST_STATES] = {{0}}, excess = 0, sines = states;
    gram_matrix(&s->run, exact, gram);
    for (int j = 0; j < states; j++) {
        CHECK_BETWEEN(eigenvalue(s, -1, j) - exact[j].level, 0, tolerance);
        excess += eigenvalue(s, -1, j) - exact[j].level;
        CHECK_NEAR(gram[states + j][states + j], 1, 1e-4); /* less what lies outside the box */
        for (int k = 0; k < states; k++) {
            CHECK_NEAR(gram[j][k], j == k, 1e-8);
            sines -= square(gram[states + j][k]);
        }
    }
    CHECK_BETWEEN(sines, 0, excess / (next_level - exact[states - 1].level));
    scenario_destroy(s);
}

Test(schrodinger, finds_the_lowest_states_of_hydrogen)
{
    const double first = oracle("hydrogen_level", 1, 0), second = oracle("hydrogen_level", 2, 0);
    const struct exact_state exact[] = {{hydrogen_1s, 0, first},
                                        {hydrogen_2s, 0, second},
                                        {hydrogen_2p, 0, second},
                                        {hydrogen_2p, 1, second},
                                        {hydrogen_2p, 2, second}};
    check_states("hydrogen-pum.ini", exact, second, 2e-4);
    check_states("hydrogen.ini | method.refinement = hp | stop.cycles = 9", exact, second, 2e-4);
    check_states("hydrogen-pum.ini | problem.states = 5 | method.degree = 2 | stop.cycles = 3",
                 exact, oracle("hydrogen_level", 3, 0), 1e-3);
}

Test(schrodinger, finds_the_lowest_states_of_the_oscillator)
{
    const double first = oracle("oscillator_level", 0, 0),
                 second = oracle("oscillator_level", 1, 0);
    const struct exact_state exact[] = {{oscillator_0, 0, first},
                                        {oscillator_1, 0, second},
                                        {oscillator_1, 1, second},
                                        {oscillator_1, 2, second}};
    check_states("harmonic-pum.ini | domain.cells = 4 | stop.cycles = 3", exact, second, 2e-6);
    check_states("harmonic.ini | problem.states = 4 | domain.box = -6 6, -6 6, -6 6 | domain.cells "
                 "= 4 | method.degree = 6 |"
                 "stop.cycles = 1",
                 exact, oracle("oscillator_level", 2, 0), 1e-3);
}

/* The Gaussian is the ground state in any dimension, with a half for each. */
Test(schrodinger, has_orders_p_and_p_plus_one_and_two_p_on_a_smooth_problem)
{
    static const struct {
        int dimension, degree, cells;
    } cases[] = {{1, 1, 64}, {1, 3, 32}, {1, 5, 16}, {2, 1, 32},
                 {2, 2, 24}, {2, 3, 16}, {2, 4, 16}, {3, 1, 14}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const int dimension = cases[k].dimension, p = cases[k].degree;
        struct scenario *s = scenario_solve(
            text("harmonic.ini | domain.box = %.*s | domain.cells = %d | method.degree = %d | "
                 "problem.exact = exp(-r^2 / 2) |"
                 "problem.eigenvalues = %g | method.refinement = global | stop.cycles = 2",
                 6 * dimension - 2, dimension < 3 ? "-7 7, -7 7" : "-4 4, -4 4, -4 4",
                 cases[k].cells, p, oracle("oscillator_level", 0, 0) * dimension / 3));
        CHECK_NEAR(order_in_h(s, PUM_TRUE_ERROR_ENERGY), p, 0.15);
        CHECK_NEAR(order_in_h(s, PUM_TRUE_ERROR_L2), p + 1, 0.15);
        CHECK_NEAR(order_in_h(s, PUM_TRUE_ERROR_EIGENVALUES), 2 * p, 0.3);
        scenario_destroy(s);
    }
}

/* The best that degree p can do in 3D is unknowns^(-2p/3), cusp or no cusp. */
static void check_optimal(const char *description, int degree)
{
    struct scenario *s =
        scenario_solve(text("%s | method.degree = %d | stop.cycles =", description, degree));
    CHECK_BETWEEN(order_in_unknowns(s, PUM_TRUE_ERROR_EIGENVALUES, 4), 0.9 * 2 * degree / 3,
                  1.6 * 2 * degree / 3);
    CHECK_BETWEEN(effectivity_spread(s, PUM_TRUE_ERROR_EIGENVALUES, 2, 3), 1, 2);
    scenario_destroy(s);
}

Test(schrodinger, adapts_to_hydrogen_at_the_optimal_rate)
{
    check_optimal("hydrogen.ini | stop.unknowns = 8000", 1);
    check_optimal("hydrogen.ini | domain.cells = 2 | stop.unknowns = 15000", 2);
    check_optimal("hydrogen-pum.ini | stop.unknowns = 8000", 1);
    check_optimal("hydrogen.ini | problem.states = 5 | stop.unknowns = 6000", 1);
}

Test(schrodinger, adapts_to_the_oscillator_at_the_optimal_rate)
{
    check_optimal("harmonic.ini | stop.unknowns = 8000", 1);
    check_optimal("harmonic.ini | problem.states = 4 | stop.unknowns = 6000", 1);
}

/* With the degree capped at 4, faster than quadratic elements ever can. */
Test(schrodinger, converges_faster_still_under_hp_refinement)
{
    const char *const files[] = {"hydrogen.ini", "harmonic.ini"};
    for (int k = 0; k < COUNT_OF(files); k++) {
        struct scenario *s = scenario_solve(
            text("%s | method.refinement = hp | stop.cycles = | stop.unknowns = 20000", files[k]));
        CHECK_BETWEEN(order_in_unknowns(s, PUM_TRUE_ERROR_EIGENVALUES, 20), 4 / 3.0, INFINITY);

        CHECK_BETWEEN(effectivity_spread(s, PUM_TRUE_ERROR_EIGENVALUES, 2, 4), 1, 4);
        scenario_destroy(s);
    }
}

/* In the plane, degree p can reach unknowns^-p at best, and the ground level is 1. */
Test(schrodinger, converges_faster_than_any_low_degree_when_the_degree_is_free)
{
    struct scenario *s = scenario_solve(
        "harmonic.ini | domain.box = -10 10, -10 10 | problem.eigenvalues = 1 |"
        "method.refinement = hp | method.max_degree = 10 | stop.cycles = | stop.unknowns = 6000");
    CHECK_BETWEEN(order_in_unknowns(s, PUM_TRUE_ERROR_EIGENVALUES, 3), 5, INFINITY);
    scenario_destroy(s);
}
