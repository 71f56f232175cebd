#include "flux/loads.h"

#include "adapt/jump.h"
#include "algebra/sparse.h"
#include "assemble/face_rule.h"
#include "assemble/point_rule.h"
#include "base/parallel.h"

/* The cells are dealt into so many piles, each with its own sums, so that the results do not depend
 * on the threads. More piles balance more threads, and cost memory. By judgement. */
enum { PILES = 16 };

/* The points of an inner face, beyond the degree of its modes. Enrichments need more. By judgement.
 */
enum { FACE_POINTS = 1, ENRICHED_FACE_POINTS = 5 };

/* What a function lacks of a polynomial is the difference of two integrals, which the rules resolve
 * least well. It is raised by this factor; more would widen the bounds. By judgement. */
static const double REST_ALLOWANCE = 1.5;

struct job {
    struct loads *loads;
    const struct skeleton *skeleton;
    struct integrator *integrator;
    const struct fields *fields;
    const double *eigenvalues;
    double *sums; /* of each pile, laid out as the loads' from `energy` on */
};

/* The work on one cell. */
struct local {
    const struct job *job;
    struct workspace *workspace;
    struct cell cell;
    const struct skeleton_cell *own;
    int count; /* of the fields */
    double *energy, *overlap, *size, *barrier;
    struct buffer jets, moments;
};

static size_t sums_size(int count)
{
    return 2 * (size_t)count * ((size_t)count + 1);
}

static const struct reference *reference_of(const struct local *local)
{
    return local->job->fields->space->basis->reference;
}

/* Adds a sum over the points of factor * u * v, for one row of the jets of each pair of fields. */
static void add_products(struct local *local, const double *factor, int row, double *matrix)
{
    const int n = local->workspace->sampler.n, count = local->count;
    double *scaled = local->workspace->sampler.spare;
    for (ptrdiff_t j = 0; j < count; j++) {
        const double *u = local->jets.data + (j * JET_GRADIENT + row) * n;
        for (int i = 0; i < n; i++)
            scaled[i] = factor[i] * u[i];
        for (ptrdiff_t k = 0; k <= j; k++)
            matrix[j * count + k] +=
                vector_dot(n, scaled, local->jets.data + (k * JET_GRADIENT + row) * n);
    }
}

/* `weights` are those of the points in space. */
static void add_forms(struct local *local, const double *weights)
{
    const struct workspace *w = local->workspace;
    const int n = w->sampler.n;
    double *factor = local->workspace->source;
    add_products(local, weights, ROW_VALUE, local->overlap);
    for (int i = 0; i < n; i++)
        factor[i] = weights[i] * w->reaction[i];
    add_products(local, factor, ROW_VALUE, local->energy);
    for (int i = 0; i < n; i++)
        factor[i] = weights[i] * w->diffusion[i];
    for (int d = 0; d < w->sampler.dimension; d++)
        add_products(local, factor, ROW_GRADIENT + d, local->energy);
    for (ptrdiff_t k = 0; k < local->count; k++) {
        const double *v = local->jets.data + k * JET_GRADIENT * n,
                     level = local->job->eigenvalues[k];
        double kinetic = 0, size = 0, above = 0;
        for (int i = 0; i < n; i++) {
            kinetic += factor[i] * (square(v[n + i]) + square(v[2 * n + i]) + square(v[3 * n + i]));
            size += weights[i] * square(v[i]) * fabs(w->reaction[i]);
            above += weights[i] * square(v[i]) * real_max(w->reaction[i] - level, 0);
        }
        local->size[k] += kinetic + size;
        local->barrier[k] += kinetic + above;
    }
}

/* The number of nuclei on a plane cell, and the distance from a point to the nearest of them. */
static int nuclei_on_cell(const struct local *local, const double point[3], double *distance)
{
    const struct coefficients *coefficients = local->job->integrator->coefficients;
    const struct box *box = &local->cell.box;
    int count = 0;
    *distance = INFINITY;
    for (int k = 0; coefficients->dimension == 2 && k < coefficients->nucleus_count; k++)
        if (box_distance(box, coefficients->nuclei[k].position) <=
            NEGLIGIBLE * box_longest_side(box)) {
            *distance =
                real_min(*distance, point_distance(point, coefficients->nuclei[k].position));
            count++;
        }
    return count;
}

