/* Ties the C functions, and the formulas of the example files, to the table that Coq proves. */
#include "oracles/oracles.h"
#include "support/scenario.h"

#include <float.h>

static void check_row(const struct oracle_row *row, double value)
{
    CHECK_THAT(fabs(value - row->value) <= row->radius + 16 * DBL_EPSILON * fmax(1, fabs(value)),
               "%s is %.17g, not %.17g", row->name, value, row->value);
}

Test(oracles, have_the_proved_values_in_c)
{
    static const struct {
        const char *name;
        double (*function)(const double x[3]);
    } states[] = {{"hydrogen_1s", hydrogen_1s},
                  {"hydrogen_2s", hydrogen_2s},
                  {"hydrogen_2p", hydrogen_2p},
                  {"oscillator_0", oscillator_0},
                  {"oscillator_1", oscillator_1}};
    for (int k = 0; k < COUNT_OF(states); k++) {
        struct oracle_row row;
        int samples = 0;
        for (int index = 0; oracle_row(index, &row); index++)
            if (strcmp(row.name, states[k].name) == 0) {
                check_row(&row, states[k].function(row.arguments));
                samples++;
            }
        CHECK(samples >= 2);
    }
}

static double value_of(const struct function *function, const double x[3])
{
    double value = 0;
    CHECK_OK(function_evaluate(function, 1, x, JET_VALUE, &value, &error));
    return value;
}

Test(oracles, have_the_proved_values_in_the_poisson_examples)
{
    struct oracle_row row;
    int samples = 0;
    for (int index = 0; oracle_row(index, &row); index++) {
        const bool is_density = strcmp(row.name, "density") == 0;
        if (!is_density && strcmp(row.name, "potential") != 0)
            continue;
        const double sigma = row.arguments[0], *x = row.arguments + 1;
        check_row(&row, (is_density ? density : potential)(sigma, x));
        for (int enriched = 0; enriched < 2; enriched++) {
            const struct coefficients *c =
                &scenario_create(
                     text("poisson%s.ini | constants.sigma = %g", enriched ? "-pum" : "", sigma), 1)
                     ->problem.coefficients;
            check_row(&row,
                      is_density ? value_of(&c->source, x) / (4 * PI) : value_of(&c->exact, x));
        }
        samples++;
    }
    CHECK(samples >= 8);
}

Test(oracles, are_the_eigenvalues_that_the_examples_state)
{
    static const char *const files[] = {"hydrogen.ini", "hydrogen-pum.ini", "harmonic.ini",
                                        "harmonic-pum.ini"};
    for (int k = 0; k < COUNT_OF(files); k++) {
        const struct problem *problem = &scenario_create(files[k], 1)->problem;
        CHECK(problem->eigenvalue_count >= 4);
        for (int state = 0; state < problem->eigenvalue_count; state++)
            CHECK_EQUAL(problem->eigenvalues[state],
                        k < 2 ? oracle("hydrogen_level", 1 + (state > 0), 0)
                              : oracle("oscillator_level", state > 0, 0));
    }
}

/* By LAPACK on 8 cells, and by ARPACK on 200. Rounding is that of the matrix, whose entries are N^2
 * times the mass's. */
Test(oracles, give_the_discrete_spectrum_of_linear_elements_to_rounding)
{
    static const int cases[][2] = {{8, 7}, {200, 3}};
    for (int c = 0; c < COUNT_OF(cases); c++)
        for (int gauss = 0; gauss < 2; gauss++) {
            const int cells = cases[c][0];
            const struct scenario *s =
                scenario_solve(text("domain.box = 0 1 | problem.mass = 0.5 | domain.cells = %d | "
                                    "problem.states = %d | stop.cycles = 1 |"
                                    "method.refinement = h | method.quadrature = %s",
                                    cells, cases[c][1], gauss ? "gauss" : "auto"));
            for (int k = 0; k < cases[c][1]; k++) {
                const double level = oracle("interval_level", cells, k + 1);
                CHECK_NEAR(eigenvalue(s, 0, k), level,
                           DBL_EPSILON * (4 * cells * cells + 32 * level));
            }
        }
}
