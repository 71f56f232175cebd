#include "solve/scout.h"

#include "base/numbers.h"
#include "bounds/exterior.h"
#include "solve/start.h"

#include <math.h>

enum { SPARE_STATES = 3, MOST_ROUNDS = 6 };

static struct bounds scaled(const struct layout *layout, struct bounds box, double factor)
{
    for (int d = 0; d < layout->problem->domain.dimension; d++) {
        const double more = (factor - 1) / 2 * (box.high[d] - box.low[d]);
        box.low[d] = real_max(box.low[d] - more, layout->terrain.bounds.low[d]);
        box.high[d] = real_min(box.high[d] + more, layout->terrain.bounds.high[d]);
    }
    return box;
}

/* A few lengths around each site, and more for more states. */
static pum_status guess_box(struct layout *layout, pum_error *error)
{
    const struct problem *problem = layout->problem;
    const double lengths = 7 * pow(problem->states, 1.0 / problem->domain.dimension);
    for (int d = 0; d < problem->domain.dimension; d++) {
        double low = INFINITY, high = -INFINITY;
        for (int k = 0; k < layout->sites.count; k++) {
            const struct site *site = &layout->sites.items[k];
            const double length = isfinite(site->length[d]) ? site->length[d] : site_shortest(site);
            low = real_min(low, site->point[d] - lengths * length);
            high = real_max(high, site->point[d] + lengths * length);
        }
        if (!(low < high))
            return PUM_BAD_INPUT(error,
                                 "%s: the potential has no well to put a box around; give 'box' in "
                                 "[domain], as in box = -5 5, -5 5",
                                 problem->mesh_place);
        layout->box.low[d] = low;
        layout->box.high[d] = high;
    }
    return PUM_OK;
}

/* In all of space, a well has no lowest states if the potential falls below it far away. */
static pum_status refuse_metastable(const struct layout *layout, pum_error *error)
{
    double lowest = INFINITY, point[3];
    for (const struct site *site = layout->sites.items;
         site < layout->sites.items + layout->sites.count; site++) {
        const double beside[3] = {site->point[0] + site_shortest(site), site->point[1],
                                  site->point[2]};
        lowest = fmin(lowest, isfinite(site->floor)
                                  ? site->floor
                                  : terrain_height(&layout->terrain, beside) - site->energy);
    }
    if (!exterior_is_open(&layout->problem->coefficients, &layout->box, lowest, point))
        return PUM_OK;
    return PUM_BAD_INPUT(error,
                         "%s: far away, as at %s, the potential falls below its wells, so their "
                         "states are only metastable; give a 'box' in [domain] that ends within "
                         "the barrier",
                         layout->problem->mesh_place,
                         point_words(layout->problem->domain.dimension, 1, point).text);
}

/* Between two borders that are close, the solution varies on the scale of their distance. In 3D a
 * border is an edge, along which splits would be too dear: the squared error there is as h at a
 * junction, and else as h^2. */
static pum_status add_narrow_patches(struct layout *layout, pum_error *error)
{
    const struct problem *problem = layout->problem;
    for (const struct border *own = problem->borders;
         own < problem->borders + problem->border_count; own++) {
        const int axis = own->axis;
        double gap = real_min(own->point[axis] - layout->box.low[axis],
                              layout->box.high[axis] - own->point[axis]);
        for (int k = 0; k < problem->domain.border_count[axis]; k++) {
            const double distance = fabs(problem->domain.borders[axis][k] - own->point[axis]);
            gap = distance > 0 ? real_min(gap, distance) : gap;
        }
        struct site site = {{own->point[0], own->point[1], own->point[2]},
                            {INFINITY, INFINITY, INFINITY},
                            -INFINITY,
                            0,
                            0,
                            {0}};
        const double edge = 10 * pow(10, -layout->digits * (own->junction ? 1 : 0.5));
        site.length[axis] = site.length[own->normal] =
            gap * (problem->domain.dimension < 3 ? 0.5 : real_min(0.5, edge));
        PUM_TRY(sites_add(&layout->sites, &site, error));
    }
    return PUM_OK;
}

static double energy_scale(const struct layout *layout, double lowest)
{
    const struct bounds *box = &layout->reach.box;
    double center[3] = {0}, confined = 0;
    for (int d = 0; d < layout->problem->domain.dimension; d++) {
        center[d] = (box->low[d] + box->high[d]) / 2;
        confined += square(PI / (box->high[d] - box->low[d]));
    }
    double scale =
        fmax(layout->energy - lowest, confined * terrain_diffusion(&layout->terrain, center));
    for (int k = 0; k < layout->sites.count; k++)
        if (layout_needs(layout, &layout->sites.items[k]))
            scale = real_max(scale, layout->sites.items[k].energy);
    return scale;
}

