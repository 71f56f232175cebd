/* The same discrete problems, solved by other programs. */
#include "support/scenario.h"

#include <stdio.h>

/* ../reference/dealii.csv is the output of ../benchmark/baseline on deal.II 9.4.1. */
Test(reference, matches_deal_ii_cycle_by_cycle)
{
    FILE *file = fopen(SOURCE_DIR "/verification/reference/dealii.csv", "r");
    char line[256];
    int rows = 0;
    const struct scenario *s = NULL;
    CHECK(file != NULL && fgets(line, sizeof line, file) != NULL);
    for (; fgets(line, sizeof line, file) != NULL; rows++) {
        char *setting = strchr(line, ',') + 1, *next = strchr(setting, ',');
        double number[5]; /* cycle, cells, unknowns, eigenvalue, eta */
        setting[-1] = *next = '\0';
        for (int k = 0; k < COUNT_OF(number); k++)
            number[k] = strtod(next + 1, &next);
        const int cycle = (int)number[0];
        if (cycle == 0)
            s = scenario_solve(
                text("%s | method.quadrature = gauss | stop.cycles = 3 | %s", line, setting));
        CHECK_EQUAL(quantity(s, cycle, PUM_CELLS), number[1]);
        CHECK_EQUAL(quantity(s, cycle, PUM_UNKNOWNS), number[2]);
        CHECK_NEAR(eigenvalue(s, cycle, 0), number[3], 1e-10);
        CHECK_NEAR(quantity(s, cycle, PUM_ETA) / number[4], 1, 1e-4);
    }
    CHECK(fclose(file) == 0 && rows == 20);
}

/* From a dense solve of independently built matrices. */
Test(reference, finds_every_multiplicity_for_any_number_of_states)
{
    static const char *const files[] = {"hydrogen.ini", "harmonic.ini"};
    static const double spectra[][10] = {
        {-0.341041019952, -0.093653778225, -0.089837398950, -0.089837398950, -0.089837398950,
         -0.046848463133, -0.046848463133, -0.046848463133, -0.046158838307, -0.046158838307},
        {1.656351646357, 4.713854870710, 4.713854870710, 4.713854870710, 5.197402882259,
         5.197402882259, 5.197402882259, 7.771358095063, 7.771358095063, 7.771358095063}};
    for (int k = 0; k < COUNT_OF(files); k++)
        for (int states = 1; states <= 10; states++) {
            const struct scenario *s = scenario_solve(
                text("%s | method.quadrature = gauss | stop.cycles = 1 | problem.states = %d",
                     files[k], states));
            for (int state = 0; state < states; state++)
                CHECK_NEAR(eigenvalue(s, 0, state), spectra[k][state], 2e-12);
        }
}

/* deal.II's tutorial step-36 prints six digits. Here the mesh is reached by refinement, from warm
 * starts. */
Test(reference, matches_the_spectrum_of_step_36)
{
    static const double spectrum[] = {4.93877, 12.3707, 12.3707, 19.8027, 24.837};
    const struct scenario *s =
        scenario_solve("domain.box = -1 1, -1 1 | problem.mass = 0.5 | problem.states = 5 |"
                       "domain.cells = 4 | method.refinement = global | stop.cycles = 4");
    for (int state = 0; state < COUNT_OF(spectrum); state++)
        CHECK_NEAR(eigenvalue(s, -1, state), spectrum[state], state == 0 ? 5e-6 : 5e-5);
}

/* R. S. Jones (2015) */
Test(reference, reaches_the_published_eigenvalue_of_the_l_shape)
{
    const struct scenario *s = scenario_solve("l-shape.ini");
    CHECK_EQUAL(s->history.outcome, PUM_CONVERGED);
    CHECK_BETWEEN(eigenvalue(s, -1, 0) - 9.6397238440219, 0, 1e-8);
}
