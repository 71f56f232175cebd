#include "space/construction.h"
#include "support/scenario.h"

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