/* A wall lifts an eigenvalue by about its energy times exp(-2 action). */
void scout_settle_box(struct layout *layout, double energy, int widenings)
{
    const double action = 0.5 * log(10) + 0.5 * log(10) * layout->digits + 1.5 * widenings;
    const bool given = layout->problem->box_fixed;
    const struct bounds limit = given ? layout->box : scaled(layout, layout->box, 6);
    layout->energy = energy;
    layout->reach = reach_find(&layout->terrain, &layout->sites, energy, action, &limit);
    if (layout->problem->open) /* the states may live at the boundary, or come round through it */
        layout->reach.box = layout->box;
    if (!given)
        layout->box = layout->reach.box = scaled(layout, layout->reach.box, 1 + 0.25 * widenings);
}

static pum_status solve_roughly(struct run *run, pum_error *error)
{
    struct progress unused = {0};
    run->layout.digits = ROUGH_DIGITS;
    run->state.shift = (struct shift_hint){0};
    PUM_TRY(start_discretisation(run, error));
    const double began = run->lap; /* its time counts as the first cycle's */
    PUM_TRY(run_space(run, error));
    PUM_TRY(run_assemble(run, error));
    PUM_TRY(run->equation->solve(run, NULL, &unused, error));
    start_release(run);
    run->lap = began;
    return PUM_OK;
}

static double widest_change(const struct bounds *before, const struct bounds *after, int dimension)
{
    double most = 1;
    for (int d = 0; d < dimension; d++)
        most =
            real_max(most, (after->high[d] - after->low[d]) / (before->high[d] - before->low[d]));
    return most;
}

/* Follows the wanted states, the rest of their last level, and one beyond; and shifts below them.
 */
static pum_status choose_states(struct run *run, pum_error *error)
{
    const double *values = run->state.eigenvalues, scale = run->layout.scale;
    const int states = run->problem->states;
    const double spread = values[run->state.count - 1] - values[0];
    int count = states + 1;
    while (count < run->state.count &&
           values[count - 1] - values[states - 1] < 0.08 * real_max(spread, 0.1 * scale))
        count++;
    run->state.shift = (struct shift_hint){true,
                                           values[0],
                                           spread,
                                           real_max(spread / 6, 1e-3 * scale),
                                           1e-4 * real_min(scale, spread + 1e-3 * scale),
                                           0};
    return state_resize(&run->state, count, error);
}

static pum_status scout_states(struct run *run, double tolerance, pum_error *error)
{
    const struct problem *problem = run->problem;
    struct layout *layout = &run->layout;
    PUM_TRY(state_resize(&run->state, problem->states + SPARE_STATES, error));
    layout->scale = energy_scale(layout, INFINITY);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        const struct bounds before = layout->box;
        PUM_TRY(solve_roughly(run, error));
        layout->energy = run->state.eigenvalues[problem->states - 1];
        layout->scale = energy_scale(layout, run->state.eigenvalues[0]);
        layout->digits = real_max(ROUGH_DIGITS + 1, real_min(13, log10(layout->scale / tolerance)));
        scout_settle_box(layout, layout->energy, 0);
        if (round > 0 && !layout->reach.closed) { /* the cycles will tell whether it is bound */
            layout->box = layout->reach.box = before;
            break;
        }
        if (widest_change(&before, &layout->box, problem->domain.dimension) < 3)
            break;
    }
    return choose_states(run, error);
}

pum_status scout(struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    const double tolerance = problem_tolerance(problem);
    struct layout *layout = &run->layout;
    *layout = (struct layout){.problem = problem,
                              .terrain = {&problem->coefficients, problem->domain.box, true},
                              .box = problem->domain.box,
                              .energy = INFINITY,
                              .scale = 1};
    for (int d = 0; !problem->box_fixed && d < 3; d++) {
        layout->terrain.bounds.low[d] = -INFINITY;
        layout->terrain.bounds.high[d] = INFINITY;
    }
    PUM_TRY(sites_find(&layout->sites, layout->terrain, error));
    if (!problem->box_fixed) {
        PUM_TRY(guess_box(layout, error));
        PUM_TRY(refuse_metastable(layout, error));
    }
    layout->reach = (struct reach){layout->box, true, INFINITY};
    layout->digits = real_max(ROUGH_DIGITS + 1, real_min(26, -2 * log10(tolerance)));
    return problem->coefficients.eigenproblem ? scout_states(run, tolerance, error)
                                              : add_narrow_patches(layout, error);
}