/* From the field's jet in the workspace. */
static void add_volume_residual(struct local *local, int field, const double *weights,
                                double *moments)
{
    const struct job *job = local->job;
    struct workspace *w = local->workspace;
    struct sampler *sampler = &w->sampler;
    struct load_rest *rest = load_rest_of(job->loads, local->cell.index, field);
    const int n = sampler->n;
    const double *v = w->field, frozen = local->own->range.frozen_diffusion,
                 volume = box_volume(&local->cell.box, sampler->dimension);
    double *residual = w->values, distance;
    if (isnan(frozen))
        operator_apply(integrator_coefficients(job->integrator, &local->cell), n, w->diffusion,
                       w->reaction, v, residual);
    for (int i = 0; !isnan(frozen) && i < n; i++) {
        residual[i] = w->reaction[i] * v[i] - frozen * v[ROW_LAPLACIAN * n + i];
        rest->misfit += weights[i] * square(w->diffusion[i] - frozen) / w->diffusion[i] *
                        (square(v[n + i]) + square(v[2 * n + i]) + square(v[3 * n + i]));
    }
    if (job->eigenvalues != NULL)
        vector_add(n, -job->eigenvalues[field], v, residual);
    else
        vector_add(n, -1, w->source, residual);
    for (int i = 0, nuclei = nuclei_on_cell(local, ORIGIN, &distance); nuclei > 0 && i < n; i++) {
        (void)nuclei_on_cell(local, POINT_OF_BATCH(sampler->points, n, i), &distance);
        rest->near_nucleus += nuclei * weights[i] * distance * square(residual[i]);
    }
    sampler_weigh(sampler, residual);
    rest->volume +=
        square(volume) * grid_dot(reference_of(local), sampler->grid, residual, residual);
    grid_add_moments(&sampler->tables, cell_highest_degree(&local->cell) + FLUX_DEGREES + 1,
                     volume * sampler->grid->weight, residual, moments, sampler->work);
}

/* Adds the load with these moments, `count` along each axis but that across face `number`, if that
 * is not NONE. Returns its squared norm. */
static double add_load(const struct local *local, int field, int number, int count,
                       const double *moments)
{
    const struct flux_modes *modes = local->own->modes;
    const int dimension = local->job->fields->space->dimension;
    struct table tables[3];
    int n[3] = {1, 1, 1};
    for (int d = 0; d < dimension; d++) {
        const bool across = number != NONE && d == number / 2;
        n[d] = across ? 1 : count;
        tables[d] = (struct table){across ? modes->of_end[number % 2] : modes->of_moment[0],
                                   MOST_FLUX_MODES, n[d], modes->count};
    }
    tensor_apply(dimension, tables, 1, moments, true,
                 loads_on_cell(local->job->loads, local->job->skeleton, local->cell.index, field),
                 local->workspace->sampler.work);
    double norm = 0;
    for (int at = 0; at < n[0] * n[1] * n[2]; at++) {
        const int index[3] = {at % n[0], at / n[0] % n[1], at / n[0] / n[1]};
        norm += square(moments[at]) * (2 * index[0] + 1) * (2 * index[1] + 1) * (2 * index[2] + 1);
    }
    return norm;
}

static double rest_after(double whole, double polynomial)
{
    return REST_ALLOWANCE * fabs(whole - polynomial);
}

/* Makes room for `size` moments of each field, and zeroes them. */
static pum_status clear_moments(struct local *local, int size, pum_error *error)
{
    const size_t all = (size_t)size * (size_t)local->count;
    PUM_TRY(buffer_reserve(&local->moments, all, error));
    memset(local->moments.data, 0, all * sizeof(double));
    return PUM_OK;
}

