#include "solve/run.h"

#include "base/numbers.h"
#include "solve/kohn_sham.h"
#include "solve/resume.h"
#include "solve/scout.h"
#include "solve/start.h"
#include "space/point.h"

#include <time.h>

double run_lap(struct run *run)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double before = run->lap;
    run->lap = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    return run->lap - before;
}

static pum_status check_probes(const struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    if (problem->probe_count == 0 || problem->unbounded)
        return PUM_OK;
    struct result outline = {.box = problem->domain.box};
    memcpy(outline.periodic, problem->domain.periodic, sizeof outline.periodic);
    pum_status status = locator_create(&outline.snapshot.locator, &run->mesh, error);
    for (int k = 0; status == PUM_OK && k < problem->probe_count; k++) {
        double t[3];
        if (result_locate(&outline, problem->probes[k].at, t) == NONE)
            status = PUM_BAD_INPUT(error, "%s: 'probe' lies outside the domain, at %s",
                                   problem->probes[k].place,
                                   point_words(run->mesh.dimension, 1, problem->probes[k].at).text);
    }
    result_destroy(&outline);
    return status;
}

pum_status run_create(struct run *run, const struct problem *problem, struct budget budget,
                      struct history *history, pum_error *error)
{
    static const struct equation *const equations[] = {&schrodinger_equation, &poisson_equation,
                                                       &kohn_sham_equation};
    *run = (struct run){.problem = problem,
                        .equation = equations[problem->equation],
                        .history = history,
                        .budget = budget};
    (void)run_lap(run);
    run->started = run->lap;
    history->states = history->stride = problem->coefficients.eigenproblem ? problem->states : 0;
    run->state.wanted = problem->states;
    history->outcome = PUM_RUNNING;
    history->notes = problem->notes;
    PUM_TRY(state_resize(&run->state, problem->states, error));
    PUM_TRY(reference_create(&run->reference, error));
    if (run_is_automatic(run) && problem->method.quadrature == QUADRATURE_GAUSS)
        notes_add(&history->notes,
                  "refinement = auto chooses its own quadrature, and ignores quadrature = gauss");
    if (problem->equation == EQUATION_KOHN_SHAM)
        PUM_TRY(kohn_sham_create(run, error));
    else if (run_is_automatic(run))
        PUM_TRY(scout(run, error));
    PUM_TRY(start_discretisation(run, error));
    return check_probes(run, error);
}

void run_destroy(struct run *run)
{
    free(run->progress);
    free(run->singular);
    state_count_destroy(&run->completeness.count);
    indicators_destroy(&run->indicators);
    dual_norms_destroy(&run->norms);
    free(run->state.bodies);
    free(run->state.vectors);
    free(run->state.eigenvalues);
    start_release(run);
    layout_drop_enrichments(&run->layout);
    kohn_sham_destroy(run);
    free(run->layout.sites.items);
    free(run->reference);
    *run = (struct run){0};
}

/* All that lasts through a cycle but the integrals and the matrices. The fields count twice, as
 * they are copied to the history. */
static double bytes_held(const struct run *run)
{
    enum { TABLES = 4000000, WORKSPACE = 4000000 };
    const struct space *space = run->space;
    const struct cell_start end = space->start[space->cell_count];
    return TABLES + (double)WORKSPACE * run->budget.threads + mesh_bytes(&run->mesh) +
           result_bytes(&run->history->last) +
           (double)(end.term * sizeof(struct term) + end.unknown * sizeof(int64_t)) +
           48.0 * space->cell_count +
           8.0 * run->state.count * (space->unknown_count + 2.0 * (double)end.local);
}

