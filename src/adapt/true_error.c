#include "adapt/true_error.h"

#include "algebra/sparse.h"
#include "base/parallel.h"
#include "space/distribution.h"

#include <math.h>

/* Integrals over a cell, with e = field - scale * exact - offset. */
enum { ERROR_SQUARED, ERROR_ENERGY, EXACT_SQUARED, OVERLAP, ERROR, VOLUME, SUM_COUNT };

struct comparison {
    struct integrator *integrator;
    const struct fields *fields;
    double scale;
    double (*sums)[SUM_COUNT];
    const int *bodies;
    double (*offsets)[2]; /* of each body of the null space: the integral of e, and its volume */
};

/* The integrand of the energy of the jet in the workspace's `field`, at the sampler's points. */
static pum_status energy_density(const struct integrator *integrator, struct workspace *w,
                                 double *density, pum_error *error)
{
    const struct coefficients *coefficients = integrator_coefficients(integrator, w->sampler.cell);
    const int n = w->sampler.n;
    const double *e = w->field, *points = w->sampler.points;
    PUM_TRY(diffusion_evaluate(coefficients, n, points, JET_VALUE, w->diffusion, w->shapes, error));
    for (int i = 0; i < n; i++) {
        const double *slope = POINT_OF_BATCH(e + n, n, i);
        density[i] =
            w->diffusion[i] * (w->shapes != NULL ? tensor_form(w->shapes + i, n, slope, slope)
                                                 : point_dot(slope, slope));
    }
    if (coefficients->eigenproblem)
        return PUM_OK;
    PUM_TRY(reaction_evaluate(coefficients, n, points, w->reaction, error));
    for (int i = 0; i < n; i++)
        density[i] += (integrator->general ? fabs(w->reaction[i]) : w->reaction[i]) * square(e[i]);
    return PUM_OK;
}

/* The mean over the cell of w u v, from the sampler's grid. */
static double weighted_dot(struct workspace *w, const struct reference *reference, const double *u,
                           const double *v)
{
    for (int i = 0; w->weight != NULL && i < w->sampler.n; i++)
        w->source[i] = w->weight[i] * u[i];
    return sampler_dot(&w->sampler, reference, w->sampler.grid, w->weight != NULL ? w->source : u,
                       v);
}

static pum_status compare_cell(void *context, int thread, int index, pum_error *error)
{
    const struct comparison *comparison = context;
    const struct space *space = comparison->fields->space;
    const struct reference *reference = space->basis->reference;
    INTEGRATOR_WORKSPACE(w, comparison->integrator, thread, error);
    const struct cell cell = space_cell(space, index);
    const struct coefficients *coefficients =
        integrator_coefficients(comparison->integrator, &cell);
    const double volume = box_volume(&cell.box, space->dimension);
    double *sums = comparison->sums[index], *e = w->field, *exact = w->values;
    memset(sums, 0, sizeof comparison->sums[index]);
    PUM_TRY(integrator_rule(comparison->integrator, &cell, FOR_TRUE_ERROR, w, error));
    for (int k = 0; k < w->rule.count; k++) {
        const struct grid *grid = &w->rule.grids[k];
        const int n = grid_size(grid);
        const double *points = w->sampler.points;
        PUM_TRY(sampler_move(&w->sampler, space, &cell, grid, JET_GRADIENT, FOR_FIELDS, error));
        PUM_TRY(workspace_make_room(w, coefficients, error));
        if (w->weight != NULL)
            PUM_TRY(
                function_evaluate(&coefficients->weight, n, points, JET_VALUE, w->weight, error));
        if (comparison->scale != 0)
            PUM_TRY(function_evaluate(&coefficients->exact, n, points, JET_GRADIENT, exact, error));
        else
            memset(exact, 0, JET_GRADIENT * (size_t)n * sizeof *exact);
        sampler_field(&w->sampler, fields_on_cell(comparison->fields, 0, index), WANT_GRADIENT, e);
        sums[EXACT_SQUARED] += volume * weighted_dot(w, reference, exact, exact);
        sums[OVERLAP] += volume * weighted_dot(w, reference, exact, e);
        for (int i = 0; i < JET_GRADIENT * n; i++)
            e[i] -= comparison->scale * exact[i];
        double *one = exact, *density = exact + n;
        for (int i = 0; i < n; i++)
            one[i] = 1;
        if (comparison->bodies != NULL && comparison->bodies[index] != NONE) {
            const double *own = comparison->offsets[comparison->bodies[index]];
            vector_add(n, own[1] > 0 ? -own[0] / own[1] : 0, one, e);
            sums[ERROR] += volume * weighted_dot(w, reference, e, one);
            sums[VOLUME] += volume * weighted_dot(w, reference, one, one);
        }
        sums[ERROR_SQUARED] += volume * weighted_dot(w, reference, e, e);
        PUM_TRY(energy_density(comparison->integrator, w, density, error));
        sums[ERROR_ENERGY] += volume * sampler_dot(&w->sampler, reference, grid, density, one);
    }
    return PUM_OK;
}

