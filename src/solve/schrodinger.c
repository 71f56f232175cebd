/* -div(grad psi / 2m) + V psi = lambda psi */
#include "solve/equation.h"

#include "base/numbers.h"
#include "solve/run.h"
#include <math.h>

static pum_status solve(struct run *run, const double *given, struct progress *progress,
                        pum_error *error)
{
    const struct problem *problem = run->problem;
    const struct space *space = run->space;
    const struct system *system = &run->system;
    struct state *state = &run->state;
    const int states = problem->states;
    if (space->whole_count < states)
        return PUM_BAD_INPUT(error,
                             "%s: the first mesh has %d unknowns, too few for %d state%s; raise "
                             "'cells' or 'degree'",
                             problem->mesh_place, space->whole_count, states,
                             states == 1 ? "" : "s");
    state->given = given != NULL;
    state->count = given != NULL ? states : int_min(state->count, space->whole_count);
    const struct eigen_problem pencil = {space,
                                         &system->pattern,
                                         system->stiffness,
                                         system->mass,
                                         state->count,
                                         &run->budget,
                                         states,
                                         problem->method.only_arpack ? 0 : state->tolerance};
    double *values;
    PUM_TRY(PUM_ALLOCATE(values, state->count, error));
    pum_status status = given != NULL
                            ? eigen_accept(&pencil, given, values, state->vectors, error)
                            : eigen_solve(&pencil, &state->shift, values, state->vectors, error);
    for (int k = 0; status == PUM_OK && k < states; k++) {
        progress->gain = fmax(progress->gain, fabs(values[k] - state->eigenvalues[k]));

        double terms = sparse_diagonal_form(&system->pattern, system->stiffness,
                                            state->vectors + (size_t)k * (size_t)space->free_count);
        status = team_reduce(run->budget.team, TEAM_SUM, 1, &terms, error);
        progress->rounding = fmax(progress->rounding, 1e-13 * fabs(values[k]) + 1e-15 * terms);
    }
    for (int k = 0; status == PUM_OK && k < state->count; k++)
        state->eigenvalues[k] = values[k];
    progress->rounding += state->shift.uncertainty;
    free(values);
    return status;
}

static double measure(const struct state *state, double error)
{
    (void)state;
    return error;
}

const struct equation schrodinger_equation = {solve, measure};
