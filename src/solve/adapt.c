/* The steps from one cycle of a run to the next. */
#include "solve/run.h"

#include "adapt/dorfler.h"
#include "adapt/smoothness.h"
#include "solve/automatic.h"
#include "solve/completeness.h"

/* Under hp, a cell whose dominant state looks smooth gets a higher degree instead of being split.
 */
static int change_of(const struct run *run, int cell)
{
    const struct method *method = &run->problem->method;
    const int degree = *basis_degrees(&run->basis, run->mesh.cells[cell]);
    return method->refinement == REFINEMENT_HP && degree < method->max_degree &&
                   looks_smooth(run->reference, run->mesh.dimension, degree,
                                fields_on_cell(&run->fields, run->indicators.dominant[cell], cell))
               ? 1
               : PUM_SPLIT;
}

pum_status run_mark(struct run *run, int *marks, pum_error *error)
{
    memset(marks, 0, (size_t)run->mesh.cell_count * sizeof *marks);
    if (run->completeness.verdict == STATES_LACKING) /* the pursuit chooses its own cells */
        return PUM_OK;
    if (run_is_automatic(run))
        return automatic_mark(run, marks, error);
    const struct method *method = &run->problem->method;
    const bool all = method->refinement == REFINEMENT_GLOBAL;
    bool *marked;
    PUM_TRY(PUM_ALLOCATE(marked, run->mesh.cell_count, error));
    const pum_status status =
        all ? PUM_OK
            : dorfler_mark(&run->indicators, run->mesh.cell_count, method->theta, marked, error);
    const struct space *space = run->space;
    for (int cell = space->first_cell; cell < space->end_cell; cell++)
        marks[cell] = all || marked[cell] ? change_of(run, cell) : PUM_KEEP;
    free(marked);
    PUM_TRY(status);
    return team_complete(run->budget.team, sizeof *marks, marks, space->first_cell, space->end_cell,
                         space->cell_count, error);
}

static pum_status split(struct run *run, const int *marks, bool *marked, pum_error *error)
{
    double added = 0;
    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        marked[cell] = marks[cell] == PUM_SPLIT;
        added += marked[cell] << run->mesh.dimension;
    }
    /* The space that follows takes about as much again as the mesh. */
    run->budget.held = result_bytes(&run->history->last);
    PUM_TRY(budget_foresee(&run->budget,
                           2 * mesh_bytes(&run->mesh) * (1 + added / run->mesh.node_count),
                           "the next mesh", error));
    PUM_TRY(mesh_refine(&run->mesh, marked, error));
    return basis_inherit(&run->basis, error);
}

pum_status run_refine(struct run *run, const int *marks, pum_error *error)
{
    const bool judged = run->stage == STAGE_ESTIMATED && run_is_automatic(run);
    const bool lacking =
        run->stage == STAGE_ESTIMATED && run->completeness.verdict == STATES_LACKING;
    if (run->stage < STAGE_SOLVED) /* they carry over through one refinement only */
        fields_destroy(&run->fields);
    system_destroy(&run->system);
    run->stage = STAGE_MESH;
    if (judged && !lacking && automatic_must_widen(run))
        return automatic_widen(run, error);
    if (judged)
        automatic_settle_quadrature(run);

    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        uint8_t *degree = basis_degrees(&run->basis, run->mesh.cells[cell]);
        *degree = (uint8_t)(*degree + (marks[cell] > 0 ? marks[cell] : 0));
    }
    bool *marked;
    PUM_TRY(PUM_ALLOCATE(marked, run->mesh.cell_count, error));
    const pum_status status = split(run, marks, marked, error);
    free(marked);
    PUM_TRY(status);
    if (run_is_automatic(run))
        automatic_settle_degrees(run);
    return lacking ? completeness_pursue(run, error) : PUM_OK;
}

pum_status run_adapt(struct run *run, pum_error *error)
{
    int *marks;
    PUM_TRY(PUM_ALLOCATE(marks, run->mesh.cell_count, error));
    pum_status status = run_mark(run, marks, error);
    if (status == PUM_OK)
        status = run_refine(run, marks, error);
    free(marks);
    return status;
}
