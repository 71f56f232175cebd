#include "solve/floating.h"

#include "assemble/moments.h"
#include "assemble/natural.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "space/field.h"

static int root_of(int *parent, int i)
{
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

/* A cell's first unknown is a polynomial's, and the others of its body are joined to it. */
static int body_of_cell(const struct floating *floating, const struct cell *cell)
{
    return cell->unknown_count > 0 ? floating->body[cell->unknowns[0]] : NONE;
}

static void join_bodies(struct floating *floating, const struct space *space)
{
    static const double ones[8] = {1, 1, 1, 1, 1, 1, 1, 1};
    int *parent = floating->body;
    for (int i = 0; i < space->unknown_count; i++)
        parent[i] = i;
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        fields_set_linear(space, index, 0, ones, floating->one);
        for (int k = 1; k < cell.unknown_count;
             k++) { /* the least of a body, a vertex's, is its root */
            const int a = root_of(parent, (int)cell.unknowns[0]),
                      b = root_of(parent, (int)cell.unknowns[k]);
            parent[int_max(a, b)] = int_min(a, b);
        }
    }
    for (int i = 0; i < space->unknown_count; i++)
        parent[i] = root_of(parent, i);
}

/* A reaction or a Robin term holds a body unless the energy of 1 is lost in rounding. */
static void drop_held_bodies(struct floating *floating, const struct coefficients *coefficients,
                             const struct space *space, const struct system *system)
{
    bool may_hold = !function_is_zero(&coefficients->reaction);
    for (int k = 0; k < space->basis->boundary_count; k++)
        may_hold |= space->basis->boundaries[k].alpha != NULL;
    double *image = floating->masses;
    sparse_multiply(&system->pattern, system->stiffness, floating->one, image);
    for (int i = 0; i < space->unknown_count; i++) {
        struct balance *balance = &floating->balances[floating->body[i]];
        balance->load += may_hold * floating->one[i] * image[i];
        balance->size +=
            floating->one[i] * fabs(system->stiffness[pattern_diagonal(&system->pattern, i)]);
    }
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        if (cell.sides.fixed != 0 && cell.unknown_count > 0)
            floating->balances[body_of_cell(floating, &cell)].load = INFINITY;
    }
    for (int i = space->unknown_count - 1; i >= 0; i--) {
        const struct balance balance = floating->balances[floating->body[i]];
        floating->body[i] = fabs(balance.load) < 1e-15 * balance.size ? floating->body[i] : NONE;
        floating->count += floating->body[i] == i;
        floating->balances[i] = (struct balance){0};
        image[i] = 0;
    }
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
    struct workspace *w = &weighing->integrator->workspaces[thread];
    const double volume = box_volume(&cell.box, space->dimension);
    const struct table_need need = {false, cell_highest_degree(&cell) + 1};
    PUM_TRY(buffer_reserve(&w->matrix, (size_t)cell.local_count, error));
    memset(w->matrix.data, 0, (size_t)cell.local_count * sizeof(double));
    PUM_TRY(integrator_rule(weighing->integrator, &cell, FOR_MATRICES, w, error));
    for (int k = 0; k < w->rule.count; k++) {
        const struct grid *grid = &w->rule.grids[k];
        PUM_TRY(sampler_move(&w->sampler, space, &cell, grid, JET_VALUE, need, error));
        PUM_TRY(source_evaluate(weighing->integrator->coefficients, w->sampler.n, w->sampler.points,
                                w->field, error));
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
        struct natural_face face = {weighing->integrator, space, &cell, number, NULL};
        const struct grid grid = grid_of_face(space->dimension, number, MAX_DEGREE);
        if (!(cell.sides.natural >> number & 1))
            continue;
        PUM_TRY(natural_find(&face, error));
        PUM_TRY(natural_sample(&face, &grid, JET_VALUE, need, w, error));
        weighing->sizes[index] +=
            integrate_size(space->basis->reference, &grid, w->source, w->normals);
    }
    return PUM_OK;
}

static pum_status weigh(struct floating *floating, struct weighing *weighing, const double *load,
                        pum_error *error)
{
    const struct space *space = weighing->space;
    PUM_TRY(PUM_ALLOCATE(weighing->integrals, space->start[space->cell_count].local, error));
    PUM_TRY(PUM_ALLOCATE(weighing->sizes, space->cell_count, error));
    PUM_TRY(parallel_for(weighing->integrator->budget, 0, space->cell_count, weigh_cell, weighing,
                         error));
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        fields_gather(&cell, weighing->integrals + space->start[index].local, floating->masses);
        if (body_of_cell(floating, &cell) != NONE)
            floating->balances[body_of_cell(floating, &cell)].size += weighing->sizes[index];
    }
    for (int i = 0; i < space->unknown_count; i++)
        if (floating->body[i] != NONE) {
            floating->balances[floating->body[i]].volume += floating->one[i] * floating->masses[i];
            floating->balances[floating->body[i]].load += floating->one[i] * load[i];
        }
    return PUM_OK;
}

