#include "space/construction.h"
#include "support/host.h"

/* Each state has a vector, and its fields twice. The tables and a thread's workspace count for
 * 4 MB each, which must cover them. */
Test(solution, holds_memory_for_each_state_and_each_thread)
{
    FOR_EACH (threads, 1, 3)
        FOR_EACH (states, 1, 40) {
            struct scenario *s = scenario_create(
                text("domain.box = 0 1 | domain.cells = 3000 | problem.states = %g", states),
                (int)threads);
            CHECK_OK(run_space(&s->run, &error));
            const struct space *space = s->run.discretisation.space;
            const double fields = 8.0 * s->run.solution.count * (2999 + 2 * 2 * 3000),
                         rest = s->run.budget.held - fields - space_bytes(space) -
                                mesh_bytes(space->basis->mesh);
            CHECK_NEAR(rest, 4e6 * (1 + threads), 1e3);
            CHECK(rest > threads * sizeof(struct workspace) + sizeof(struct reference));
            scenario_destroy(s);
        }
}

/* The eigensolver gives either sign. Each state has one lobe that is clearly the highest. */
Test(solution, makes_each_state_positive_where_it_is_largest_in_its_vector_and_its_fields)
{
    enum { STATES = 6, CELLS = 200 };
    const struct scenario *s = scenario_solve(
        "domain.box = 0 9 | domain.cells = 200 | problem.states = 6 | problem.potential = 4 * x | "
        "stop.cycles = 1 | boundary.xmin.type = neumann");
    const struct solution *solution = &s->run.solution;
    SCOPED_BY(fields_destroy) struct fields again = {0};
    CHECK_OK(fields_create(&again, solution->fields.space, STATES, solution->vectors, &error));
    for (int state = 0; state < STATES; state++) {
        struct interval range = EMPTY_INTERVAL;
        for (int cell = 0; cell < CELLS; cell++) {
            const double value = field_value(&solution->fields, state, cell, NONE, OFF_CENTER);
            CHECK_EQUAL(field_value(&again, state, cell, NONE, OFF_CENTER), value);
            range = interval_hull(range, interval_of(value));
        }
        CHECK(range.high > -range.low);
    }
}

Test(solution, of_the_last_cycle_is_held_through_the_next)
{
    struct scenario *s =
        scenario_solve("domain.box = 0 1 | domain.cells = 500 | method.degree = 3 | "
                       "problem.states = 5 | stop.cycles = 1");
    const double fields = 8.0 * 5 * 4 * 500,
                 cells = 500.0 * (sizeof(struct cell_start) + sizeof(struct part) + sizeof(double));
    CHECK_BETWEEN(result_bytes(&s->history.last) - fields, cells, 2 * cells);
    CHECK_EQUAL(result_bytes(&(struct result){0}), 0);
    scenario_destroy(s);
}

Test(solution, checks_each_probe_and_has_no_value_at_a_point_that_is_none)
{
    CHECK_CONTAINS(failure_of(problem_of("domain.box = 0 1, 0 1 | output.probe = 0.5 1.25 | "
                                         "output.probe = 0.5 0.5"),
                              PUM_ERROR_INPUT),
                   "outside the domain, at (0.5, 1.25)");
    pum_solution *solution = solution_of(problem_of(
        "method.refinement = auto | problem.potential = x^2 + y^2 | stop.tolerance = 0.1"));
    CHECK(value_at(solution, 0, 1e9, 0, NAN) == 0 && isnan(value_at(solution, 0, NAN, 1e9, 0)));
}
