/* -div(a grad u) + c u = f */
#include "solve/equation.h"

#include "algebra/linear.h"
#include "solve/floating.h"
#include "solve/run.h"

#include <math.h>

/* Below this share of its terms, x^T A x has lost too many digits to a constant part of u. */
static const double CANCELLED = 1e-11;

/* The tolerance is relative to the integral of a |grad u|^2 + c u^2. The matrix has the Robin terms
 * too, which grow with any constant that is added to u. */
static pum_status integrate_energy(struct run *run, double *energy, pum_error *error)
{
    struct fields fields = {0};
    pum_status status = fields_create(&fields, run->space, 1, run->state.vectors, error);
    if (status == PUM_OK)
        status = field_energy(&run->integrator, &fields, energy, error);
    fields_destroy(&fields);
    return status;
}

static double energy_of(const struct system *system, const double *x, double *work)
{
    sparse_multiply(&system->pattern, system->stiffness, x, work);
    return vector_dot(system->pattern.size, x, work);
}

static pum_status solve_into(const struct problem *problem, const struct space *space,
                             const struct system *system, const struct budget *budget,
                             const double *given, double *x, pum_error *error)
{
    for (int i = 0; given != NULL && i < space->unknown_count; i++)
        x[i] = i < space->free_count ? given[i] : space->fixed[i - space->free_count];
    if (given != NULL)
        return PUM_OK;
    bool definite = false;
    PUM_TRY(linear_solve(space, &system->pattern, system->stiffness, system->load, budget, x,
                         &definite, error));
    if (definite)
        return PUM_OK;
    return PUM_FAIL(error, PUM_ERROR_SOLVER,
                    "%s%s is so negative, or the diffusion varies so widely, that the matrix is "
                    "not positive definite",
                    problem->coefficients.reaction.name,
                    problem->open ? " or a boundary's 'alpha'" : "");
}

static pum_status solve_with_floating(const struct problem *problem, const struct space *space,
                                      struct system *system, struct integrator *integrator,
                                      const double *given, struct state *state, pum_error *error)
{
    struct floating floating;
    pum_status status = floating_find(&floating, integrator, space, system, error);
    if (status == PUM_OK) {
        floating_pin(&floating, space, system);
        status =
            solve_into(problem, space, system, integrator->budget, given, state->vectors, error);
        floating_unpin(&floating, system);
    }
    if (status == PUM_OK)
        status = floating_center(&floating, space, state->vectors, error);
    if (status == PUM_OK) {
        free(state->bodies);
        status = floating_cells(&floating, space, &state->bodies, error);
    }
    floating_destroy(&floating);
    return status;
}

/* In nested spaces, the squared energy error falls by the squared energy of the change. */
static pum_status solve(struct run *run, const double *given, struct progress *progress,
                        pum_error *error)
{
    const struct space *space = run->space;
    struct system *system = &run->system;
    struct state *state = &run->state;
    const size_t n = (size_t)space->unknown_count;
    double *change;
    PUM_TRY(PUM_ALLOCATE(change, 2 * n, error));
    memcpy(change, state->vectors, n * sizeof *change);
    const pum_status status =
        solve_with_floating(run->problem, space, system, &run->integrator, given, state, error);
    vector_add(space->unknown_count, -1, state->vectors, change);
    enum { GAIN, ENERGY, TERMS, SUMS };
    double sums[SUMS] = {0};
    sums[GAIN] = energy_of(system, change, change + n);
    sums[ENERGY] = energy_of(system, state->vectors, change + n);
    sums[TERMS] = sparse_diagonal_form(&system->pattern, system->stiffness, state->vectors);
    free(change);
    PUM_TRY(status);
    PUM_TRY(team_reduce(run->budget.team, TEAM_SUM, SUMS, sums, error));

    progress->gain = fabs(sums[GAIN]);
    progress->rounding = 1e-26 * sums[TERMS];
    bool robin = false;
    for (int k = 0; k < space->basis->boundary.count; k++)
        robin |= space->basis->boundary.conditions[k].alpha != NULL;
    if (robin || fabs(sums[ENERGY]) < CANCELLED * sums[TERMS])
        PUM_TRY(integrate_energy(run, &sums[ENERGY], error));
    /* A constant has no energy; its error is then weighed against rounding. */
    state->energy =
        fabs(sums[ENERGY]) > progress->rounding ? fabs(sums[ENERGY]) : 1e-14 * sums[TERMS];
    return PUM_OK;
}

static double measure(const struct state *state, double error)
{
    return error == 0 ? 0 : sqrt(error / state->energy);
}

const struct equation poisson_equation = {solve, measure};
