/* With quadrature = auto, eigenvalues are upper bounds, and fall as the space grows. */
#include "oracles/oracles.h"
#include "support/scenario.h"

static void check_from_above(const char *description, const double *exact, double scale)
{
    struct scenario *s = scenario_solve(description);
    for (int cycle = 0; cycle < s->history.cycles; cycle++)
        for (int state = 0; state < s->history.states; state++) {
            const double value = eigenvalue(s, cycle, state);
            CHECK_THAT(value >= scale * exact[state], "%s: cycle %d, state %d: %.15g", description,
                       cycle, state, value);
            CHECK_THAT(cycle == 0 || value <= eigenvalue(s, cycle - 1, state) + 1e-10 * scale,
                       "%s: rose in cycle %d", description, cycle);
        }
    scenario_destroy(s);
}

static double *hydrogen_levels(void)
{
    double *levels = SCRATCH(double, 5);
    for (int k = 0; k < 5; k++)
        levels[k] = oracle("hydrogen_level", 1 + (k > 0), 0);
    return levels;
}

Test(bounds, hold_for_a_nucleus_on_a_vertex_an_edge_a_face_or_nowhere)
{
    static const char *const places[] = {"0 0 0", "0 0 1.3", "0 2.5 2.5", "0.7 -1.9 2.2",
                                         "1e-7 -1e-4 0.01"};
    for (int k = 0; k < COUNT_OF(places); k++) {
        const char *atom =
            text("hydrogen.ini | domain.cells = 4 | problem.nucleus = H %s", places[k]);
        check_from_above(text("%s | problem.states = 5 | stop.cycles = 5", atom), hydrogen_levels(),
                         1);
        check_from_above(text("%s | method.refinement = hp | stop.cycles = 7", atom),
                         hydrogen_levels(), 1);
    }
}

/* The space nearly holds the exact state, so nothing but the integration keeps the eigenvalue above
 * it. */
Test(bounds, hold_when_the_enrichment_is_the_exact_state)
{
    uint64_t seed = 10;
    for (int trial = 0; trial < 8; trial++) {
        const int charge = 1 + trial % 4 * 2;
        const char *place = trial < 2
                                ? "0 0 0"
                                : text("%g %g %g", random_between(&seed, -2, 2),
                                       random_between(&seed, -2, 2), random_between(&seed, -2, 2));
        check_from_above(
            text(
                "domain.box = -20 20, -20 20, -20 20 | domain.cells = 4 | problem.nucleus = %d %s |"
                "enrichment.a.function = exp(-%d * r) | enrichment.a.center = %s | "
                "enrichment.a.radius = 99 |"
                "enrichment.a.degree = %d | method.degree = %d | method.refinement = h | "
                "stop.cycles = 2",
                charge, place, charge, place, 1 + trial % 2, 1 + trial % 3),
            hydrogen_levels(), charge * charge);
    }
    const double ground = oracle("oscillator_level", 0, 0);
    check_from_above("harmonic-pum.ini | domain.cells = 4 | stop.cycles = 6", &ground, 1);
    check_from_above("harmonic-pum.ini | enrichment.core.radius = 99 | stop.cycles = 2", &ground,
                     1);
}

/* Madsen and Peek (1971). The plain Gauss rules fall below it on the way. */
Test(bounds, hold_for_the_hydrogen_molecular_ion)
{
    const double exact = -1.1026342144949;
    check_from_above("h2plus.ini | domain.box = -16 16, -16 16, -16 16 | domain.cells = 8 | "
                     "method.refinement = hp |"
                     "stop.tolerance = | stop.cycles = 8",
                     &exact, 1);
    check_from_above(
        "h2plus.ini | domain.cells = 4 | method.refinement = hp | method.degree = 3 | "
        "stop.tolerance = | stop.cycles = 3 |"
        "enrichment.a.function = exp(-r) | enrichment.a.center = 0 0 1 | enrichment.a.degree = 2 |"
        "enrichment.b.function = exp(-r) | enrichment.b.center = 0 0 -1 | enrichment.b.degree = 2",
        &exact, 1);
}

/* In the plane, the levels are -Z^2 / 2 (n - 1/2)^2. */
Test(bounds, hold_in_two_dimensions)
{
    const double exact[] = {-2, -2 / 9.0, -2 / 9.0, -2 / 9.0};
    check_from_above(
        "problem.nucleus = H 0.3 0.1 | domain.box = -30 30, -30 30 | problem.states = 4 |"
        "method.refinement = hp | method.max_degree = 8 | stop.cycles = 20",
        exact, 1);
}

/* The united-atom series -2 + 8/3 R^2 - 16/3 R^3 is good to about 1e-11 here. */
Test(bounds, hold_for_two_nuclei_that_almost_coincide)
{
    struct scenario *s = scenario_solve(
        "method.refinement = auto | problem.nucleus = H 0 0 0 | problem.nucleus = H 0 0 1e-3");
    CHECK_EQUAL(s->history.outcome, PUM_CONVERGED);
    CHECK_BETWEEN(eigenvalue(s, -1, 0) - (-2 + 8e-6 / 3 - 16e-9 / 3), 0, 1e-5);
    scenario_destroy(s);
}