static pum_status integrate_volume(struct local *local, pum_error *error)
{
    const struct job *job = local->job;
    const struct space *space = job->fields->space;
    struct workspace *w = local->workspace;
    const int count = cell_highest_degree(&local->cell) + FLUX_DEGREES + 1,
              size = tensor_size(space->dimension, count);
    const enum jet jet = isnan(local->own->range.frozen_diffusion)
                             ? diffusion_jet(integrator_coefficients(job->integrator, &local->cell))
                             : JET_VALUE;
    PUM_TRY(clear_moments(local, size, error));
    PUM_TRY(integrator_rule(job->integrator, &local->cell, FOR_BOUNDS, w, error));
    for (const struct grid *grid = w->rule.grids; grid < w->rule.grids + w->rule.count; grid++) {
        PUM_TRY(sampler_move(&w->sampler, space, &local->cell, grid, JET_LAPLACIAN,
                             (struct table_need){true, count}, error));
        PUM_TRY(workspace_sample_coefficients(w, job->integrator, jet, error));
        const size_t n = (size_t)w->sampler.n, rows = JET_GRADIENT * n;
        PUM_TRY(buffer_reserve(&local->jets, (size_t)local->count * rows + n, error));
        double *weights = local->jets.data + (size_t)local->count * rows;
        patch_weights(
            &(struct patch){w, 0, grid->weight * box_volume(&local->cell.box, space->dimension)},
            reference_of(local), weights);
        sampler_weigh(&w->sampler, weights);
        for (int field = 0; field < local->count; field++) {
            sampler_field(&w->sampler, fields_on_cell(job->fields, field, local->cell.index),
                          WANT_GRADIENT | WANT_LAPLACIAN, w->field);
            memcpy(local->jets.data + (size_t)field * rows, w->field, rows * sizeof(double));
            add_volume_residual(local, field, weights, vector_at(local->moments.data, size, field));
        }
        if (job->eigenvalues != NULL)
            add_forms(local, weights);
    }
    for (int field = 0; field < local->count; field++) {
        struct load_rest *rest = load_rest_of(job->loads, local->cell.index, field);
        const double polynomial =
            add_load(local, field, NONE, count, vector_at(local->moments.data, size, field));
        /* The polynomial part counts with the rest there, by the triangle inequality. */
        if (rest->near_nucleus > 0)
            rest->near_nucleus = square(sqrt(rest->near_nucleus) +
                                        sqrt(job->integrator->coefficients->nucleus_count *
                                             box_diameter(&local->cell.box) * polynomial /
                                             local->own->range.volume.low));
        rest->volume = rest->near_nucleus > 0 ? 0 : rest_after(rest->volume, polynomial);
    }
    return PUM_OK;
}

/* Adds alpha v - g to each field's J, and the Robin term to the form. */
static pum_status add_wall_terms(struct local *local, const struct boundary_face *face,
                                 const struct grid *grid, double *jumps, pum_error *error)
{
    struct workspace *w = local->workspace;
    const int n = grid_size(grid);
    PUM_TRY(face_sample_data(face, grid, JET_VALUE, FOR_FIELDS, w, error));
    for (ptrdiff_t field = 0; field < local->count; field++) {
        double *v = local->jets.data + field * JET_GRADIENT * n;
        sampler_field(&w->sampler,
                      fields_on_cell(local->job->fields, (int)field, face->cell->index), 0, v);
        for (int i = 0; i < n; i++)
            jumps[field * n + i] += w->reaction[i] * v[i] - w->source[i];
    }
    if (local->job->eigenvalues == NULL || face->boundary->alpha == NULL)
        return PUM_OK;
    double *factor = w->source;
    patch_weights(&(struct patch){w, 0, grid->weight}, reference_of(local), factor);
    for (int i = 0; i < n; i++)
        factor[i] *= w->normals[i] * w->reaction[i];
    add_products(local, factor, ROW_VALUE, local->energy);
    for (ptrdiff_t field = 0; field < local->count; field++)
        for (int i = 0; i < n; i++)
            local->size[field] +=
                fabs(factor[i]) * square(local->jets.data[field * JET_GRADIENT * n + i]);
    return PUM_OK;
}

