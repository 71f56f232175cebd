#include "flux/lifting.h"

#include "assemble/face_rule.h"
#include "flux/cell_range.h"

/* The points on an edge, beyond the degree. The energy is raised by that factor for its quadrature.
 * By judgement. */
enum { EDGE_POINTS = 9 };
static const double NORM_ALLOWANCE = 1.02;

/* Data jump if they change by this share of their size within a NEGLIGIBLE share of a face; or if
 * on a patch of the rule they vary that many times more than Poincare's inequality allows. By
 * judgement. */
static const double LEAST_JUMP = 1e-3, POINCARE_EXCESS = 4;

/* The lifting of the miss on one face or edge of a cell. Within a host, which is the cell or in
 * space its coarse cell, those of one group do not overlap. */
struct lifted_part {
    int cell, host, group; /* the group is the axis across a face, or 3 + that along an edge */
    double along, across; /* the energy is these times the integrals of the profile and its slope */
};

struct job {
    struct integrator *integrator;
    const struct fields *fields;
    struct cell cell;
    double scale; /* of the data */
    bool *broken;
    int *owners; /* of each entity of the coarse cells: its Dirichlet condition, or NONE */
    struct lifted_part *parts;
    int part_count;
    size_t part_capacity;
};

static const struct space *space_of(const struct job *job)
{
    return job->fields->space;
}

static const struct function *data_of(const struct job *job, int condition)
{
    return space_of(job)->basis->boundary.conditions[condition].value;
}

/* The place that lies on two faces. */
static int place_between(int dimension, int one, int other)
{
    return place_of_face(dimension, one / 2, one % 2) -
           (SPANS - other % 2) * place_count(other / 2);
}

static double data_at(const struct job *job, int condition, const double t[3])
{
    double point[3], value = 0;
    box_point(&job->cell.box, t, point);
    if (data_of(job, condition) != NULL)
        function_sample(data_of(job, condition), 1, point, JET_VALUE, &value);
    return value;
}

/* Also raises the scale to that of the data within each face. */
static pum_status find_owners(struct job *job, pum_error *error)
{
    const struct basis *basis = space_of(job)->basis;
    const struct mesh *mesh = basis->mesh;
    const int faces = 2 * mesh->dimension;
    PUM_TRY(PUM_ALLOCATE(job->owners, mesh->entity_count, error));
    for (int entity = 0; entity < mesh->entity_count; entity++)
        job->owners[entity] = NONE;
    for (int at = 0; at < faces * mesh->tree_count; at++) {
        int condition;
        PUM_TRY(basis_find_boundary(basis, at / faces, at % faces, &condition, error));
        if (condition == NONE || basis->boundary.conditions[condition].natural)
            continue;
        job->cell.box = box_face(&mesh->trees[at / faces], at % faces);
        job->scale = fmax(job->scale, fabs(data_at(job, condition, OFF_CENTER)));
        for (int other = 0; other < faces; other++) {
            if (other / 2 == at % faces / 2)
                continue;
            int *owner =
                &job->owners[mesh->nodes[at / faces]
                                 .entity[place_between(mesh->dimension, at % faces, other)]];
            *owner = *owner == NONE ? condition : int_min(*owner, condition);
        }
    }
    return PUM_OK;
}

/* The condition that fixes the place between two faces of the cell, if that lies on the same place
 * of its coarse cell; otherwise NONE. */
static int owner_between(const struct job *job, int one, int other)
{
    const struct mesh *mesh = space_of(job)->basis->mesh;
    const struct node *node = &mesh->nodes[job->cell.node];
    return node_is_on_tree_face(node, one) && node_is_on_tree_face(node, other)
               ? job->owners[mesh->nodes[node->tree]
                                 .entity[place_between(mesh->dimension, one, other)]]
               : NONE;
}

/* Whether a face's data tend to other values than its borders have. */
static bool jumps_at_border(const struct job *job, int number, int condition)
{
    bool jumps = false;
    for (int other = 0; other < 2 * space_of(job)->dimension; other++) {
        if (other / 2 == number / 2)
            continue;
        const int owner = owner_between(job, number, other);
        double t[3] = {OFF_CENTER[0], OFF_CENTER[1], OFF_CENTER[2]};
        t[number / 2] = number % 2;
        t[other / 2] = other % 2;
        const double border = data_at(job, owner != NONE ? owner : condition, t);
        t[other / 2] += other % 2 ? -NEGLIGIBLE : NEGLIGIBLE;
        jumps |= fabs(data_at(job, condition, t) - border) > LEAST_JUMP * job->scale;
    }
    return jumps;
}

/* Adds the integrals over a grid of the unit cube: of the squares of the miss's slopes along the
 * axes that the grid spans, and last, of the miss's own square. */
