#include "solve/automatic.h"

#include "adapt/degree_choice.h"
#include "base/numbers.h"
#include "solve/judge.h"
#include "solve/kohn_sham.h"
#include "solve/scout.h"
#include "solve/start.h"

#include <math.h>

enum { MOST_WIDENINGS = 4 };

/* The error that a state may keep, in the units of the dual norm. */
static double allowance(const struct run *run, int state)
{
    const struct verdict_of_cycle *verdict = &run->verdict;
    const double tolerance = run->problem->stop.tolerance, *values = run->state.eigenvalues;
    const bool eigenproblem = run->problem->coefficients.eigenproblem;
    const double whole = eigenproblem ? tolerance : square(tolerance) * run->state.energy;
    const double left = tolerance > 0 ? real_max(whole - verdict->floor - verdict->wall,
                                                 real_max(whole, verdict->floor) / 2)
                                      : verdict->discretisation / 10;
    return left +
           (eigenproblem ? real_max(values[state] - values[run->problem->states - 1], 0) / 2 : 0) +
           1e-300;
}

/* Adds up the states that have too much error, each in units of its allowance. Returns the fraction
 * of that which should be left. */
static double list_forecasts(const struct run *run, struct cell_forecast *forecasts)
{
    const int count = run->norms.count;
    double worst = 0;
    for (int state = 0; state < count; state++)
        worst = real_max(worst, discretisation_error(run, state) / allowance(run, state));
    for (int state = 0; state < count; state++) {
        const double weight = 1 / allowance(run, state);
        if (discretisation_error(run, state) * weight < real_min(worst, 1) / 2)
            continue;
        for (int cell = 0; cell < run->mesh.cell_count; cell++)
            vector_add(FORECAST_SIZE, weight,
                       run->norms.cells[(size_t)cell * (size_t)count + (size_t)state].error,
                       forecasts[cell].error);
    }
    for (int index = 0; index < run->mesh.cell_count; index++) {
        const struct cell cell = space_cell(run->fields.space, index);
        forecasts[index].degree = cell.parts[0].degree;
        forecasts[index].enriched =
            cell.parts[cell.part_count - 1].component > run->problem->enrichment_count;
        forecasts[index].singular = run->mesh.dimension == 2 && run->singular[index];
    }
    return real_min(0.4 / worst, 0.5); /* a miss costs a whole cycle, so aim well inside */
}

/* The small cells of a hanging face share its lowest degree, and the dual norm would not see what
 * that costs the others. So siblings that hang keep one degree. */
void automatic_settle_degrees(struct run *run)
{
    const struct mesh *mesh = &run->mesh;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int node = mesh->cells[cell], first = node - mesh->nodes[node].child;
        uint8_t *degrees = basis_degrees(&run->basis, node);
        for (int sibling = first;
             mesh->hanging[cell] != 0 && sibling < first + (1 << mesh->dimension); sibling++)
            if (mesh->nodes[sibling].first_child == NONE)
                degrees[0] = (uint8_t)int_max(degrees[0], *basis_degrees(&run->basis, sibling));
        const struct box *tree = &mesh->trees[mesh->nodes[node].tree];
        uint8_t *chosen = degrees + 1 + run->problem->enrichment_count;
        for (int k = 0; k < run->layout.enrichment_count; k++)
            chosen[k] = chosen[k] > 0
                            ? (uint8_t)layout_enrichment_degree(&run->layout, k, tree, degrees[0])
                            : 0;
    }
}

pum_status automatic_unbound(const struct run *run, pum_error *error)
{
    return PUM_FAIL(error, PUM_ERROR_LIMIT,
                    "state %d does not decay away from the wells, so it seems not to be bound; ask "
                    "for fewer states, or give 'box' in [domain]",
                    run->problem->states);
}

/* A state that is still free when the walls no longer matter is bound by less than the tolerance,
 * if at all. In 3D, such boxes soon cost too much. */
