#include "solve/resume.h"

#include "base/numbers.h"

/* The previous cell at a cell's centre, or NONE. */
static int counterpart(const struct run *run, int cell, struct box *box)
{
    double x[3], t[3];
    *box = mesh_node_box(&run->mesh, run->mesh.cells[cell]);
    box_center(box, x);
    return locator_find(&run->previous->snapshot.locator, x, t);
}

/* Returns whether any cell is to be split. Degrees are raised only when none is. */
static bool mark_like_previous(const struct run *run, int *marks)
{
    const struct snapshot *old = &run->previous->snapshot;
    const struct method *method = &run->problem->method;
    const bool free_degrees = method->refinement == REFINEMENT_HP || run_is_automatic(run);
    bool splits = false;
    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        struct box box;
        const int index = counterpart(run, cell, &box), node = run->mesh.cells[cell];
        marks[cell] = PUM_KEEP;
        if (index == NONE)
            continue;
        const struct cell other = snapshot_cell(old, index);
        if (old->locator.cells[index].level > run->mesh.nodes[node].level &&
            box_volume(&other.box, run->mesh.dimension) <
                0.7 * box_volume(&box, run->mesh.dimension))
            marks[cell] = PUM_SPLIT;
        else if (free_degrees)
            marks[cell] = int_max(0, int_min(other.parts[0].degree, method->max_degree) -
                                         *basis_degrees(&run->basis, node));
        splits |= marks[cell] == PUM_SPLIT;
    }
    for (int cell = 0; splits && cell < run->mesh.cell_count; cell++)
        marks[cell] = int_min(marks[cell], PUM_KEEP);
    return splits;
}

pum_status resume(struct run *run, const struct result *previous, pum_error *error)
{
    if (previous->snapshot.locator.dimension != run->mesh.dimension)
        return PUM_OK;
    run->previous = previous;
    for (bool splits = true; splits;) {
        int *marks;
        PUM_TRY(PUM_ALLOCATE(marks, run->mesh.cell_count, error));
        splits = mark_like_previous(run, marks);
        const pum_status status = run_refine(run, marks, error);
        free(marks);
        PUM_TRY(status);
    }
    return PUM_OK;
}

static bool are_alike(const struct box *a, const struct box *b)
{
    bool alike = true;
    for (int d = 0; d < 3; d++)
        alike &=
            fabs(a->origin[d] - b->origin[d]) + fabs(a->size[d] - b->size[d]) <= a->size[d] / 2;
    return alike;
}

void resume_fields(struct run *run)
{
    const struct snapshot *old = &run->previous->snapshot;
    const size_t size = (size_t)run->space->unknown_count;
    const int count = int_min(old->field_count, run->history->states);
    if (old->component_count != run->basis.component_count || !run->previous->shift.known)
        return;
    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        struct box box;
        const int index = counterpart(run, cell, &box);
        struct cell from = snapshot_cell(old, int_max(index, 0));
        if (index == NONE || !are_alike(&box, &from.box)) {
            memset(run->state.vectors, 0, (size_t)count * size * sizeof(double));
            return;
        }
        from.node = run->mesh.cells[cell];
        for (int field = 0; field < count; field++)
            fields_carry_cell(&from, snapshot_on_cell(old, field, index), run->space, cell,
                              run->state.vectors + (size_t)field * size);
    }
    if (!run->state.shift.known) /* scouting has a fresher one */
        run->state.shift = run->previous->shift;
}