/* Sets each field's J on a grid of a face, and leaves the areas in the workspace's `normals`. */
static pum_status sample_jumps(struct local *local, const struct boundary_face *face,
                               const struct grid *grid, double *jumps, pum_error *error)
{
    const struct job *job = local->job;
    const int index = local->cell.index, other = local->own->faces[face->number].beyond;
    memset(jumps, 0, (size_t)local->count * (size_t)grid_size(grid) * sizeof *jumps);
    if (other != NONE) {
        struct beyond beyond;
        face_beyond(face->space, (struct face){index, other, face->number},
                    grid->n[face->number / 2 == 0], &beyond);
        const struct face_side side = {other, beyond.number, &beyond.grid, beyond.index,
                                       job->skeleton->cells[other].range.frozen_diffusion};
        PUM_TRY(face_add_flux(job->integrator, job->fields, &side, local->workspace, jumps, error));
    }
    const struct face_side side = {index, face->number, grid, NULL,
                                   local->own->range.frozen_diffusion};
    PUM_TRY(face_add_flux(job->integrator, job->fields, &side, local->workspace, jumps, error));
    return face->boundary != NULL ? add_wall_terms(local, face, grid, jumps, error) : PUM_OK;
}

/* Puts the face's rule in the workspace. */
static pum_status choose_face_rule(const struct local *local, struct boundary_face *face,
                                   pum_error *error)
{
    struct workspace *w = local->workspace;
    const struct integrator *integrator = local->job->integrator;
    const int other = local->own->faces[face->number].beyond;
    if (local->cell.sides.natural >> face->number & 1) {
        PUM_TRY(face_find_condition(face, error));
        return face_rule(face, integrator->setup.accuracy.plain, w, error);
    }
    const bool plain =
        local->cell.part_count == 1 && local->cell.box.map == NULL &&
        function_is_constant(&integrator_coefficients(integrator, &local->cell)->diffusion) &&
        (other == NONE || space_cell(face->space, other).part_count == 1);
    const int points = local->own->modes->degree + (plain ? FACE_POINTS : ENRICHED_FACE_POINTS);
    w->rule.count = 0;
    return rule_add(&w->rule, grid_of_face(face->space->dimension, face->number, points), error);
}

static pum_status integrate_face(struct local *local, int number, pum_error *error)
{
    const struct space *space = local->job->fields->space;
    struct workspace *w = local->workspace;
    struct boundary_face face = {local->job->integrator, space, &local->cell, number, NULL, false};
    const int count = local->own->modes->degree + 1,
              size = tensor_size(space->dimension - 1, count);
    PUM_TRY(choose_face_rule(local, &face, error));
    PUM_TRY(clear_moments(local, size + 1, error)); /* each field's are followed by its norm */
    for (int k = 0; k < w->rule.count; k++) {
        struct grid grid = w->rule.grids[k];
        for (int d = 0; d < space->dimension; d++)
            grid.n[d] = d == number / 2 ? 1 : int_max(grid.n[d], count);
        const int n = grid_size(&grid);
        PUM_TRY(buffer_reserve(&local->jets, (size_t)local->count * (JET_GRADIENT + 1) * (size_t)n,
                               error));
        double *jumps = vector_at(local->jets.data, JET_GRADIENT * n, local->count);
        PUM_TRY(sample_jumps(local, &face, &grid, jumps, error));

        grid_tables_select(&w->sampler.tables, reference_of(local), space->dimension, &grid, 0,
                           count);
        struct table tables[3];
        for (int d = 0; d < space->dimension; d++)
            tables[d] = (struct table){w->sampler.tables.axis[d]->legendre, MAX_MOMENTS, grid.n[d],
                                       d == number / 2 ? 1 : count};
        for (int field = 0; field < local->count; field++, jumps += n) {
            double *moments = vector_at(local->moments.data, size + 1, field);
            for (int i = 0; i < n; i++)
                w->values[i] = jumps[i] * w->normals[i];
            moments[size] += grid_dot(reference_of(local), &grid, w->values, w->values);
            if (local->cell.sides.fixed >> number & 1)
                load_rest_of(local->job->loads, local->cell.index, field)->outflow +=
                    grid_dot(reference_of(local), &grid, w->values, jumps);
            tensor_apply(space->dimension, tables, grid.weight, w->values, true, moments,
                         w->sampler.work);
        }
    }
    for (int field = 0; field < local->count; field++) {
        const double *moments = vector_at(local->moments.data, size + 1, field),
                     polynomial = add_load(local, field, number, count, moments);
        double *rest =
            &load_rest_of(local->job->loads, local->cell.index, field)->faces[number / 2];
        if (space->dimension > 1) /* the norms of the two faces add up */
            *rest = square(sqrt(*rest) + sqrt(rest_after(moments[size], polynomial)));
    }
    return PUM_OK;
}

