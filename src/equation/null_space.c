#include "equation/null_space.h"

#include "assemble/face_rule.h"
#include "assemble/moments.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "base/union_find.h"
#include "space/field.h"

/* The data may miss their balance by this share of their size: if the quadrature cannot see all
 * their features, and if it can; or by that many times its accuracy. More would hide a mistake, and
 * less refuse sound data. By judgement. */
static const double ROUGH_IMBALANCE = 1e-4, FINE_IMBALANCE = 1e-6, ACCURACY_FACTOR = 30;

static int body_of_cell(const struct null_space *kernel, const struct space *space, int cell)
{
    return kernel->tree_body[space->basis->mesh->nodes[space->nodes[cell]].tree];
}

/* Numbers the bodies, all taken to be free. */
static pum_status join_bodies(struct null_space *kernel, const struct mesh *mesh, pum_error *error)
{
    int *parent = kernel->tree_body;
    PUM_SCRATCH(int, first, mesh->entity_count, error); /* a tree that has the entity, from 1 */
    for (int tree = 0; tree < mesh->tree_count; tree++) {
        parent[tree] = tree;
        for (int place = 0; place < place_count(mesh->dimension); place++) {
            int *other = &first[mesh->nodes[tree].entity[place]];
            *other = *other > 0 ? *other : tree + 1;
            union_join(parent, tree, *other - 1);
        }
    }

    for (int tree = 0; tree < mesh->tree_count; tree++) /* a parent comes before its child */
        parent[tree] = parent[tree] == tree ? kernel->count++ : parent[parent[tree]];
    return PUM_OK;
}

static void label_unknowns(struct null_space *kernel, const struct space *space)
{
    for (int cell = 0; cell < space->cell_count; cell++)
        for (size_t at = space->start[cell].unknown; at < space->start[cell + 1].unknown; at++)
            kernel->body[space->unknowns[at]] = body_of_cell(kernel, space, cell);
}

static pum_status add_up_balances(struct null_space *kernel, const struct space *space,
                                  pum_error *error)
{
    return team_reduce(space->basis->team, TEAM_SUM, 3 * (size_t)kernel->count,
                       &kernel->balances->volume, error);
}

/* A reaction or a Robin term holds a body unless the operator's image of 1 is lost in rounding.
 * Entries that are only rounding keep their signs, and cancel. */
static pum_status drop_held_bodies(struct null_space *kernel,
                                   const struct coefficients *coefficients,
                                   const struct space *space, const struct system *system,
                                   pum_error *error)
{
    bool may_hold = !function_is_zero(&coefficients->reaction);
    for (int k = 0; k < space->basis->boundary.count; k++)
        may_hold |= space->basis->boundary.conditions[k].alpha != NULL;
    double *one = kernel->masses + space->unknown_count, *image = kernel->masses;
    for (int i = 0; i < space->unknown_count; i++)
        one[i] = space->linear[i];
    sparse_multiply_general(&system->pattern, system->stiffness, system_transpose(system), one,
                            image);
    label_unknowns(kernel, space);
    for (int i = 0; i < space->unknown_count; i++) {
        struct balance *balance = &kernel->balances[kernel->body[i]];
        const double size = fabs(system->stiffness[pattern_diagonal(&system->pattern, i)]);
        balance->load +=
            may_hold * (fabs(image[i]) > SAME * size ? fabs(image[i]) : one[i] * image[i]);
        balance->size += one[i] * size;
        image[i] = 0;
    }
    for (int cell = 0; cell < space->cell_count; cell++)
        if (space->sides[cell].fixed != 0)
            kernel->balances[body_of_cell(kernel, space, cell)].load = INFINITY;
    PUM_TRY(add_up_balances(kernel, space, error));

    int kept = 0;
    /* For now, a pin has its body's new number. */
    for (int body = 0; body < kernel->count; body++) {
        const struct balance balance = kernel->balances[body];
        kernel->pins[body].unknown =
            fabs(balance.load) < ROUNDING_OF_FEW * balance.size ? kept++ : NONE;
        kernel->balances[body] = (struct balance){0};
    }
    for (int tree = 0; tree < space->basis->mesh->tree_count; tree++)
        kernel->tree_body[tree] = kernel->pins[kernel->tree_body[tree]].unknown;
    kernel->count = kept;
    label_unknowns(kernel, space);
    return PUM_OK;
}

struct weighing {
    struct integrator *integrator;
    const struct space *space;
    double *integrals; /* of each cell's shape functions */
    double *sizes;     /* of each cell's data */
};

