#include "solve/completeness.h"

#include "bounds/exterior.h"
#include "solve/scout.h"
#include "solve/start.h"
#include "space/point.h"

/* A pursuit follows as many more states as lack, but no more than it has and a few. So this many
 * pursuits end at about a thousand. */
enum { MOST_PURSUITS = 7, FEW_STATES = 6 };

/* The blocks that a first count may add before more states are followed instead: by dimension,
 * about a fifth of a second's worth; and for each unknown, so that it costs about as much as a
 * cycle. Each pursuit doubles them. */
static const double SPARE_BLOCKS[3] = {40000, 20000, 6000}, BLOCKS_AN_UNKNOWN = 2;

/* A cell under a lacking state is split until it spans no more than this many radians of it, and
 * then gains that many degrees in each pursuit, or is split if it cannot. While it is only the
 * bound that may be at fault, the first few pursuits leave it at that. */
static const double WIDEST_PHASE = 3;
enum { MORE_DEGREES = 2, CHEAP_PURSUITS = 2 };

/* The first pursuit looks at the blocks with this share of the heaviest one's weight; each later
 * one goes that much farther into the tails. */
static const double TAIL_SHARE = 1e-3;

static const char WAY_OUT[] =
    "to accept the eigenvalues without that check, set 'count = no' in [method]";

struct checking {
    struct run *run;
    struct locator locator;
    double level;
};

/* Outside the mesh the states are zero. Each rank gives those on its own cells. */
static pum_status sample_states(const void *context, int count, const double (*points)[3],
                                double *values, pum_error *error)
{
    const struct checking *checking = context;
    const struct run *run = checking->run;
    const size_t states = (size_t)run->fields.count;
    memset(values, 0, (size_t)count * states * sizeof *values);
    for (int k = 0; k < count; k++) {
        double t[3];
        const int index = locator_find(&checking->locator, points[k], t);
        if (index != NONE && space_owns(run->space, index))
            PUM_TRY(point_values(&run->fields, index, t, values + (size_t)k * states, error));
    }
    return team_reduce(run->budget.team, TEAM_SUM, (size_t)count * states, values, error);
}

/* A limit of the count's own is kept for the stopping rule. */
static pum_status count_on(const struct checking *checking, const struct mesh *mesh,
                           const struct bounds *box, pum_error *error)
{
    struct run *run = checking->run;
    struct completeness *own = &run->completeness;
    const struct counted_operator counted = {&run->problem->coefficients, mesh,
                                             run->problem->box_fixed ? &run->basis.boundary : NULL,
                                             checking->level, point_distance(box->low, box->high)};
    const struct known_states known = {run->state.count, run->state.eigenvalues, sample_states,
                                       checking};
    const pum_status status = count_states(
        &own->count, &counted, &known,
        ldexp(SPARE_BLOCKS[mesh->dimension - 1] + BLOCKS_AN_UNKNOWN * run->space->whole_count,
              own->pursuits),
        &run->budget, error);
    if (status == PUM_ERROR_LIMIT) {
        error_format(
            &own->obstacle,
            "the estimate meets the tolerance, but the states cannot be counted, since %.900s; %s",
            error->message, WAY_OUT);
        own->verdict = STATES_UNCOUNTED;
        *error = own->obstacle;
        return run->budget.team != NULL ? status : PUM_OK; /* it may be this rank's alone */
    }
    own->verdict = own->count.lacking > 0 ? STATES_LACKING : STATES_COMPLETE;
    return status;
}

/* Around the run's box, a layer of cells reaches out to the larger one. */
static pum_status count_within(const struct checking *checking, const struct bounds *box,
                               pum_error *error)
{
    struct run *run = checking->run;
    struct domain domain = {.dimension = run->mesh.dimension, .box = *box};
    double lines[3][4];
    for (int d = 0; d < domain.dimension; d++) {
        memcpy(
            lines[d],
            (double[4]){box->low[d], run->layout.box.low[d], run->layout.box.high[d], box->high[d]},
            sizeof lines[d]);
        domain.lines[d] = lines[d];
        domain.cells[d] = 3;
        domain.borders[d] = run->layout.sites.planes[d];
        domain.border_count[d] = run->layout.sites.plane_count[d];
    }
    struct mesh mesh = {0};
    pum_status status = domain_mesh(&domain, &mesh, error);
    if (status == PUM_OK)
        status = count_on(checking, &mesh, box, error);
    mesh_destroy(&mesh);
    return status;
}

static pum_status count_everywhere(const struct checking *checking, pum_error *error)
{
    struct run *run = checking->run;
    struct completeness *own = &run->completeness;
    if (run->problem->box_fixed)
        return count_on(checking, &run->mesh, &run->problem->domain.box, error);
    double point[3];
    if (exterior_is_open(&run->problem->coefficients, &run->layout.box,
                         run->state.eigenvalues[run->problem->states - 1], point)) {
        own->verdict = STATES_ESCAPE;
        return PUM_OK;
    }
    const struct exterior exterior =
        exterior_enclose(&run->problem->coefficients, &run->layout.box, checking->level);
    if (!exterior.bounded)
        notes_add(
            &run->history->notes,
            "far from its wells, the potential has valleys or cannot be bounded, so the states "
            "were counted only around the wells");
    return exterior.box.low[0] < run->layout.box.low[0]
               ? count_within(checking, &exterior.box, error)
               : count_on(checking, &run->mesh, &run->layout.box, error);
}