static void local_destroy(struct local *local)
{
    free(local->jets.data);
    free(local->moments.data);
}

static pum_status integrate_pile(void *context, int thread, int pile, pum_error *error)
{
    const struct job *job = context;
    const struct space *space = job->fields->space;
    const int count = job->loads->count;
    INTEGRATOR_WORKSPACE(workspace, job->integrator, thread, error);
    SCOPED_BY(local_destroy)
    struct local local = {job, workspace, .count = count,
                          .energy = job->sums + (size_t)pile * sums_size(count)};
    local.overlap = vector_at(local.energy, count, count);
    local.size = vector_at(local.overlap, count, count);
    local.barrier = local.size + count;
    for (int index = pile; index < space->cell_count; index += PILES) {
        PUM_TRY(budget_go_on(job->integrator->budget, error));
        local.cell = space_cell(space, index);
        local.own = &job->skeleton->cells[index];
        PUM_TRY(integrate_volume(&local, error));
        for (int number = 0; number < 2 * space->dimension; number++)
            if (!local.own->faces[number].owner)
                PUM_TRY(integrate_face(&local, number, error));
    }
    return PUM_OK;
}

pum_status loads_create(struct loads *loads, const struct skeleton *skeleton,
                        struct integrator *integrator, const struct fields *fields,
                        const double *eigenvalues, pum_error *error)
{
    const int count = fields->count;
    const size_t size = sums_size(count);
    *loads = (struct loads){.count = count};
    PUM_TRY(budget_foresee(integrator->budget,
                           8 * ((double)skeleton->size * count + (PILES + 1.0) * (double)size),
                           "the residuals for the bounds", error));
    PUM_TRY(PUM_ALLOCATE(loads->modal, skeleton->size * (size_t)count, error));
    PUM_TRY(PUM_ALLOCATE(loads->rests, (size_t)fields->space->cell_count * (size_t)count, error));
    PUM_TRY(PUM_ALLOCATE(loads->energy, size, error));
    loads->overlap = vector_at(loads->energy, count, count);
    loads->size = vector_at(loads->overlap, count, count);
    loads->barrier = loads->size + count;

    PUM_SCRATCH(double, sums, PILES *size, error);
    struct job job = {loads, skeleton, integrator, fields, eigenvalues, sums};
    PUM_TRY(parallel_for(integrator->budget, 0, PILES, integrate_pile, &job, error));
    for (size_t at = 0; at < PILES * size; at++)
        loads->energy[at % size] += sums[at];
    for (ptrdiff_t j = 0; j < count; j++)
        for (ptrdiff_t k = 0; k < j; k++) {
            loads->energy[k * count + j] = loads->energy[j * count + k];
            loads->overlap[k * count + j] = loads->overlap[j * count + k];
        }
    return PUM_OK;
}

void loads_destroy(struct loads *loads)
{
    free(loads->modal);
    free(loads->rests);
    free(loads->energy);
    *loads = (struct loads){0};
}
