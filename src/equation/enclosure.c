#include "equation/enclosure.h"

#include "bounds/lehmann.h"
#include "equation/separator.h"

/* A state beyond the wanted ones may fill one part in this many of its room. More leaves the wanted
 * ones a wider margin, and costs unknowns. By judgement. */
static const double SPARE_DIVISOR = 16;

/* Cells on which the states are cut off are split once that costs this share of the tolerance. By
 * judgement. */
static const double CUT_SHARE = 0.05;

struct job {
    struct discretisation *discretisation;
    struct solution *solution;
    struct skeleton skeleton;
    struct fields cut; /* the states, made zero where the potential is too high to integrate */
    struct loads loads;
    struct dual_bound bound;
    double *energy_errors;
};

static void job_destroy(struct job *job)
{
    skeleton_destroy(&job->skeleton);
    fields_destroy(&job->cut);
    loads_destroy(&job->loads);
    dual_bound_destroy(&job->bound);
    free(job->energy_errors);
}

/* Whether the quadrature may lower the potential on a cell, as at a repulsive core. */
static bool is_too_high(const struct job *job, int cell)
{
    const struct discretisation *discretisation = job->discretisation;
    return job->skeleton.cells[cell].range.reaction.high >
           discretisation->integrator.records[discretisation->space->nodes[cell]].ceiling;
}

/* Leaves `cut` empty if no cell calls for it. */
static pum_status cut_states(struct job *job, pum_error *error)
{
    const struct space *space = job->discretisation->space;
    const ptrdiff_t count = job->solution->count, n = space->unknown_count;
    SCOPED double *vectors = NULL;
    for (int index = 0; index < space->cell_count; index++) {
        if (!is_too_high(job, index))
            continue;
        if (vectors == NULL)
            PUM_TRY(PUM_DUPLICATE(vectors, job->solution->vectors, count * n, error));
        const struct cell cell = space_cell(space, index);
        for (ptrdiff_t k = 0; k < count * cell.unknown_count; k++)
            vectors[k % count * n + cell.unknowns[k / count]] = 0;
    }
    return vectors != NULL ? fields_create(&job->cut, space, (int)count, vectors, error) : PUM_OK;
}

/* In all of space, a wall of the box is a face like any other. The flux that crosses it ends in the
 * cell's mirror image, along which the form is that of a rod. */
static void open_walls(struct job *job, bool separated)
{
    const struct space *space = job->discretisation->space;
    const struct problem *problem = job->discretisation->problem;
    const int faces = problem->unbounded ? 2 * space->dimension : 0;
    for (int at = 0; at < faces * space->cell_count; at++) {
        struct cell cell = space_cell(space, at / faces);
        const int number = at % faces, axis = number / 2;
        if (!(cell.sides.fixed >> number & 1))
            continue;
        struct skeleton_face *face = &job->skeleton.cells[cell.index].faces[number];
        face->owner = false;
        if (!separated)
            continue;
        cell.box.origin[axis] += (number % 2 ? 1 : -1) * cell.box.size[axis];
        const struct cell_range range = cell_range_of(&problem->coefficients, &cell.box);
        const struct cube_form rod =
            cube_form_of(&range, space->dimension, job->solution->certificate.separator.form);
        face->conductance = cube_form_conductance(&rod, axis);
    }
}

/* What a state's flux through the walls of a chosen box costs beyond them. */
static double wall_cost(const struct job *job, int state)
{
    const struct space *space = job->discretisation->space;
    double cost = 0;
    for (int cell = 0; cell < space->cell_count; cell++) {
        const struct skeleton_cell *own = &job->skeleton.cells[cell];
        double least = INFINITY;
        for (int number = 0; number < 2 * space->dimension; number++)
            if (own->faces[number].conductance > 0)
                least = real_min(least, own->faces[number].conductance /
                                            cell_range_area(&own->range, number / 2).low);
        cost += load_rest_of(&job->loads, cell, state)->outflow / least;
    }
    return cost;
}

/* The tolerance over the squared residual that a state may keep; see bounds/lehmann.c. */
static double weight_of(const struct job *job, int state)
{
    const struct solution *solution = job->solution;
    const struct separator *separator = &solution->certificate.separator;
    const double *values = solution->eigenvalues,
                 tolerance = problem_tolerance(job->discretisation->problem),
                 above = real_max(values[state] - values[solution->wanted - 1], 0),
                 gap = real_max(separator->level - values[state], separator->form.mass / 2);
    return tolerance * (1 / (tolerance + above) + 1 / gap) * (tolerance + SPARE_DIVISOR * above) /
           (tolerance + above);
}

