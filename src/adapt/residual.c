#include "adapt/residual.h"

#include "algebra/sparse.h"
#include "base/numbers.h"
#include "base/parallel.h"

#include <math.h>

struct estimation {
    struct integrator *integrator;
    const struct fields *fields;
    const double *eigenvalues;
    enum weighting weighting;
    double *parts; /* [cell][field] */

    /* [cell][face]: the cell across a face that this one integrates, or NONE; and, for each field,
     * the integral of J^2. Under hp, that has its weight already. */
    int *across;
    double *jumps;
};

static pum_status add_cell_residual(const struct estimation *e, const struct cell *cell, int index,
                                    struct workspace *workspace, pum_error *error)
{
    const struct coefficients *coefficients = e->integrator->coefficients;
    const struct space *space = e->fields->space;
    const enum jet jet = diffusion_jet(coefficients);
    const double length =
        box_diameter(&cell->box) / (e->weighting == WEIGHTING_HP ? cell->parts[0].degree : 1);
    const double weight = length * length * box_volume(&cell->box, space->dimension);
    double *u = workspace->field, *residual = workspace->values;
    PUM_TRY(integrator_rule(e->integrator, cell, FOR_INDICATOR, workspace, error));
    for (int k = 0; k < workspace->grid_count; k++) {
        const struct grid *grid = &workspace->grids[k];
        const int n = grid_size(grid);
        PUM_TRY(sampler_move(&workspace->sampler, space, cell, grid, JET_LAPLACIAN, 0, error));
        PUM_TRY(workspace_sample_coefficients(workspace, coefficients, jet, error));
        for (int field = 0; field < e->fields->count; field++) {
            sampler_field(&workspace->sampler, fields_on_cell(e->fields, field, index),
                          WANT_LAPLACIAN | (jet == JET_GRADIENT ? WANT_GRADIENT : 0), u);
            operator_apply(coefficients, n, workspace->diffusion, workspace->reaction, u, residual);
            if (e->eigenvalues != NULL)
                vector_add(n, -e->eigenvalues[field], u, residual);
            else
                vector_add(n, -1, workspace->source, residual);
            e->parts[(size_t)index * (size_t)e->fields->count + (size_t)field] +=
                weight * grid_dot(space->basis->reference, grid, residual, residual);
        }
    }
    return PUM_OK;
}

/* Adds sign * a du/dx on one side of a face to `jump`, for each field. */
static pum_status add_flux(const struct estimation *e, int index, const struct grid *grid, int axis,
                           double sign, struct workspace *workspace, double *jump, pum_error *error)
{
    const struct function *diffusion = &e->integrator->coefficients->diffusion;
    const struct cell cell = space_cell(e->fields->space, index);
    struct sampler *sampler = &workspace->sampler;
    const int n = grid_size(grid);
    if (cell.part_count == 1 && function_is_constant(diffusion)) { /* no points are needed */
        const double scale = sign * formula_constant(&diffusion->formula) / cell.box.size[axis];
        grid_tables_select(&sampler->tables, e->fields->space->basis->reference,
                           e->fields->space->dimension, grid, cell.parts[0].degree, 0);
        for (int field = 0; field < e->fields->count; field++, jump += n)
            grid_evaluate(&sampler->tables, cell.parts[0].degree,
                          fields_on_cell(e->fields, field, index), axis, 1, scale, true, jump,
                          sampler->work);
        return PUM_OK;
    }
    PUM_TRY(sampler_move(sampler, e->fields->space, &cell, grid, JET_GRADIENT, 0, error));
    /* The diffusion may jump at the face too, so it is taken just inside the cell. */
    double *across = sampler->points + axis * n;
    const double inset = 1e-10 * cell.box.size[axis] + 1e-15 * fabs(across[0]);
    for (int i = 0; i < n; i++)
        across[i] += grid->origin[axis] == 0 ? inset : -inset;
    PUM_TRY(
        function_evaluate(diffusion, n, sampler->points, JET_VALUE, workspace->diffusion, error));
    for (int field = 0; field < e->fields->count; field++, jump += n) {
        sampler_field(sampler, fields_on_cell(e->fields, field, index), WANT_X << axis,
                      workspace->field);
        for (int i = 0; i < n; i++)
            jump[i] +=
                sign * workspace->diffusion[i] * workspace->field[(ROW_GRADIENT + axis) * n + i];
    }
    return PUM_OK;
}