static pum_status add_norms(struct job *job, const struct grid *grid, int condition,
                            double norms[4], pum_error *error)
{
    const struct space *space = space_of(job);
    const struct reference *reference = space->basis->reference;
    const struct box *box = &job->cell.box;
    struct workspace *w = job->integrator->workspace;
    const int n = grid_size(grid);
    double *miss = memset(w->values, 0, JET_GRADIENT * (size_t)n * sizeof *miss), *row = w->source;
    PUM_TRY(sampler_move(&w->sampler, space, &job->cell, grid, JET_GRADIENT, FOR_FIELDS, error));
    sampler_field(&w->sampler, fields_on_cell(job->fields, 0, job->cell.index), WANT_GRADIENT,
                  w->field);
    if (data_of(job, condition) != NULL)
        function_sample(data_of(job, condition), n, w->sampler.points, JET_GRADIENT, miss);
    double *chart = w->diffusion, most = 0; /* that the miss may vary */
    grid_points(reference, grid, box->origin, box->size, chart);
    for (int i = 0; i < JET_GRADIENT * n; i++)
        miss[i] -= w->field[i];
    for (int d = 0; d < space->dimension; d++) {
        if (grid->extent[d] == 0)
            continue;
        for (int i = 0; i < n; i++) {
            double way[3] = {d == 0, d == 1, d == 2};
            if (box->map != NULL)
                memcpy(way, map_slopes(box->map, POINT_OF_BATCH(chart, n, i)).forward[d],
                       sizeof way);
            row[i] = 0;
            for (int e = 0; e < 3; e++)
                row[i] +=
                    way[e] != 0 ? box->size[d] * way[e] * miss[(ROW_GRADIENT + e) * n + i] : 0;
            /* Along a singular edge the formula has no gradient, though it may be met there. */
            row[i] = isfinite(row[i]) || fabs(miss[i]) > SAME * job->scale ? row[i] : 0;
        }
        const double slope = grid_dot(reference, grid, row, row);
        norms[d] += slope;
        most += slope * square(grid->extent[d] / PI);
    }
    for (int i = 0; i < n; i++)
        row[i] = 1;
    const double squared = grid_dot(reference, grid, miss, miss),
                 varying = squared - square(grid_dot(reference, grid, miss, row)) / grid->weight;
    norms[3] += squared;
    job->broken[job->cell.index] |=
        !(varying <= POINCARE_EXCESS * most + square(LEAST_JUMP * job->scale) * grid->weight);
    return PUM_OK;
}

/* An upper bound of the form on a node, in the coordinates of its unit cube: the stiffness along
 * each axis, and last, the mass. On a Robin face, |z|^2 is at most 2 |z|^2 + |dz/dn|^2 in the cube.
 */
static pum_status upper_form(const struct job *job, int node, double form[4], pum_error *error)
{
    const struct basis *basis = space_of(job)->basis;
    const struct box box = mesh_node_box(basis->mesh, node);
    const struct cell_range range = cell_range_of(job->integrator->coefficients, &box);
    form[3] = range.volume.high * real_max(range.reaction.high, 0);
    for (int d = 0; d < 3; d++)
        form[d] = range.volume.low > 0 ? range.diffusion.high * range.stretch[d].high : INFINITY;
    for (int number = 0; number < 2 * basis->mesh->dimension; number++) {
        int condition;
        PUM_TRY(basis_find_boundary(basis, node, number, &condition, error));
        if (condition == NONE || basis->boundary.conditions[condition].alpha == NULL)
            continue;
        const double alpha = real_max(
            cell_range_on_face(&range, &box, number, basis->boundary.conditions[condition].alpha)
                .high,
            0);
        form[number / 2] += alpha;
        form[3] += 2 * alpha;
    }
    return PUM_OK;
}

/* Adds the part for the workspace's rule, whose grids span the same axes. */
static pum_status add_part(struct job *job, int condition, int group, pum_error *error)
{
    const struct space *space = space_of(job);
    const struct node *node = &space->basis->mesh->nodes[job->cell.node];
    const struct rule *rule = &job->integrator->workspace->rule;
    const bool solid = space->dimension == 3;
    double norms[4] = {0}, form[4];
    for (int k = 0; k < rule->count; k++)
        PUM_TRY(add_norms(job, &rule->grids[k], condition, norms, error));
    PUM_TRY(upper_form(job, solid ? node->tree : job->cell.node, form, error));

    const double size = solid ? ldexp(1, -node->level) : 1,
                 measure = group < 3 ? size * size : size;
    struct lifted_part part = {job->cell.index, solid ? node->tree : job->cell.index, group,
                               form[3] * norms[3] * measure, 0};
    for (int d = 0; d < space->dimension; d++)
        if (rule->grids[0].extent[d] > 0)
            part.along += form[d] * norms[d] * measure / square(size);
        else
            part.across += form[d] * norms[3] * measure;
    job->broken[part.cell] |= !isfinite(part.along + part.across);
    PUM_TRY(PUM_RESERVE(job->parts, job->part_capacity, job->part_count + 1, error));
    job->parts[job->part_count] = part;
    job->part_count += isfinite(part.along + part.across);
    return PUM_OK;
}