static pum_status guide_refinement(const struct job *job, pum_error *error)
{
    struct certificate *certificate = &job->solution->certificate;
    const struct dual_bound *bound = &job->bound;
    const ptrdiff_t cells = job->discretisation->space->cell_count, count = bound->count;
    PUM_TRY(PUM_ALLOCATE(certificate->shares, cells, error));
    double worst = 0;
    for (int state = 0; state < count; state++) {
        const double weight = weight_of(job, state);
        for (ptrdiff_t cell = 0; cell < cells; cell++)
            certificate->shares[cell] += weight * bound->shares[cell * count + state];
        worst = real_max(
            worst, weight * square(sqrt(bound->gram[state * (count + 1)]) + bound->rests[state]));
        certificate->wall = real_max(certificate->wall, weight * wall_cost(job, state) / 2);
    }
    for (int state = 0; state < job->solution->wanted; state++)
        certificate->floor = real_max(certificate->floor, 2 * job->energy_errors[state]);
    if (isfinite(certificate->width))
        worst = real_max(worst, certificate->width - certificate->floor);
    certificate->discretisation = real_max(worst - certificate->wall, 0);
    return PUM_OK;
}

static pum_status bound_from_below(struct job *job, const struct trial_functions *trial,
                                   pum_error *error)
{
    struct certificate *certificate = &job->solution->certificate;
    const struct separator *separator = &certificate->separator;
    open_walls(job, true);
    PUM_TRY(dual_bound_create(&job->bound, &job->skeleton, separator->form, &job->loads,
                              separator->count, job->discretisation->budget, error));
    const struct separated_residuals residuals = {separator->count, separator->level,
                                                  job->bound.gram, job->bound.rests};
    PUM_TRY(
        lehmann_lower_bounds(trial, &residuals, job->solution->wanted, certificate->lower, error));
    certificate->width = 0;
    for (int k = 0; k < job->solution->wanted; k++) {
        const double width = certificate->upper[k] - certificate->lower[k];
        certificate->width = real_max(certificate->width, isnan(width) ? INFINITY : width);
    }
    return guide_refinement(job, error);
}

/* While the cut alone costs more than a run's tolerance, nothing else is refined, and *pressing is
 * set.
 */
static pum_status split_cut_cells(const struct job *job, bool *pressing, pum_error *error)
{
    const struct problem *problem = job->discretisation->problem;
    struct certificate *certificate = &job->solution->certificate;
    const int cells = job->discretisation->space->cell_count;
    double cost = 0;
    for (int k = 0; job->cut.count > 0 && k < job->solution->wanted; k++) {
        const double rise = certificate->upper[k] - job->solution->eigenvalues[k];
        cost = real_max(cost, isnan(rise) ? INFINITY : rise - job->energy_errors[k]);
    }
    for (int cell = 0; cost > CUT_SHARE * problem_tolerance(problem) && cell < cells; cell++)
        certificate->splits[cell] |= is_too_high(job, cell);
    *pressing = problem->stop.tolerance > 0 && cost > problem->stop.tolerance;
    if (!*pressing)
        return PUM_OK;
    certificate->discretisation = cost;
    return PUM_ALLOCATE(certificate->shares, cells, error);
}

pum_status enclosure_certify(struct discretisation *discretisation, struct solution *solution,
                             double estimate, pum_error *error)
{
    struct integrator *integrator = &discretisation->integrator;
    struct certificate *certificate = &solution->certificate;
    SCOPED_BY(job_destroy) struct job job = {.discretisation = discretisation, solution};
    struct doubts doubts = {0};
    PUM_TRY(skeleton_create(&job.skeleton, integrator->coefficients, discretisation->space, error));
    PUM_TRY(doubts_of_cells(&doubts, certificate, &job.skeleton, integrator, error));
    PUM_TRY(doubts_review(&doubts, certificate, discretisation->space, error));
    if (doubts.count > 0)
        return PUM_OK;
    PUM_TRY(cut_states(&job, error));
    open_walls(&job, false);
    PUM_TRY(loads_create(&job.loads, &job.skeleton, integrator,
                         job.cut.count > 0 ? &job.cut : &solution->fields, solution->eigenvalues,
                         error));

    /* Polynomials alone are integrated exactly. */
    const double accuracy = QUADRATURE_ALLOWANCE * integrator->setup.accuracy.plain;
    const bool enriched = discretisation->basis.component_count > 1,
               exact = !enriched && integrator->setup.integrand_count == 0 &&
                       integrator->coefficients->nucleus_count == 0 &&
                       !discretisation->problem->open;
    PUM_TRY(PUM_ALLOCATE(job.energy_errors, solution->count, error));
    for (int k = 0; k < solution->count; k++)
        job.energy_errors[k] = ((exact ? 0 : accuracy) + ROUNDING_OF_TENS) * job.loads.size[k] +
                               solution->progress.rounding - solution->shift.uncertainty;
    const struct trial_functions trial = {
        solution->count,   solution->eigenvalues, job.loads.energy,
        job.loads.overlap, job.energy_errors,     (enriched ? accuracy : 0) + ROUNDING_OF_TENS};
    ritz_upper_bounds(&trial, solution->wanted, certificate->upper);
    bool pressing = false;
    PUM_TRY(split_cut_cells(&job, &pressing, error));
    if (pressing)
        return PUM_OK;

    if (certificate->separator.count == 0)
        PUM_TRY(separator_find(discretisation, solution, job.loads.barrier, estimate, error));
    const int separated = certificate->separator.count;
    return separated > 0 && separated <= solution->count ? bound_from_below(&job, &trial, error)
                                                         : PUM_OK;
}