pum_status run_space(struct run *run, pum_error *error)
{
    struct state *state = &run->state;
    run->completeness.verdict = STATES_UNCHECKED;
    for (int k = 0; k < QUANTITY_COUNT; k++)
        run->report.quantity[k] = NAN;
    if (run_is_automatic(run) && run->problem->equation == EQUATION_SCHRODINGER &&
        state->count == state->wanted) /* one beyond is followed */
        PUM_TRY(state_resize(state, state->count + 1, error));
    struct space *space = run->space = &run->spaces[run->space == run->spaces];
    PUM_TRY(space_create(space, &run->basis, error));
    run->budget.held = bytes_held(run);
    PUM_TRY(budget_foresee(&run->budget, 0, "the space", error));
    free(state->vectors);
    PUM_TRY(
        PUM_ALLOCATE(state->vectors, (size_t)state->count * (size_t)space->unknown_count, error));
    if (run->fields.space != NULL)
        PUM_TRY(fields_transfer(&run->fields, space, state->vectors, error));
    else if (run->previous != NULL && run->history->cycles == 0 && run->budget.team == NULL)
        resume_fields(run);
    fields_destroy(&run->fields);
    indicators_destroy(&run->indicators);
    space_destroy(&run->spaces[space == run->spaces]);
    run->report.quantity[PUM_SECONDS_MESH] = run_lap(run);
    run->stage = STAGE_SPACE;
    return PUM_OK;
}

pum_status run_assemble(struct run *run, pum_error *error)
{
    PUM_TRY(system_assemble(&run->system, &run->integrator, run->space, error));
    run->report.quantity[PUM_SECONDS_ASSEMBLE] = run_lap(run);
    run->stage = STAGE_ASSEMBLED;
    return PUM_OK;
}

/* Makes an eigenfunction positive where it is largest, as far as a few samples tell. */
static pum_status fix_sign(struct run *run, int field, pum_error *error)
{
    static const double off_center[3] = {0.4713, 0.4419, 0.4127};
    const struct space *space = run->space;
    double extremes[2] = {0}, jet[JET_GRADIENT]; /* of it, and of its negative */
    for (int index = 0; index < space->cell_count; index += 1 + space->cell_count / 61) {
        if (!space_owns(space, index))
            continue;
        const struct cell cell = space_cell(space, index);
        PUM_TRY(point_evaluate(&cell, run->basis.components, space->dimension,
                               fields_on_cell(&run->fields, field, index), off_center, JET_VALUE,
                               jet, error));
        extremes[jet[0] < 0] = real_max(extremes[jet[0] < 0], fabs(jet[0]));
    }
    PUM_TRY(team_reduce(run->budget.team, TEAM_MAX, 2, extremes, error));
    if (extremes[0] >= extremes[1])
        return PUM_OK;

    double *vector = run->state.vectors + (size_t)field * (size_t)space->unknown_count,
           *local = fields_on_cell(&run->fields, field, 0);
    for (int i = 0; i < space->unknown_count; i++)
        vector[i] = -vector[i];
    for (size_t i = 0; i < space->start[space->cell_count].local; i++)
        local[i] = -local[i];
    return PUM_OK;
}

static pum_status solve_system(struct run *run, const double *given, pum_error *error)
{
    const int cycle = run->history->cycles;
    PUM_TRY(PUM_RESERVE(run->progress, run->progress_capacity, cycle + 1, error));
    run->progress[cycle] = (struct progress){.unknowns = run->space->whole_count};
    return run->equation->solve(run, given, &run->progress[cycle], error);
}

pum_status run_solve(struct run *run, const double *given, pum_error *error)
{
    PUM_TRY(solve_system(run, given, error));
    PUM_TRY(fields_create(&run->fields, run->space, run->state.count, run->state.vectors, error));
    for (int field = 0; run->history->states > 0 && field < run->state.wanted; field++)
        PUM_TRY(fix_sign(run, field, error));
    if (run->electrons != NULL)
        kohn_sham_couple(run);
    run->report.quantity[PUM_SECONDS_SOLVE] = run_lap(run);
    run->stage = STAGE_SOLVED;
    return PUM_OK;
}

pum_status run_cycle(struct run *run, pum_error *error)
{
    PUM_TRY(run_space(run, error));
    PUM_TRY(run_assemble(run, error));
    PUM_TRY(run_solve(run, NULL, error));
    system_destroy(&run->system);
    return run_estimate(run, error);
}