static double integrate_size(const struct reference *reference, const struct grid *grid,
                             double *data, const double *weights)
{
    for (int i = 0; i < grid_size(grid); i++)
        data[i] = fabs(data[i]);
    return grid_dot(reference, grid, data, weights);
}

static pum_status weigh_cell(void *context, int thread, int index, pum_error *error)
{
    const struct weighing *weighing = context;
    const struct space *space = weighing->space;
    const struct cell cell = space_cell(space, index);
    INTEGRATOR_WORKSPACE(w, weighing->integrator, thread, error);
    const double volume = box_volume(&cell.box, space->dimension);
    const struct table_need need = {false, cell_highest_degree(&cell) + 1};
    PUM_TRY(buffer_reserve(&w->matrix, (size_t)cell.local_count, error));
    memset(w->matrix.data, 0, (size_t)cell.local_count * sizeof(double));
    PUM_TRY(integrator_rule(weighing->integrator, &cell, FOR_MATRICES, w, error));
    for (int k = 0; k < w->rule.count; k++) {
        const struct grid *grid = &w->rule.grids[k];
        PUM_TRY(sampler_move(&w->sampler, space, &cell, grid, JET_VALUE, need, error));
        PUM_TRY(source_evaluate(integrator_coefficients(weighing->integrator, &cell), w->sampler.n,
                                w->sampler.points, w->field, error));
        for (int i = 0; i < w->sampler.n; i++)
            w->source[i] = 1;
        sampler_weigh(&w->sampler, w->source);
        moments_add_source(w, &cell, volume * grid->weight, w->matrix.data);
        weighing->sizes[index] +=
            volume * integrate_size(space->basis->reference, grid, w->field, w->source);
    }
    moments_to_load(space, &cell, w->matrix.data, weighing->integrals + space->start[index].local,
                    w->sampler.work);
    for (int number = 0; number < 2 * space->dimension; number++) {
        struct boundary_face face = {weighing->integrator, space, &cell, number, NULL, false};
        if (!(cell.sides.natural >> number & 1))
            continue;
        PUM_TRY(face_find_condition(&face, error));
        PUM_TRY(face_rule(&face, weighing->integrator->setup.accuracy.enriched, w, error));
        for (int k = 0; k < w->rule.count; k++) {
            PUM_TRY(face_sample_data(&face, &w->rule.grids[k], JET_VALUE, need, w, error));
            weighing->sizes[index] +=
                integrate_size(space->basis->reference, &w->rule.grids[k], w->source, w->normals);
        }
    }
    return PUM_OK;
}

static pum_status weigh(struct null_space *kernel, struct integrator *integrator,
                        const struct space *space, const double *load, pum_error *error)
{
    PUM_SCRATCH(double, integrals, space->start[space->cell_count].local, error);
    PUM_SCRATCH(double, sizes, space->cell_count, error);
    PUM_TRY(parallel_for(integrator->budget, space->first_cell, space->end_cell, weigh_cell,
                         &(struct weighing){integrator, space, integrals, sizes}, error));
    for (int index = space->first_cell; index < space->end_cell; index++) {
        const struct cell cell = space_cell(space, index);
        fields_gather(&cell, integrals + space->start[index].local, kernel->masses);
        if (body_of_cell(kernel, space, index) != NONE)
            kernel->balances[body_of_cell(kernel, space, index)].size += sizes[index];
    }
    for (int i = 0; i < space->unknown_count; i++)
        if (kernel->body[i] != NONE && space->linear[i]) {
            kernel->balances[kernel->body[i]].volume += kernel->masses[i];
            kernel->balances[kernel->body[i]].load += load[i];
        }
    return add_up_balances(kernel, space, error);
}

/* Data that follow from an exact solution balance, unless it is not periodic; others must do so to
 * the accuracy of the quadrature. */
pum_status null_space_check(const struct null_space *kernel, const struct integrator *integrator,
                            double slack, pum_error *error)
{
    const struct coefficients *coefficients = integrator->coefficients;
    bool rough = integrator->quadrature == QUADRATURE_GAUSS;
    for (int k = 0; k < coefficients_materials(coefficients); k++)
        rough |= coefficients_in(coefficients, k)->source.caller != NULL;
    const double allowed = real_max(rough ? ROUGH_IMBALANCE : FINE_IMBALANCE,
                                    ACCURACY_FACTOR * integrator->setup.accuracy.plain) +
                           slack;
    for (int body = 0; body < kernel->count; body++) {
        const struct balance *balance = &kernel->balances[body];
        if (fabs(balance->load) > allowed * balance->size)
            return PUM_BAD_INPUT(
                error,
                "%s is incompatible: with no Dirichlet face, Robin term or "
                "reaction, the source and the boundary flux must add up to 0%s, and "
                "they give %.6g; subtract %.10g from the source",
                function_is_given(&coefficients->source) ? coefficients->source.name
                                                         : coefficients->exact.name,
                coefficients->convective ? " when weighed by the flow's steady density" : "",
                balance->load, balance->load / balance->volume);
    }
    return PUM_OK;
}

