/* How a run changes its mesh other than by its marks: to seek a state, and to resume another. */
#include "support/scenario.h"

#include "driver/state_search.h"
#include "driver/stopping.h"

/* The level and the degree of each cell, as in "03 12 12". */
static const char *cells_of(const struct run *run)
{
    const struct mesh *mesh = &run->discretisation.mesh;
    const char *words = "";
    for (int cell = 0; cell < mesh->cell_count; cell++)
        words = text("%s%d%d ", words, mesh->nodes[mesh->cells[cell]].level,
                     *basis_degrees(&run->discretisation.basis, mesh->cells[cell]));
    return text("[%s]", words);
}

static struct run *search(int degree, double wavenumber, bool clearly, int searches, int lacking)
{
    struct run *run = scenario_at(
        text("domain.box = 0 6 | domain.cells = 3 | method.degree = %d", degree), STAGE_SOLVED);
    const struct state_block blocks[] = {{{0.1}, 0.5, {wavenumber}, true},
                                         {{2.1}, 0.51e-3, {1}, false},
                                         {{4.1}, 0.49e-3, {1}, false},
                                         {{9}, 0.1, {99}, false}};
    struct completeness *own = &run->solution.completeness;
    *own = (struct completeness){STATES_LACKING, {lacking, clearly, NULL, 4}, searches};
    CHECK_OK(PUM_DUPLICATE(own->count.blocks, blocks, 4, &error));
    CHECK_OK(state_search(&run->discretisation, 4, &run->solution, &error));
    CHECK(own->searches == searches + 1 && !run->solution.shift.known &&
          run->solution.fields.space == NULL);
    return run;
}

/* A cell of degree 2 may span 4.5 radians. */
Test(state_search, splits_the_cells_under_a_state_until_they_can_hold_its_waves)
{
    CHECK_CONTAINS(cells_of(search(2, 2.2, false, 0, 1)), "[02 02 02 ]");
    CHECK_CONTAINS(cells_of(search(2, 2.3, false, 0, 1)), "[12 12 02 02 ]");
    CHECK_CONTAINS(cells_of(search(2, 4.6, false, 1, 1)), "[22 22 12 02 02 ]");
}

Test(state_search, raises_degrees_ever_farther_into_the_tails_once_a_state_surely_lacks)
{
    CHECK_CONTAINS(cells_of(search(1, 1, true, 0, 1)), "[03 03 01 ]");
    CHECK_CONTAINS(cells_of(search(3, 1, false, 2, 1)), "[04 04 04 ]");
    CHECK_CONTAINS(cells_of(search(4, 1, true, 0, 1)), "[14 14 14 14 04 ]");
    CHECK_CONTAINS(cells_of(search(1, 2, true, 0, 1)), "[13 11 03 01 ]");
}

Test(state_search, follows_one_more_state_than_lack_but_at_most_doubles_them_and_a_few)
{
    CHECK_EQUAL(search(2, 1, false, 0, 3)->solution.count, 1 + 3 + 1);
    CHECK_EQUAL(search(2, 1, false, 0, 99)->solution.count, 1 + 7 + 1);
}

/* Its cells are [21 23 12 04 ] on [0, 2]. */
static const struct result *earlier_result(void)
{
    struct run *run = scenario_at("domain.box = 0 2 | domain.cells = 2", STAGE_MESH);
    CHECK_OK(run_refine(run, (int[]){PUM_SPLIT, 3}, &error));
    CHECK_OK(run_refine(run, (int[]){PUM_SPLIT, 1, 0}, &error));
    CHECK_OK(run_refine(run, (int[]){0, 2, 0, 0}, &error));
    CHECK_OK(run_cycle(run, &error));
    return &run->history->last;
}

static struct run *resumed(const char *description)
{
    struct run *run = scenario_at(text("domain.cells = 2 | %s", description), STAGE_MESH);
    CHECK_OK(run_resume(run, earlier_result(), &error));
    CHECK_OK(run_space(run, &error));
    return run;
}

Test(resume, makes_the_mesh_as_fine_and_the_degrees_as_high_as_before)
{
    CHECK_CONTAINS(cells_of(resumed("domain.box = 0 2")), "[21 23 12 04 ]");
    CHECK_CONTAINS(
        cells_of(resumed("domain.box = 0 2 | method.degree = 2 | method.max_degree = 3")),
        "[22 23 12 03 ]");
    CHECK_CONTAINS(cells_of(resumed("domain.box = 0 2 | method.refinement = h")), "[21 21 11 01 ]");
    CHECK_CONTAINS(cells_of(resumed("domain.box = 0 0.7")), "[01 02 ]");
    CHECK_CONTAINS(cells_of(resumed("domain.box = 0 0.74")), "[11 13 02 ]");
    CHECK_CONTAINS(cells_of(resumed("domain.box = 1 5")), "[04 01 ]");
    CHECK(!resumed("domain.box = 0 2, 0 1")->strategy.resumed);
}