static pum_status add_up(struct comparison *comparison, double totals[SUM_COUNT], pum_error *error)
{
    const struct space *space = comparison->fields->space;
    PUM_TRY(parallel_for(comparison->integrator->budget, space->first_cell, space->end_cell,
                         compare_cell, comparison, error));
    for (int k = 0; k < SUM_COUNT; k++) {
        totals[k] = 0;
        for (int cell = space->first_cell; cell < space->end_cell; cell++)
            totals[k] += comparison->sums[cell][k];
    }
    return team_reduce(space->basis->team, TEAM_SUM, SUM_COUNT, totals, error);
}

pum_status true_error_measure(struct true_error *result, struct integrator *integrator,
                              const struct fields *fields, const int *bodies, pum_error *error)
{
    PUM_SCRATCH(double[SUM_COUNT], sums, fields->space->cell_count, error);
    PUM_SCRATCH(double[2], offsets, bodies != NULL ? fields->space->cell_count : 0, error);
    struct comparison comparison = {integrator, fields, 1, sums, bodies, offsets};
    const struct coefficients *coefficients = integrator->coefficients;
    double totals[SUM_COUNT];
    PUM_TRY(add_up(&comparison, totals, error));
    if (coefficients->eigenproblem) {
        if (totals[EXACT_SQUARED] == 0)
            return PUM_BAD_INPUT(error, "%s is zero everywhere, so it is no eigenfunction",
                                 coefficients->exact.name);
        comparison.scale = copysign(1 / sqrt(totals[EXACT_SQUARED]), totals[OVERLAP]);
        PUM_TRY(add_up(&comparison, totals, error));
    }
    if (bodies != NULL) {
        const struct space *space = fields->space;
        PUM_TRY(distribution_complete(space, sizeof *sums, sums, error));
        for (int cell = 0; cell < space->cell_count; cell++)
            for (int k = 0; k < 2 && bodies[cell] != NONE; k++)
                offsets[bodies[cell]][k] += sums[cell][ERROR + k];
        PUM_TRY(add_up(&comparison, totals, error));
    }
    *result = (struct true_error){fabs(comparison.scale) * sqrt(totals[EXACT_SQUARED]),
                                  sqrt(totals[ERROR_SQUARED]), sqrt(fabs(totals[ERROR_ENERGY]))};
    return PUM_OK;
}

pum_status field_energy(struct integrator *integrator, const struct fields *fields, double *energy,
                        pum_error *error)
{
    PUM_SCRATCH(double[SUM_COUNT], sums, fields->space->cell_count, error);
    double totals[SUM_COUNT];
    PUM_TRY(add_up(&(struct comparison){integrator, fields, 0, sums, NULL, NULL}, totals, error));
    *energy = totals[ERROR_ENERGY];
    return PUM_OK;
}