static pum_status add_face(struct job *job, int number, pum_error *error)
{
    struct boundary_face face = {job->integrator, space_of(job), &job->cell, number, NULL, false};
    PUM_TRY(face_find_condition(&face, error));
    PUM_TRY(
        face_rule(&face, job->integrator->setup.accuracy.plain, job->integrator->workspace, error));
    const int condition = (int)(face.boundary - face.space->basis->boundary.conditions);
    job->broken[job->cell.index] |= jumps_at_border(job, number, condition);
    return add_part(job, condition, number / 2, error);
}

/* The lifting of a face covers its edges. So an edge between two Dirichlet faces is taken off once,
 * and one that lies on none of this cell's is added. */
static pum_status add_edge(struct job *job, int one, int other, pum_error *error)
{
    const int condition = owner_between(job, one, other), fixed = job->cell.sides.fixed;
    if (condition == NONE || (fixed >> one & 1) != (fixed >> other & 1))
        return PUM_OK;
    struct rule *rule = &job->integrator->workspace->rule;
    struct grid grid = grid_of_face(3, one, cell_highest_degree(&job->cell) + EDGE_POINTS);
    grid.n[other / 2] = 1;
    grid.origin[other / 2] = other % 2;
    grid.extent[other / 2] = 0;
    rule->count = 0;
    PUM_TRY(rule_add(rule, grid, error));
    return add_part(job, condition, 3 + (3 - one / 2 - other / 2), error);
}

/* The profile's square has the integral width / 3, and its slope's 1 / width. An edge has two. */
static double energy_of(const struct lifted_part *part, double width)
{
    return NORM_ALLOWANCE * (part->group < 3 ? part->along * width / 3 + part->across / width
                                             : part->along * square(width / 3) + part->across / 3);
}

/* The best for these parts, but so thin that opposite faces' layers do not meet. */
static double layer_width(const struct lifted_part *parts, int count)
{
    double along = TINY, across = TINY;
    for (int k = 0; k < count; k++) {
        along += parts[k].group < 3 ? parts[k].along : 0;
        across += parts[k].group < 3 ? parts[k].across : 0;
    }
    return real_min(sqrt(3 * across / along), 0.5);
}

/* The norms of a host's groups add up, and each part takes its share of that. */
static pum_status add_shares(const struct job *job, double *shares, pum_error *error)
{
    enum { GROUPS = 6 };
    const double common = layer_width(job->parts, job->part_count);
    PUM_SCRATCH(double, energies, job->part_count + GROUPS * (ptrdiff_t)space_of(job)->cell_count,
                error);
    double(*groups)[GROUPS] = (double(*)[GROUPS])(energies + job->part_count);
    for (int k = 0; k < job->part_count; k++) {
        const struct lifted_part *part = &job->parts[k];
        energies[k] =
            energy_of(part, space_of(job)->dimension == 3 ? common : layer_width(part, 1));
        groups[part->host][part->group] += energies[k];
    }
    for (int k = 0; k < job->part_count; k++) {
        const double *own = groups[job->parts[k].host];
        double norm = 0;
        for (int group = 0; group < GROUPS; group++)
            norm += sqrt(own[group]);
        if (energies[k] > 0)
            shares[job->parts[k].cell] += energies[k] * norm / sqrt(own[job->parts[k].group]);
    }
    return PUM_OK;
}

static void job_destroy(struct job *job)
{
    free(job->owners);
    free(job->parts);
}

pum_status lifting_bound(struct integrator *integrator, const struct fields *fields, double *shares,
                         bool *broken, pum_error *error)
{
    const struct space *space = fields->space;
    const int faces = 2 * space->dimension;
    if (space->dimension == 1 || !boundary_has_dirichlet_data(&space->basis->boundary))
        return PUM_OK;
    SCOPED_BY(job_destroy) struct job job = {integrator, fields, .scale = TINY};
    job.broken = broken;
    for (size_t at = 0; at < space->start[space->cell_count].local; at++)
        job.scale = real_max(job.scale, fabs(fields->coefficients[at]));
    PUM_TRY(find_owners(&job, error));
    for (int index = 0; index < space->cell_count; index++) {
        job.cell = space_cell(space, index);
        for (int one = 0; one < faces; one++) {
            if (job.cell.sides.fixed >> one & 1)
                PUM_TRY(add_face(&job, one, error));
            for (int other = 0; faces == 6 && other / 2 < one / 2; other++)
                PUM_TRY(add_edge(&job, one, other, error));
        }
    }
    return add_shares(&job, shares, error);
}