pum_status completeness_check(struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    struct checking checking = {
        .run = run, .level = run->state.eigenvalues[problem->states - 1] - problem->stop.tolerance};
    state_count_destroy(&run->completeness.count);
    pum_status status = locator_create(&checking.locator, &run->mesh, error);
    if (status == PUM_OK)
        status = count_everywhere(&checking, error);
    locator_destroy(&checking.locator);
    return status;
}

pum_status completeness_limit(const struct run *run, pum_error *error)
{
    const struct completeness *own = &run->completeness;
    if (own->verdict == STATES_UNCOUNTED)
        return PUM_FAIL(error, PUM_ERROR_LIMIT, "%s", own->obstacle.message);
    if (own->verdict == STATES_LACKING && own->pursuits == MOST_PURSUITS)
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "the estimate meets the tolerance, but up to %d lower states could not be "
                        "ruled out; %s",
                        own->count.lacking, WAY_OUT);
    return PUM_OK;
}

/* Marks the cells under the blocks that are too wide; if there are none, all under them. */
static bool mark_spots(const struct run *run, const struct locator *locator, int *marks)
{
    const struct state_count *count = &run->completeness.count;
    const struct method *method = &run->problem->method;
    const bool free_degrees = method->refinement == REFINEMENT_HP || run_is_automatic(run);
    double least = 0;
    for (int k = 0; k < count->block_count; k++)
        least = real_max(least, count->blocks[k].weight);
    least *= pow(TAIL_SHARE, run->completeness.pursuits);
    const int passes = 1 + (count->clearly || run->completeness.pursuits > CHEAP_PURSUITS);
    bool any_wide = false;
    for (int pass = 0; pass < passes && !any_wide; pass++)
        for (const struct state_block *block = count->blocks;
             block < count->blocks + count->block_count; block++) {
            double t[3];
            const int cell =
                block->weight >= least ? locator_find(locator, block->center, t) : NONE;
            if (cell == NONE)
                continue;
            const struct box box = locator_box(locator, cell);
            const int degree = *basis_degrees(&run->basis, run->mesh.cells[cell]);
            const int more = free_degrees ? int_min(MORE_DEGREES, method->max_degree - degree) : 0;
            bool wide = false;
            for (int d = 0; d < run->mesh.dimension; d++)
                wide |= block->wavenumber[d] * box.size[d] > WIDEST_PHASE * (1 + degree / 4.0);
            any_wide |= wide;
            if (pass == 0 && wide)
                marks[cell] = PUM_SPLIT;
            else if (pass == 1)
                marks[cell] = more > 0 ? more : PUM_SPLIT;
        }
    return any_wide;
}

static pum_status refine_under_spots(struct run *run, bool *again, pum_error *error)
{
    struct locator locator;
    int *marks = NULL;
    pum_status status = locator_create(&locator, &run->mesh, error);
    if (status == PUM_OK)
        status = PUM_ALLOCATE(marks, run->mesh.cell_count, error);
    if (status == PUM_OK) {
        *again = mark_spots(run, &locator, marks);
        status = run_refine(run, marks, error);
    }
    free(marks);
    locator_destroy(&locator);
    return status;
}

/* Peaks become sites, so that any later layout keeps them. One beyond the reach needs that now. */
static pum_status lay_out_again(struct run *run, pum_error *error)
{
    const struct state_count *count = &run->completeness.count;
    struct layout *layout = &run->layout;
    bool beyond = false;
    for (const struct state_block *block = count->blocks;
         block < count->blocks + count->block_count; block++) {
        if (!block->peak)
            continue;
        PUM_TRY(sites_add_peak(&layout->sites, &layout->terrain, block->center, block->wavenumber,
                               error));
        for (int d = 0; d < run->mesh.dimension; d++) {
            beyond |= block->center[d] < layout->reach.box.low[d] ||
                      block->center[d] > layout->reach.box.high[d];
            layout->box.low[d] = real_min(layout->box.low[d], block->center[d]);
            layout->box.high[d] = real_max(layout->box.high[d], block->center[d]);
        }
    }
    if (!beyond || run->problem->domain.user_mesh.cell_count > 0)
        return PUM_OK;
    scout_settle_box(layout, run->state.eigenvalues[run->problem->states - 1], run->widenings);
    start_release(run);
    return start_discretisation(run, error);
}

pum_status completeness_pursue(struct run *run, pum_error *error)
{
    struct completeness *own = &run->completeness;
    const int count = run->state.count;
    own->pursuits++;
    if (run_is_automatic(run))
        PUM_TRY(lay_out_again(run, error));
    for (bool again = true; again;)
        PUM_TRY(refine_under_spots(run, &again, error));
    fields_destroy(&run->fields); /* the next solve is cold, and so looks everywhere */
    run->state.shift.known = false;
    run_forget_errors(run);
    return state_resize(&run->state, count + int_min(own->count.lacking, count + FEW_STATES) + 1,
                        error);
}
