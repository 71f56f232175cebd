/* The common refinement of two solutions' meshes. */
#include "api/handles.h"
#include "driver/overlay.h"
#include "support/cells.h"

struct tally {
    int dimension, parts, nested;
    double volume; /* in the charts, of the parts that both have */
};

static pum_status count_part(void *context, const struct overlap *overlap, pum_error *own)
{
    struct tally *tally = context;
    (void)own;
    if (overlap->cells[1] == NONE)
        return PUM_OK;
    tally->parts++;
    tally->nested += overlap->nested;
    tally->volume += box_volume(&overlap->box, tally->dimension);
    return PUM_OK;
}

static struct tally overlay_of(pum_problem *first, pum_problem *second)
{
    const struct result *a = &solution_of(first)->history.last,
                        *b = &solution_of(second)->history.last;
    struct tally tally = {.dimension = a->snapshot.locator.dimension};
    CHECK_OK(overlay_visit(a, b, count_part, &tally, &error));
    return tally;
}

#define FLAT "problem.equation = poisson | problem.exact = 1 | stop.cycles = 1"

/* Along x, the lines 10.5, 11, 11.5 and 12 bound three parts; along y and z there are four and two.
 */
Test(overlay, of_two_grids_has_the_lines_of_both_and_no_more)
{
    const struct tally tally = overlay_of(
        problem_of(FLAT " | domain.box = 10 12, -3 0, 5 6 | domain.cells = 2 3 1"),
        problem_of(FLAT " | domain.box = 10.5 12.5, -3 0, 5.25 5.75 | domain.cells = 2"));
    CHECK(tally.parts == 3 * 4 * 2 && tally.nested == tally.parts);
    CHECK_NEAR(tally.volume, 1.5 * 3 * 0.5, 1e-13);
}

Test(overlay, keeps_the_cells_of_one_curved_mesh_and_halves_those_of_another_down_to_its_size)
{
    FOR_EACH (type, PUM_QUADRILATERAL, 10, 12) {
        const double bend = type == PUM_QUADRILATERAL ? 0.2 : 0.1;
        const int cells = 1 << cell_type_of((int)type).dimension;
        pum_problem *first = problem_on(cells_of_type((int)type, 2, bend), FLAT);
        struct tally tally = overlay_of(first, first);
        CHECK(tally.parts == cells && tally.nested == cells);
        tally = overlay_of(first, problem_on(cells_of_type((int)type, 2, bend + 1e-3), FLAT));
        CHECK(tally.parts >= cells && tally.nested == 0);
        tally = overlay_of(first, problem_on(cells_of_type((int)type, 5, bend), FLAT));
        CHECK(tally.parts == cells * cells * cells && tally.nested == 0);
    }
}