Test(resume, starts_from_the_old_states_and_shift_if_every_cell_has_one_like_it)
{
    const struct result *old = earlier_result();
    const char *boxes[] = {"0 2", "0.01 2.05", "0 2.9", "0 2 | enrichment.a.function = exp(x)"};
    for (int k = 0; k < COUNT_OF(boxes); k++) {
        struct run *run = resumed(text("problem.states = 2 | domain.box = %s", boxes[k]));
        const int size = run->discretisation.space->unknown_count;
        struct fields *fields = SCRATCH(struct fields, 1);
        double before[JET_GRADIENT];
        CHECK_OK(
            fields_create(fields, run->discretisation.space, 1, run->solution.vectors, &error));
        CHECK_OK(snapshot_evaluate(&old->snapshot, 0, 1, POINT(0.3), JET_VALUE, before, &error));
        CHECK_NEAR(field_value(fields, 0, 1, NONE, POINT(0.3)), k < 2 ? before[0] : 0, 1e-14);
        CHECK(run->solution.shift.known == (k < 2) &&
              vector_dot(size, run->solution.vectors + size, run->solution.vectors + size) == 0);
    }
}

static pum_outcome outcome_of(struct stop stop, int cycles, double unknowns, double estimate,
                              int verdict)
{
    struct history history = {.cycles = cycles, .reports = SCRATCH(struct report, cycles)};
    history.reports[cycles - 1].quantity[PUM_UNKNOWNS] = unknowns;
    history.reports[cycles - 1].quantity[PUM_ERROR_ESTIMATE] = estimate;
    stopping_check(&stop, &(struct solution){.completeness.verdict = verdict}, false, &history);
    error = history.reason;
    return history.outcome;
}

Test(stopping, has_limits_of_its_own_only_where_none_is_given)
{
    const struct stop open = {.tolerance = 1};
    CHECK_EQUAL(outcome_of(open, 999, 499999, 1.1, STATES_UNCHECKED), PUM_RUNNING);
    CHECK_EQUAL(outcome_of(open, 1000, 1, 1.1, STATES_UNCHECKED), PUM_LIMIT);
    CHECK_CONTAINS(error.message, "limit of 1000 cycles");
    CHECK_EQUAL(outcome_of(open, 1, 500000, 1.1, STATES_UNCHECKED), PUM_LIMIT);
    CHECK_CONTAINS(error.message, "limit of 500000 unknowns");
    CHECK_EQUAL(outcome_of(open, 1000, 500000, 1, STATES_COMPLETE), PUM_CONVERGED);
    CHECK_EQUAL(outcome_of(open, 1, 1, 1, STATES_LACKING), PUM_RUNNING);
    CHECK_EQUAL(outcome_of((struct stop){1, .cycles = 2}, 1, 1e6, 2, STATES_UNCHECKED),
                PUM_RUNNING);
    CHECK_EQUAL(outcome_of((struct stop){.unknowns = 2}, 2000, 1, 0, STATES_UNCHECKED),
                PUM_RUNNING);
    CHECK_EQUAL(outcome_of((struct stop){.unknowns = 1}, 1, 1, 9, STATES_UNCHECKED), PUM_FINISHED);
    CHECK_EQUAL(outcome_of((struct stop){.cycles = 1}, 1, 1, 9, STATES_UNCHECKED), PUM_FINISHED);
}

Test(run, splits_its_time_among_the_phases_and_reports_the_worst_true_error)
{
    const struct scenario *scenario = scenario_solve(
        "domain.box = 0 pi | problem.mass = 0.5 | method.degree = 4 | problem.states = 3 | "
        "problem.eigenvalues = 0.9 4.3 8.8 99 | stop.cycles = 1");
    double sum = 0;
    for (pum_quantity phase = PUM_SECONDS_MESH; phase <= PUM_SECONDS_ESTIMATE; phase++)
        sum += quantity(scenario, 0, phase);
    CHECK_NEAR(sum, quantity(scenario, 0, PUM_SECONDS), 1e-7);
    CHECK_BETWEEN(sum, 1e-9, 600);
    CHECK_NEAR(quantity(scenario, 0, PUM_TRUE_ERROR_EIGENVALUES), -0.3, 1e-4);
}
