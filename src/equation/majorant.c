#include "equation/majorant.h"

#include "flux/lifting.h"

/* A derived source is singular at a point if it grows by this factor between these two shares of
 * the way to the middle of a cell. By judgement. */
static const double SINGULAR_GROWTH = 3, FAR_SHARE = 1e-3, NEAR_SHARE = 1e-7;

/* The form must keep this share of itself, after a negative reaction is paid for. Less would give
 * bounds too wide to be of use. By judgement. */
static const double LEAST_SHARE = 0.01;

/* The size of the source, beyond its rounding, at that share of the way into a piece. */
static double source_within(const struct coefficients *coefficients, const struct cell *cell,
                            const struct piece *piece, double share)
{
    double t[3], point[3], value;
    for (int d = 0; d < 3; d++)
        t[d] = piece->origin[d] + share * OFF_CENTER[d] * piece->extent[d];
    box_point(&cell->box, t, point);
    pum_error ignored;
    if (source_evaluate(coefficients, 1, point, &value, &ignored) != PUM_OK)
        return INFINITY;
    const double length = share * fabs(piece->extent[0]) * box_diameter(&cell->box);
    return real_max(fabs(value) - source_rounding(coefficients, point, length), 0);
}

/* A derived source has no range. It counts as singular where it is not zero and the quadrature is
 * graded, or where it grows towards a point at which the quadrature expects that. */
static bool derived_source_is_singular(const struct integrator *integrator, const struct cell *cell)
{
    const struct coefficients *coefficients = integrator_coefficients(integrator, cell);
    const struct record *record = &integrator->records[cell->node];
    bool singular = false;
    for (const struct piece *piece = record->pieces; piece < record->pieces + record->piece_count;
         piece++) {
        if ((piece->graded == 0 && !piece->apex) ||
            source_within(coefficients, cell, piece, 1) == 0)
            continue;
        singular |= (piece->graded != 0 && !piece->apex) ||
                    source_within(coefficients, cell, piece, NEAR_SHARE) >
                        SINGULAR_GROWTH * source_within(coefficients, cell, piece, FAR_SHARE);
    }
    return singular;
}

/* The residual must have a square that can be integrated. */
static void doubt_the_data(struct doubts *doubts, struct certificate *certificate,
                           const struct skeleton *skeleton, const struct integrator *integrator)
{
    for (int index = 0; index < skeleton->primal->cell_count; index++) {
        const struct cell cell = space_cell(skeleton->primal, index);
        const struct coefficients *own = integrator_coefficients(integrator, &cell);
        if (function_is_given(&own->source) ? !function_is_bounded(&own->source, &cell.box)
                                            : derived_source_is_singular(integrator, &cell))
            doubts_add(doubts, certificate, index, "the source cannot be shown to be bounded");
        else if (!function_is_bounded(&own->reaction, &cell.box))
            doubts_add(doubts, certificate, index, "the reaction cannot be shown to be bounded");
    }
}

/* Sets the conductances of the Robin faces. */
static pum_status read_walls(struct skeleton *skeleton, struct doubts *doubts,
                             struct certificate *certificate, pum_error *error)
{
    const struct space *space = skeleton->primal;
    const int faces = 2 * space->dimension;
    for (int at = 0; at < faces * space->cell_count; at++) {
        const struct cell cell = space_cell(space, at / faces);
        struct skeleton_cell *own = &skeleton->cells[cell.index];
        int found = NONE;
        if (cell.sides.natural >> at % faces & 1)
            PUM_TRY(basis_find_boundary(space->basis, cell.node, at % faces, &found, error));
        if (found == NONE)
            continue;
        const struct boundary *condition = &space->basis->boundary.conditions[found];
        const struct box face = box_face(&cell.box, at % faces);
        if (condition->value != NULL && !condition->derived &&
            !function_is_bounded(condition->value, &face))
            doubts_add(doubts, certificate, cell.index,
                       "the flux data cannot be shown to be bounded");
        if (condition->alpha == NULL)
            continue;
        own->faces[at % faces].conductance =
            cell_range_on_face(&own->range, &cell.box, at % faces, condition->alpha).low;
        if (!(own->faces[at % faces].conductance >= 0))
            return PUM_FAIL(error, PUM_ERROR_LIMIT, "%s cannot be shown not to be negative",
                            condition->alpha->name);
    }
    return PUM_OK;
}

/* Between Dirichlet walls, Friedrichs's inequality on the box around the domain pays for a negative
 * reaction. Gives the share of the form that is left. */
