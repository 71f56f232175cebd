#include "adapt/jump.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

int face_partner(const struct space *space, int cell, int number)
{
    const struct mesh *mesh = space->basis->mesh;
    const int other = mesh_neighbour(mesh, cell, number / 2, number % 2);
    if (other == NONE)
        return NONE;
    const int finer =
        mesh->nodes[space->nodes[cell]].level - mesh->nodes[space->nodes[other]].level;
    return finer < 0 || (finer == 0 && other > cell) ? NONE : other;
}

struct grid face_grid(int dimension, int number, int n)
{
    struct grid grid = grid_whole(dimension, n);
    grid.n[number / 2] = 1;
    grid.origin[number / 2] = number % 2;
    grid.extent[number / 2] = 0;
    return grid;
}

struct grid face_grid_beyond(const struct space *space, struct face face, int n)
{
    const struct node *nodes = space->basis->mesh->nodes, *node = &nodes[space->nodes[face.cell]];
    struct grid grid = face_grid(space->dimension, face.number ^ 1, n);
    for (int d = 0; d < space->dimension; d++)
        if (d != face.number / 2 && nodes[space->nodes[face.other]].level < node->level) {
            grid.origin[d] = tree_half(node->coordinate[d]) / 2.0;
            grid.extent[d] = 0.5;
            grid.weight /= 2;
        }
    return grid;
}

/* Adds sign * a du/dx on one side of a face to `jump`, for each field. */
static pum_status add_flux(const struct integrator *integrator, const struct fields *fields,
                           int index, const struct grid *grid, int axis, double sign,
                           struct workspace *workspace, double *jump, pum_error *error)
{
    const struct function *diffusion = &integrator->coefficients->diffusion;
    const struct cell cell = space_cell(fields->space, index);
    struct sampler *sampler = &workspace->sampler;
    const int n = grid_size(grid);
    if (cell.part_count == 1 && function_is_constant(diffusion)) { /* no points are needed */
        const double scale = sign * formula_constant(&diffusion->formula) / cell.box.size[axis];
        grid_tables_select(&sampler->tables, fields->space->basis->reference,
                           fields->space->dimension, grid, cell.parts[0].degree, 0);
        for (int field = 0; field < fields->count; field++, jump += n)
            grid_evaluate(&sampler->tables, cell.parts[0].degree,
                          fields_on_cell(fields, field, index), axis, 1, scale, true, jump,
                          sampler->work);
        return PUM_OK;
    }
    PUM_TRY(sampler_move(sampler, fields->space, &cell, grid, JET_GRADIENT, FOR_FIELDS, error));
    /* The diffusion may jump at the face too, so it is taken just inside the cell. */
    double *across = sampler->points + axis * n;
    const double inset = 1e-10 * cell.box.size[axis] + 1e-15 * fabs(across[0]);
    for (int i = 0; i < n; i++)
        across[i] += grid->origin[axis] == 0 ? inset : -inset;
    PUM_TRY(
        function_evaluate(diffusion, n, sampler->points, JET_VALUE, workspace->diffusion, error));
    for (int field = 0; field < fields->count; field++, jump += n) {
        sampler_field(sampler, fields_on_cell(fields, field, index), WANT_X << axis,
                      workspace->field);
        for (int i = 0; i < n; i++)
            jump[i] +=
                sign * workspace->diffusion[i] * workspace->field[(ROW_GRADIENT + axis) * n + i];
    }
    return PUM_OK;
}

pum_status face_jump(const struct integrator *integrator, const struct fields *fields,
                     struct face face, int n, struct workspace *workspace, double *jump,
                     pum_error *error)
{
    const struct grid near = face_grid(fields->space->dimension, face.number, n);
    const struct grid far = face_grid_beyond(fields->space, face, n);
    memset(jump, 0, (size_t)grid_size(&near) * (size_t)fields->count * sizeof *jump);
    PUM_TRY(
        add_flux(integrator, fields, face.cell, &near, face.number / 2, 1, workspace, jump, error));
    return add_flux(integrator, fields, face.other, &far, face.number / 2, -1, workspace, jump,
                    error);
}

double face_hp_weight(const struct space *space, struct face face)
{
    struct box flat = mesh_node_box(space->basis->mesh, space->nodes[face.cell]);
    flat.size[face.number / 2] *=
        space->dimension == 1; /* a point has no diameter; take the cell's */
    return box_diameter(&flat) / (2 * int_max(space->parts[space->start[face.cell].part].degree,
                                              space->parts[space->start[face.other].part].degree));
}
