#include "support/cells.h"

/* The integral of the reaction over one cell, by that cell's rule. */
static double integrate(const char *box, const char *formula, double *unsettled)
{
    struct scenario *s = scenario_create(
        text("domain.box = %s | domain.cells = 1 | problem.potential = %s", box, formula), 1);
    struct run *run = &s->run;
    struct workspace *w = run->discretisation.integrator.workspace;
    CHECK_OK(space_create(run->discretisation.spaces, &run->discretisation.basis, &error));
    CHECK_OK(
        integrator_prepare(&run->discretisation.integrator, run->discretisation.spaces, &error));
    const struct cell cell = space_cell(run->discretisation.spaces, 0);
    CHECK_OK(integrator_rule(&run->discretisation.integrator, &cell, FOR_MATRICES, w, &error));
    double sum = 0, weights = 0;
    for (int k = 0; k < w->rule.count; k++) {
        const struct grid *grid = &w->rule.grids[k];
        CHECK_OK(sampler_move(&w->sampler, run->discretisation.spaces, &cell, grid, JET_VALUE,
                              FOR_FIELDS, &error));
        CHECK_OK(
            workspace_sample_coefficients(w, &s->run.discretisation.integrator, JET_VALUE, &error));
        sum += 2 * grid_dot(run->discretisation.reference, grid, w->reaction,
                            w->diffusion); /* which is 1/2 */
        weights += grid->weight;
    }
    CHECK_NEAR(weights, 1, 1e-11);
    *unsettled = run->discretisation.integrator.records[0].unsettled;
    sum *= box_volume(&cell.box, run->discretisation.mesh.dimension);
    scenario_destroy(s);
    return sum;
}

Test(implicit_rule, integrates_across_jumps_kinks_and_hidden_peaks)
{
    const struct {
        const char *box, *formula;
        double exact;
    } cases[] = {{"0 1", "(x > 0.3) * (x < 0.7123) * x", (0.7123 * 0.7123 - 0.09) / 2},
                 {"0 3", "abs(sin(2 * x))", 1 + (1 + cos(6)) / 2},
                 {"-1.3 2, -1.1 1.7", "r < 1", PI},
                 {"-1.3 2, -1.1 1.7", "max(1 - r^2, 0)", PI / 2},
                 {"0 1, 0 1", "(x - 0.61)^2 + (y - 0.27)^2 < 1e-4", PI * 1e-4},
                 {"0 1, 0 1", "y < 0.2 + x / 2", 0.45},
                 {"-2 2, -2 2.1", "(x + y < 1) * (x - y < 1) * (x > -0.5)", 2.25},
                 {"0 1, 0 1.2, 0 1.5", "x + y + z < 1", 1 / 6.0},
                 {"0 1.1, 0 1.2, -1.5 1.3", "x^2 + y^2 + z^2 < 1", PI / 3},
                 {"-1 1, -1 1, 0.9 2", "x^2 + y^2 + z^2 < 1", PI * 0.01 * 2.9 / 3},
                 {"-9 9, -9 9", "1e4 * exp(-((x - 1.234)^2 + (y + 5.1)^2) / 1e-4)", PI},
                 {"0 1, 0 1", "1 / sqrt((x - 1)^2 + y^2)", 2 * asinh(1)}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        double unsettled;
        const double found = integrate(cases[k].box, cases[k].formula, &unsettled);
        CHECK_THAT(fabs(found - cases[k].exact) < 3e-8 * fmax(1, cases[k].exact) && unsettled == 0,
                   "%s: off by %g, with %g unsettled", cases[k].formula, found - cases[k].exact,
                   unsettled);
    }
}

Test(implicit_rule, owns_up_to_a_cell_that_it_cannot_settle)
{
    double unsettled;
    (void)integrate("0 1, 0 1", "sin(9000 * x * y)", &unsettled);
    CHECK_BETWEEN(unsettled, 0.5, 1);
}

/* With free walls and that potential. */
static double sum_of_entries(struct raw_mesh cells, const char *formula, pum_matrix which)
{
    pum_steps *steps;
    int unknowns;
    const int64_t *starts, *rows;
    const double *values;
    CHECK_OK(pum_steps_create(
        problem_on(cells,
                   text("boundary.a.type = neumann | boundary.a.where = 1 | problem.potential = %s",
                        formula)),
        &steps));
    CHECK_OK(pum_steps_space(steps, &unknowns));
    CHECK_OK(pum_steps_assemble(steps));
    CHECK_OK(pum_steps_matrix(steps, which, &starts, &rows, &values));
    double sum = 0;
    for (int j = 0; j < unknowns; j++)
        for (int64_t k = starts[j]; k < starts[j + 1]; k++)
            sum += (rows[k] == j ? 1 : 2) * values[k];
    pum_steps_destroy(steps);
    return sum;
}

static double integrate_on(struct raw_mesh cells, const char *formula)
{
    return sum_of_entries(cells, formula, PUM_OPERATOR);
}

/* Enriched matrices stay definite only while their rounding is below 2e-14. */
Test(implicit_rule, loses_no_digits_in_a_cell_of_very_many_grids)
{
    CHECK_NEAR(sum_of_entries(cells_of_cube(3, 1, 0, 1),
                              "(x + y < 1.1) * (x - y < 0.3) * (abs(z - 0.4 + 0.2 * x) < 0.3)",
                              PUM_MASS),
               1, 4e-15);
}

Test(implicit_rule, finds_jumps_in_cells_that_are_no_boxes)
{
    const struct raw_mesh square = cells_of_cube(2, 2, 0.3, 1);
    CHECK_NEAR(integrate_on(square, "y < 0.2 + x / 2"), 0.45, 3e-8);
    CHECK_NEAR(integrate_on(square, "(x - 0.4)^2 + (y - 0.55)^2 < 0.09"), 0.09 * PI, 3e-8);
    CHECK_NEAR(integrate_on(square, "sin(3 * x) > y"), (1 - cos(3)) / 3, 3e-8);
    CHECK_NEAR(integrate_on(cells_of_cube(3, 2, 0.3, 1), "x + y + z < 1"), 1 / 6.0, 3e-8);
}

/* Some lie so that a piece ends just short of where their outline turns. */
Test(implicit_rule, measures_discs_wherever_they_lie)
{
    uint64_t seed = 5;
    for (int k = 0; k < 200; k++) {
        const double r = random_between(&seed, 0.05, 0.45), x = random_between(&seed, r, 1 - r),
                     y = random_between(&seed, r, 1 - r);
        CHECK_NEAR(integrate_on(cells_of_cube(2, 2, k % 2 * 0.3, 1),
                                text("(x - %.17g)^2 + (y - %.17g)^2 < %.17g", x, y, r * r)),
                   PI * r * r, 3e-9);
    }
}

Test(implicit_rule, measures_a_ball_much_smaller_than_its_skewed_cell)
{
    CHECK_NEAR(integrate_on(cells_of_cube(3, 2, 0.3, 1),
                            "(x - 0.50268)^2 + (y - 0.0840623)^2 + (z - 0.358728)^2 < 0.0234625^2"),
               4 * PI / 3 * pow(0.0234625, 3), 3e-9);
}