static pum_status widen_around_wells(struct run *run, pum_error *error)
{
    scout_settle_box(&run->layout, run->state.eigenvalues[run->problem->states - 1],
                     ++run->widenings);
    const bool hopeless = run->verdict.wall < problem_tolerance(run->problem) ||
                          (run->mesh.dimension == 3 && run->widenings > 1);
    if (run->widenings > MOST_WIDENINGS || run->completeness.verdict == STATES_ESCAPE ||
        (!run->layout.reach.closed && hopeless))
        return automatic_unbound(run, error);
    return PUM_OK;
}

pum_status automatic_widen(struct run *run, pum_error *error)
{
    PUM_TRY(run->electrons != NULL ? kohn_sham_widen(run, error) : widen_around_wells(run, error));
    run_forget_errors(run);
    start_release(run);
    return start_discretisation(run, error);
}

/* The rules' accuracy was chosen for the energies that scouting found, which a later state may
 * dwarf. Returns the one that is needed now, or 0 if that will do or nothing can. */
static double finer_accuracy(const struct run *run)
{
    const double accuracy = run->integrator.setup.accuracy.enriched,
                 share = run->verdict.quadrature / problem_tolerance(run->problem);
    return share > 0.3 && accuracy > FINEST_ACCURACY
               ? real_max(0.03 * accuracy / share, FINEST_ACCURACY)
               : 0;
}

void automatic_settle_quadrature(struct run *run)
{
    if (finer_accuracy(run) > 0)
        integrator_tighten(&run->integrator, finer_accuracy(run));
}

/* Whether the estimate is near the floor, and has not fallen of late. */
static bool has_stalled(const struct run *run)
{
    enum { WINDOW = 4 };
    const int cycles = run->history->cycles;
    const struct verdict_of_cycle *verdict = &run->verdict;
    const double floor = run->equation->measure(&run->state, verdict->floor);
    if (verdict->discretisation <= verdict->floor && floor >= run->problem->stop.tolerance)
        return true;
    const double uncertainty = run->state.shift.uncertainty;
    return cycles - run->fresh_cycle > WINDOW &&
           verdict->discretisation <
               1e4 * (run->progress[cycles - 1].rounding - uncertainty) + 10 * uncertainty &&
           verdict->estimate >
               0.8 * run->history->reports[cycles - 1 - WINDOW].quantity[PUM_ERROR_ESTIMATE];
}

static bool is_resolved(const struct run *run)
{
    return run->verdict.discretisation < allowance(run, 0);
}

bool automatic_must_widen(const struct run *run)
{
    const struct verdict_of_cycle *verdict = &run->verdict;
    if (verdict->wall > real_max(problem_tolerance(run->problem) / 2, verdict->floor) &&
        (verdict->wall > 3 * verdict->discretisation || is_resolved(run)))
        return true;
    return run->completeness.verdict == STATES_ESCAPE;
}

pum_status automatic_mark(const struct run *run, int *marks, pum_error *error)
{
    const int cells = run->mesh.cell_count;
    if (automatic_must_widen(run) || (finer_accuracy(run) > 0 && is_resolved(run)))
        return PUM_OK;
    if (run->problem->stop.tolerance > 0 && finer_accuracy(run) == 0 && has_stalled(run))
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "rounding errors, or the eigensolver's among close states, are larger than "
                        "the tolerance; raise 'tolerance' in [stop]");

    struct cell_forecast *forecasts;
    PUM_TRY(PUM_ALLOCATE(forecasts, cells, error));
    choose_degrees_and_splits(forecasts, cells, run->mesh.dimension,
                              run->problem->method.max_degree, list_forecasts(run, forecasts));
    for (int cell = 0; cell < cells; cell++) /* with no error at all, the mesh would never grow */
        marks[cell] =
            forecasts[cell].split || run->verdict.norm == 0 ? PUM_SPLIT : forecasts[cell].raise;
    free(forecasts);
    return PUM_OK;
}