static pum_status pay_for_reaction(const struct problem *problem, const struct skeleton *skeleton,
                                   double *share, pum_error *error)
{
    double reaction = 0, diffusion = INFINITY, lowest = 0;
    for (int cell = 0; cell < skeleton->primal->cell_count; cell++) {
        reaction = real_min(reaction, skeleton->cells[cell].range.reaction.low);
        diffusion = real_min(diffusion, skeleton->cells[cell].range.diffusion.low);
    }
    for (int d = 0; !problem->open && d < problem->domain.dimension; d++)
        lowest += square(PI / (problem->domain.box.high[d] - problem->domain.box.low[d]));
    *share = reaction < 0 ? 1 + reaction / (diffusion * lowest) : 1;
    if (*share >= LEAST_SHARE)
        return PUM_OK;
    return PUM_FAIL(error, PUM_ERROR_LIMIT,
                    "%s may be so negative that the energy cannot be shown to be positive",
                    problem->coefficients.reaction.name);
}

double majorant_of_shares(int count, const double *shares, double allowance)
{
    struct interval sum = interval_of(0);
    for (int cell = 0; cell < count; cell++)
        sum = interval_add(sum, interval_of(shares[cell]));
    return interval_add(interval_power(sum, 0.5), interval_of(allowance)).high;
}

/* The tolerance is relative to the true solution's norm, which is at least the discrete one's less
 * the error. */
static void conclude(const struct discretisation *discretisation, struct solution *solution)
{
    const struct quadrature_setup *setup = &discretisation->integrator.setup;
    struct certificate *certificate = &solution->certificate;
    const double norm = sqrt(solution->energy),
                 accuracy = setup->integrand_count > 0 || discretisation->basis.component_count > 1
                                ? setup->accuracy.plain
                                : 0,
                 allowance =
                     QUADRATURE_ALLOWANCE * accuracy * norm + sqrt(solution->progress.rounding);
    const double bound =
        majorant_of_shares(discretisation->mesh.cell_count, certificate->shares, allowance);
    certificate->error = isfinite(bound) ? bound : NAN;
    certificate->width = bound == 0 ? 0 : (bound < norm ? bound / (norm - bound) : INFINITY);
    certificate->floor = square(allowance);
    certificate->discretisation = square(bound) - certificate->floor;
}

pum_status majorant_certify(struct discretisation *discretisation, struct solution *solution,
                            double estimate, pum_error *error)
{
    (void)estimate;
    const struct space *space = discretisation->space;
    struct integrator *integrator = &discretisation->integrator;
    struct certificate *certificate = &solution->certificate;
    struct doubts doubts = {0};
    SCOPED_BY(skeleton_destroy) struct skeleton skeleton = {0};
    PUM_TRY(skeleton_create(&skeleton, integrator->coefficients, space, error));
    PUM_TRY(doubts_of_cells(&doubts, certificate, &skeleton, integrator, error));
    doubt_the_data(&doubts, certificate, &skeleton, integrator);
    if (doubts.count == 0)
        PUM_TRY(read_walls(&skeleton, &doubts, certificate, error));
    if (doubts.count > 0)
        return doubts_review(&doubts, certificate, space, error);

    struct positive_form form = {0};
    SCOPED_BY(loads_destroy) struct loads loads = {0};
    SCOPED_BY(dual_bound_destroy) struct dual_bound bound = {0};
    PUM_TRY(pay_for_reaction(discretisation->problem, &skeleton, &form.share, error));
    PUM_TRY(loads_create(&loads, &skeleton, integrator, &solution->fields, NULL, error));
    PUM_TRY(dual_bound_create(&bound, &skeleton, form, &loads, 1, discretisation->budget, error));
    PUM_SCRATCH(bool, broken, space->cell_count, error);
    PUM_TRY(lifting_bound(integrator, &solution->fields, bound.shares, broken, error));
    for (int cell = 0; cell < space->cell_count; cell++)
        if (broken[cell])
            doubts_add(&doubts, certificate, cell, "the Dirichlet data seem to jump");
        else if (bound.adrift[cell] && (solution->bodies == NULL || solution->bodies[cell] == NONE))
            doubts_add(&doubts, certificate, cell,
                       "neither the reaction nor 'alpha' can be shown to be positive");
    if (doubts.count == 0) {
        certificate->shares = bound.shares;
        bound.shares = NULL;
        conclude(discretisation, solution);
    }
    return doubts_review(&doubts, certificate, space, error);
}