static pum_status integrate_face(const struct estimation *e, const struct cell *cell, int index,
                                 int other, int face, struct workspace *workspace, double *out,
                                 pum_error *error)
{
    const struct space *space = e->fields->space;
    const struct node *nodes = space->basis->mesh->nodes, *node = &nodes[cell->node];
    const struct part *beyond = space->parts + space->start[other].part;
    const int axis = face / 2, degree = int_max(cell->parts[0].degree, beyond->degree);
    const bool enriched =
        cell->part_count > 1 || beyond + 1 < space->parts + space->start[other + 1].part;
    const bool finer = e->integrator->quadrature == QUADRATURE_AUTO && enriched;

    struct grid near = grid_whole(space->dimension, degree + 1 + finer);
    near.n[axis] = 1;
    near.origin[axis] = face % 2;
    near.extent[axis] = 0;
    struct grid far = near;
    far.origin[axis] = 1 - near.origin[axis];
    for (int d = 0; d < space->dimension; d++)
        if (d != axis && nodes[space->nodes[other]].level < node->level) {
            far.origin[d] = tree_half(node->coordinate[d]) / 2.0;
            far.extent[d] = 0.5;
        }
    const int n = grid_size(&near), count = e->fields->count;
    PUM_TRY(buffer_reserve(&workspace->block, (size_t)n * (size_t)count, error));
    double *jump = workspace->block.data;
    memset(jump, 0, (size_t)n * (size_t)count * sizeof *jump);
    PUM_TRY(add_flux(e, index, &near, axis, 1, workspace, jump, error));
    PUM_TRY(add_flux(e, other, &far, axis, -1, workspace, jump, error));

    double weight = box_volume(&cell->box, space->dimension) / cell->box.size[axis];
    if (e->weighting == WEIGHTING_HP) {
        struct box flat = cell->box;
        flat.size[axis] *= space->dimension == 1; /* a point has no diameter; take the cell's */
        weight *= box_diameter(&flat) / (2 * degree);
    }
    for (int field = 0; field < count; field++, jump += n)
        out[field] = weight * grid_dot(space->basis->reference, &near, jump, jump);
    return PUM_OK;
}

/* A face is integrated once: by the smaller of its cells, or else the later. */
static pum_status estimate_cell(void *context, int thread, int index, pum_error *error)
{
    const struct estimation *e = context;
    const struct space *space = e->fields->space;
    const struct mesh *mesh = space->basis->mesh;
    struct workspace *workspace = &e->integrator->workspaces[thread];
    const struct cell cell = space_cell(space, index);
    PUM_TRY(add_cell_residual(e, &cell, index, workspace, error));
    for (int face = 0; face < 2 * space->dimension; face++) {
        const size_t at = (size_t)index * (size_t)(2 * space->dimension) + (size_t)face;
        const int other = mesh_neighbour(mesh, index, face / 2, face % 2);
        e->across[at] = NONE;
        if (other == NONE)
            continue;
        const int finer = mesh->nodes[cell.node].level - mesh->nodes[space->nodes[other]].level;
        if (finer < 0 || (finer == 0 && other > index))
            continue;
        e->across[at] = other;
        PUM_TRY(integrate_face(e, &cell, index, other, face, workspace,
                               e->jumps + at * (size_t)e->fields->count, error));
    }
    return PUM_OK;
}

static void add_jump(const struct estimation *e, int index, const double *jump)
{
    const struct space *space = e->fields->space;
    const struct box box = mesh_node_box(space->basis->mesh, space->nodes[index]);
    vector_add(e->fields->count, e->weighting == WEIGHTING_H ? box_diameter(&box) : 1, jump,
               e->parts + (size_t)index * (size_t)e->fields->count);
}

static pum_status estimate(struct estimation *e, struct indicators *indicators, pum_error *error)
{
    const struct space *space = e->fields->space;
    const size_t cells = (size_t)space->cell_count, faces = 2 * (size_t)space->dimension,
                 count = (size_t)e->fields->count;
    PUM_TRY(PUM_ALLOCATE(indicators->squares, cells, error));
    PUM_TRY(PUM_ALLOCATE(indicators->loudest, cells, error));
    PUM_TRY(PUM_ALLOCATE(e->parts, cells * count, error));
    PUM_TRY(PUM_ALLOCATE(e->across, cells * faces, error));
    PUM_TRY(PUM_ALLOCATE(e->jumps, cells * faces * count, error));
    PUM_TRY(parallel_for(e->integrator->threads, 0, space->cell_count, estimate_cell, e, error));
    for (size_t at = 0; at < cells * faces; at++)
        if (e->across[at] != NONE) {
            add_jump(e, (int)(at / faces), e->jumps + at * count);
            add_jump(e, e->across[at], e->jumps + at * count);
        }
    for (size_t cell = 0; cell < cells; cell++) {
        const double *parts = e->parts + cell * count;
        for (int field = 0; field < e->fields->count; field++) {
            indicators->squares[cell] += parts[field];
            if (parts[field] > parts[indicators->loudest[cell]])
                indicators->loudest[cell] = field;
        }
        indicators->total += indicators->squares[cell];
    }
    if (!isfinite(indicators->total))
        return PUM_FAIL(error, PUM_ERROR_SOLVER,
                        "the error estimator overflowed; bring the problem's units nearer to 1");
    return PUM_OK;
}

pum_status indicators_estimate(struct indicators *indicators, struct integrator *integrator,
                               const struct fields *fields, const double *eigenvalues,
                               enum weighting weighting, pum_error *error)
{
    *indicators = (struct indicators){0};
    struct estimation e = {.integrator = integrator,
                           .fields = fields,
                           .eigenvalues = eigenvalues,
                           .weighting = weighting};
    const pum_status status = estimate(&e, indicators, error);
    free(e.parts);
    free(e.across);
    free(e.jumps);
    return status;
}

void indicators_destroy(struct indicators *indicators)
{
    free(indicators->squares);
    free(indicators->loudest);
    *indicators = (struct indicators){0};
}