/* Data that follow from an exact solution balance, unless it is not periodic; others must do so to
 * the accuracy of the quadrature. */
static pum_status check_balances(const struct floating *floating,
                                 const struct integrator *integrator, int size, pum_error *error)
{
    const struct coefficients *coefficients = integrator->coefficients;
    const bool rough =
        integrator->quadrature == QUADRATURE_GAUSS || coefficients->source.caller != NULL;
    const double allowed = real_max(rough ? 1e-4 : 1e-6, 30 * integrator->survey.accuracy.plain);
    for (int i = 0; i < size; i++) {
        const struct balance *balance = &floating->balances[i];
        if (floating->body[i] == i && fabs(balance->load) > allowed * balance->size)
            return PUM_BAD_INPUT(error,
                                 "%s is incompatible: with no Dirichlet face, Robin term or "
                                 "reaction, the source and the boundary flux must add up to 0, and "
                                 "they give %.6g; subtract %.10g from the source",
                                 function_is_given(&coefficients->source)
                                     ? coefficients->source.name
                                     : coefficients->exact.name,
                                 balance->load, balance->load / balance->volume);
    }
    return PUM_OK;
}

pum_status floating_find(struct floating *floating, struct integrator *integrator,
                         const struct space *space, const struct system *system, pum_error *error)
{
    *floating = (struct floating){0};
    bool open = space->basis->mesh->wraps != NULL;
    for (int k = 0; k < space->basis->boundary_count; k++)
        open |= space->basis->boundaries[k].natural;
    if (!open)
        return PUM_OK;
    PUM_TRY(PUM_ALLOCATE(floating->body, space->unknown_count, error));
    PUM_TRY(PUM_ALLOCATE(floating->one, space->unknown_count, error));
    PUM_TRY(PUM_ALLOCATE(floating->masses, space->unknown_count, error));
    PUM_TRY(PUM_ALLOCATE(floating->balances, space->unknown_count, error));
    join_bodies(floating, space);
    drop_held_bodies(floating, integrator->coefficients, space, system);
    if (floating->count == 0)
        return PUM_OK;
    struct weighing weighing = {.integrator = integrator, .space = space};
    const pum_status status = weigh(floating, &weighing, system->load, error);
    free(weighing.integrals);
    free(weighing.sizes);
    PUM_TRY(status);
    return check_balances(floating, integrator, space->unknown_count, error);
}

void floating_destroy(struct floating *floating)
{
    free(floating->body);
    free(floating->one);
    free(floating->masses);
    free(floating->balances);
    *floating = (struct floating){0};
}

/* With a balanced load, a spring at one vertex stays slack. */
void floating_pin(struct floating *floating, const struct space *space, struct system *system)
{
    for (int i = 0; floating->count > 0 && i < space->unknown_count; i++) {
        if (floating->body[i] == NONE)
            continue;
        struct balance *balance = &floating->balances[floating->body[i]];
        system->load[i] -= balance->load / balance->volume * floating->masses[i];
        if (floating->body[i] == i) {
            balance->kept = system->stiffness[pattern_diagonal(&system->pattern, i)];
            system->stiffness[pattern_diagonal(&system->pattern, i)] *= 2;
        }
    }
}

void floating_release(struct floating *floating, const struct space *space, struct system *system,
                      double *x)
{
    for (int i = 0; floating->count > 0 && i < space->unknown_count; i++) {
        if (floating->body[i] == i) { /* the first of its body; `load` now gets the integral of u */
            system->stiffness[pattern_diagonal(&system->pattern, i)] = floating->balances[i].kept;
            floating->balances[i].load = 0;
        }
        if (floating->body[i] != NONE)
            floating->balances[floating->body[i]].load += floating->masses[i] * x[i];
    }
    for (int i = 0; floating->count > 0 && i < space->unknown_count; i++)
        if (floating->body[i] != NONE)
            x[i] -= floating->one[i] * floating->balances[floating->body[i]].load /
                    floating->balances[floating->body[i]].volume;
}

pum_status floating_cells(const struct floating *floating, const struct space *space, int **bodies,
                          pum_error *error)
{
    *bodies = NULL;
    if (floating->count == 0)
        return PUM_OK;
    PUM_TRY(PUM_ALLOCATE(*bodies, space->cell_count + space->unknown_count, error));
    int *first_cell = *bodies + space->cell_count; /* of each body, from 1 */
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        const int body = body_of_cell(floating, &cell);
        if (body != NONE && first_cell[body] == 0)
            first_cell[body] = index + 1;
        (*bodies)[index] = body != NONE ? first_cell[body] - 1 : NONE;
    }
    return PUM_OK;
}
