#include "adapt/jump.h"

#include "assemble/face.h"
#include "base/numbers.h"
#include "mesh/orientation.h"

int face_partner(const struct space *space, int cell, int number)
{
    const struct mesh *mesh = space->basis->mesh;
    const int other = mesh_neighbour(mesh, cell, number / 2, number % 2);
    if (!space_owns(space, cell) && !space_owns(space, other))
        return NONE;
    if (other == NONE)
        return space->sides[cell].natural >> number & 1 ? cell : NONE;
    const int finer =
        mesh->nodes[space->nodes[cell]].level - mesh->nodes[space->nodes[other]].level;
    return finer < 0 || (finer == 0 && other > cell) ? NONE : other;
}

/* Gauss points are symmetric, so an axis that runs backwards only renumbers them. */
void face_beyond(const struct space *space, struct face face, int n, struct beyond *beyond)
{
    const struct mesh *mesh = space->basis->mesh;
    const struct node *node = &mesh->nodes[space->nodes[face.cell]];
    const struct orientation orientation =
        mesh_orientation(mesh, face.cell, face.number, face.other);
    int first = 0, step[2] = {0}, length[2] = {1, 1};
    beyond->number = orientation.number;
    beyond->grid = grid_of_face(space->dimension, orientation.number, n);
    for (int rank = 0; rank < space->dimension - 1 && rank < 2; rank++) {
        const int d = rank + (rank >= face.number / 2),
                  stride = rank != orientation.swapped ? n : 1;
        length[rank] = n;
        step[rank] = orientation.backwards[d] ? -stride : stride;
        first += orientation.backwards[d] * (n - 1) * stride;
        if (mesh->nodes[space->nodes[face.other]].level < node->level) {
            beyond->grid.origin[orientation.axis[d]] =
                (tree_half(node->coordinate[d]) ^ orientation.backwards[d]) / 2.0;
            beyond->grid.extent[orientation.axis[d]] = 0.5;
        }
    }
    for (int j = 0; j < length[1]; j++)
        for (int i = 0; i < length[0]; i++)
            beyond->index[j * length[0] + i] = (short)(first + i * step[0] + j * step[1]);
}

/* n . A grad u, where face_sample() has been. The field's jet is left in the workspace. */
static void sample_flux(const struct fields *fields, int field, int index, int number,
                        struct workspace *w, double *flux)
{
    const int n = w->sampler.n;
    const bool slanted = w->sampler.cell->box.map != NULL || w->shapes != NULL;
    sampler_field(&w->sampler, fields_on_cell(fields, field, index),
                  slanted ? WANT_GRADIENT : WANT_X << number / 2, w->field);
    memset(flux, 0, (size_t)n * sizeof *flux);
    for (int d = 0; d < 3; d++)
        for (int i = 0; (slanted || d == number / 2) && i < n; i++)
            flux[i] +=
                w->diffusion[i] * w->field[(ROW_GRADIENT + d) * n + i] * w->conormals[d * n + i];
}

pum_status face_add_flux(const struct integrator *integrator, const struct fields *fields,
                         const struct face_side *side, struct workspace *w, double *jump,
                         pum_error *error)
{
    const struct grid *grid = side->grid;
    const int index = side->cell, number = side->number;
    const struct space *space = fields->space;
    const struct cell cell = space_cell(space, index);
    const struct coefficients *coefficients = integrator_coefficients(integrator, &cell);
    const struct function *diffusion = &coefficients->diffusion;
    const int n = grid_size(grid), axis = number / 2;
    const bool plain = cell.part_count == 1 && cell.box.map == NULL && !coefficients->anisotropic &&
                       function_is_constant(diffusion); /* no points are needed */
    if (plain) {
        grid_tables_select(&w->sampler.tables, space->basis->reference, space->dimension, grid,
                           cell.parts[0].degree, 0);
        const double area = box_volume(&cell.box, space->dimension) / cell.box.size[axis];
        for (int i = 0; i < n; i++)
            w->normals[i] = area;
    } else {
        PUM_TRY(sampler_move(&w->sampler, space, &cell, grid, JET_GRADIENT, FOR_FIELDS, error));
        PUM_TRY(face_sample(integrator->coefficients, number, w, error));
        for (int i = 0; !isnan(side->diffusion) && i < n; i++)
            w->diffusion[i] = side->diffusion;
    }
    for (int field = 0; field < fields->count; field++, jump += n) {
        if (plain)
            grid_evaluate(&w->sampler.tables, cell.parts[0].degree,
                          fields_on_cell(fields, field, index), axis, 1,
                          (number % 2 ? 1 : -1) * formula_constant(&diffusion->formula) /
                              cell.box.size[axis],
                          false, w->values, w->sampler.work);
        else
            sample_flux(fields, field, index, number, w, w->values);
        for (int i = 0; i < n; i++)
            jump[i] += w->values[side->order != NULL ? side->order[i] : i];
    }
    return PUM_OK;
}

static pum_status sample_natural(const struct integrator *integrator, const struct fields *fields,
                                 struct face face, const struct grid *grid, struct workspace *w,
                                 double *jump, pum_error *error)
{
    const struct cell cell = space_cell(fields->space, face.cell);
    struct boundary_face natural = {integrator, fields->space, &cell, face.number, NULL, false};
    const int n = grid_size(grid);
    PUM_TRY(face_find_condition(&natural, error));
    PUM_TRY(face_sample_data(&natural, grid, JET_GRADIENT, FOR_FIELDS, w, error));
    for (int field = 0; field < fields->count; field++, jump += n) {
        sample_flux(fields, field, face.cell, face.number, w, jump);
        for (int i = 0; i < n; i++)
            jump[i] += w->reaction[i] * w->field[i] - w->source[i];
    }
    return PUM_OK;
}

pum_status face_jump(const struct integrator *integrator, const struct fields *fields,
                     struct face face, int n, struct workspace *workspace, double *jump,
                     double *squares, pum_error *error)
{
    const struct grid grid = grid_of_face(fields->space->dimension, face.number, n);
    const int size = grid_size(&grid);
    if (face.other == face.cell) {
        PUM_TRY(sample_natural(integrator, fields, face, &grid, workspace, jump, error));
    } else {
        struct beyond beyond;
        face_beyond(fields->space, face, n, &beyond);
        memset(jump, 0, (size_t)size * (size_t)fields->count * sizeof *jump);
        const struct face_side sides[2] = {
            {face.other, beyond.number, &beyond.grid, beyond.index, NAN},
            {face.cell, face.number, &grid, NULL, NAN}};
        for (int k = 0; k < 2; k++)
            PUM_TRY(face_add_flux(integrator, fields, &sides[k], workspace, jump, error));
    }
    for (int field = 0; field < fields->count; field++, jump += size) {
        for (int i = 0; i < size; i++) {
            workspace->values[i] = jump[i];
            jump[i] *= workspace->normals[i];
        }
        squares[field] = grid_dot(fields->space->basis->reference, &grid, workspace->values, jump);
    }
    return PUM_OK;
}

double face_hp_weight(const struct space *space, struct face face)
{
    const struct box box = mesh_node_box(space->basis->mesh, space->nodes[face.cell]);
    /* A point has no diameter, so in 1D it is the cell's. */
    const struct box flat = space->dimension > 1 ? box_face(&box, face.number) : box;
    return box_diameter(&flat) / (2 * int_max(space->parts[space->start[face.cell].part].degree,
                                              space->parts[space->start[face.other].part].degree));
}