pum_status null_space_find(struct null_space *kernel, struct integrator *integrator,
                           const struct space *space, const struct system *system, pum_error *error)
{
    *kernel = (struct null_space){0};
    bool open = space->basis->mesh->wraps != NULL;
    for (int k = 0; k < space->basis->boundary.count; k++)
        open |= space->basis->boundary.conditions[k].natural;
    if (!open)
        return PUM_OK;
    PUM_TRY(PUM_ALLOCATE(kernel->tree_body, space->basis->mesh->tree_count, error));
    PUM_TRY(join_bodies(kernel, space->basis->mesh, error));
    PUM_TRY(PUM_ALLOCATE(kernel->body, space->unknown_count, error));
    PUM_TRY(PUM_ALLOCATE(kernel->masses, 2 * (size_t)space->unknown_count, error));
    PUM_TRY(PUM_ALLOCATE(kernel->balances, kernel->count, error));
    PUM_TRY(PUM_ALLOCATE(kernel->pins, kernel->count, error));
    PUM_TRY(drop_held_bodies(kernel, integrator->coefficients, space, system, error));
    return kernel->count > 0 ? weigh(kernel, integrator, space, system->load, error) : PUM_OK;
}

void null_space_destroy(struct null_space *kernel)
{
    free(kernel->body);
    free(kernel->tree_body);
    free(kernel->pins);
    free(kernel->masses);
    free(kernel->balances);
    *kernel = (struct null_space){0};
}

/* With a balanced load, a spring at one vertex stays slack. A cell's first unknown is a vertex's.
 */
void null_space_pin(struct null_space *kernel, const struct space *space, struct system *system)
{
    for (int cell = space->cell_count - 1; kernel->count > 0 && cell >= 0; cell--)
        if (body_of_cell(kernel, space, cell) != NONE)
            kernel->pins[body_of_cell(kernel, space, cell)].unknown =
                space_owns(space, cell) ? (int)space->unknowns[space->start[cell].unknown] : NONE;
    for (int body = 0; body < kernel->count; body++)
        if (kernel->pins[body].unknown != NONE) {
            struct pin *pin = &kernel->pins[body];
            pin->kept = system->stiffness[pattern_diagonal(&system->pattern, pin->unknown)];
            system->stiffness[pattern_diagonal(&system->pattern, pin->unknown)] *= 2;
        }
    for (int i = 0; kernel->count > 0 && i < space->unknown_count; i++)
        if (kernel->body[i] != NONE)
            system->load[i] -= kernel->balances[kernel->body[i]].load /
                               kernel->balances[kernel->body[i]].volume * kernel->masses[i];
}

void null_space_unpin(const struct null_space *kernel, struct system *system)
{
    for (int body = 0; body < kernel->count; body++)
        if (kernel->pins[body].unknown != NONE)
            system->stiffness[pattern_diagonal(&system->pattern, kernel->pins[body].unknown)] =
                kernel->pins[body].kept;
}

pum_status null_space_center(struct null_space *kernel, const struct space *space, double *x,
                             pum_error *error)
{
    if (kernel->count == 0)
        return PUM_OK;
    memset(kernel->balances, 0, (size_t)kernel->count * sizeof *kernel->balances);
    for (int i = 0; i < space->unknown_count; i++)
        if (kernel->body[i] != NONE) { /* `load` now gets the integral of u */
            kernel->balances[kernel->body[i]].volume += space->linear[i] * kernel->masses[i];
            kernel->balances[kernel->body[i]].load += x[i] * kernel->masses[i];
        }
    PUM_TRY(add_up_balances(kernel, space, error));
    for (int i = 0; i < space->unknown_count; i++)
        if (kernel->body[i] != NONE && space->linear[i])
            x[i] -=
                kernel->balances[kernel->body[i]].load / kernel->balances[kernel->body[i]].volume;
    return PUM_OK;
}

pum_status null_space_cells(const struct null_space *kernel, const struct space *space,
                            int **bodies, pum_error *error)
{
    *bodies = NULL;
    if (kernel->count == 0)
        return PUM_OK;
    PUM_TRY(PUM_ALLOCATE(*bodies, space->cell_count, error));
    for (int cell = 0; cell < space->cell_count; cell++)
        (*bodies)[cell] = body_of_cell(kernel, space, cell);
    return PUM_OK;
}
