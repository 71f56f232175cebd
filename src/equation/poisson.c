/* The Poisson equation, -div(a grad u) + c u = f, by one Cholesky factorisation a cycle. */
#include "equation/equation.h"

#include "adapt/true_error.h"
#include "algebra/linear.h"
#include "equation/majorant.h"
#include "equation/null_space.h"

/* Below this share of its terms, x^T A x has lost too many digits to a constant part of u, and the
 * energy is integrated, at the cost of a pass over the cells. By judgement. */
static const double CANCELLED = 1e-11;

/* Of the squared error: the most digits that rounding allows, and those that the quadrature gets in
 * a run with no tolerance. It errs at first order, and aims at this share of the error. By
 * judgement. */
static const double MOST_DIGITS = 26, OPEN_ENDED_DIGITS = 14, ERROR_SHARE = 1e-3;

/* A bound includes the quadrature's error, and should be tight even where the true error is far
 * below the tolerance. So it gets that much less; less still would cost points. By judgement. */
static const double BOUND_SHARE = 1e-5;

static pum_status lay_out(struct equation *equation, struct layout *layout,
                          struct discretisation *discretisation, struct solution *solution,
                          pum_error *error)
{
    (void)discretisation, (void)solution;
    layout_set_digits(layout, -2 * log10(problem_tolerance(equation->problem)), MOST_DIGITS);
    return layout_add_borders(layout, error);
}

static struct accuracy prepare(struct equation *equation, const struct layout *layout)
{
    if (layout == NULL)
        return FULL_QUADRATURE;
    const double digits =
        real_max(layout->digits, equation->problem->stop.tolerance > 0 ? 0 : OPEN_ENDED_DIGITS);
    const double accuracy = real_clamp(
        (equation->problem->method.bounds ? BOUND_SHARE : ERROR_SHARE) * pow(10, -digits / 2),
        FINEST_ACCURACY, COARSEST_ACCURACY);
    return (struct accuracy){.plain = accuracy, .enriched = accuracy, .slack = 1};
}

static double energy_of(const struct system *system, const double *x, double *work)
{
    sparse_multiply(&system->pattern, system->stiffness, x, work);
    return vector_dot(system->pattern.size, x, work);
}

static pum_status solve_definite(const struct discretisation *discretisation, const double *given,
                                 double *x, pum_error *error)
{
    const struct problem *problem = discretisation->problem;
    const struct space *space = discretisation->space;
    const struct system *system = &discretisation->system;
    bool definite = true;
    for (int i = 0; given != NULL && i < space->unknown_count; i++)
        x[i] = i < space->free_count ? given[i] : space->fixed[i - space->free_count];
    if (given == NULL)
        PUM_TRY(linear_solve(space, &system->pattern, system->stiffness, system->load,
                             discretisation->budget, x, &definite, error));
    if (definite)
        return PUM_OK;
    return PUM_FAIL(error, PUM_ERROR_SOLVER,
                    "%s%s is so negative, or the diffusion varies so widely, that the matrix is "
                    "not positive definite",
                    problem->coefficients.reaction.name,
                    problem->open ? " or a boundary's 'alpha'" : "");
}

static pum_status solve_semidefinite(struct discretisation *discretisation, const double *given,
                                     struct solution *solution, pum_error *error)
{
    const struct space *space = discretisation->space;
    struct system *system = &discretisation->system;
    SCOPED_BY(null_space_destroy) struct null_space kernel;
    PUM_TRY(null_space_find(&kernel, &discretisation->integrator, space, system, error));
    null_space_pin(&kernel, space, system);
    const pum_status status = solve_definite(discretisation, given, solution->vectors, error);
    null_space_unpin(&kernel, system);
    PUM_TRY(status);
    PUM_TRY(null_space_center(&kernel, space, solution->vectors, error));
    free(solution->bodies);
    return null_space_cells(&kernel, space, &solution->bodies, error);
}

/* In nested spaces, the squared energy error falls by the squared energy of the change. */
static pum_status solve(struct equation *equation, struct discretisation *discretisation,
                        const double *given, struct solution *solution, pum_error *error)
{
    const struct space *space = discretisation->space;
    const struct system *system = &discretisation->system;
    const size_t n = (size_t)space->unknown_count;
    double *x = solution->vectors;
    PUM_SCRATCH(double, change, 2 * n, error);
    memcpy(change, x, n * sizeof *change);
    PUM_TRY(solve_semidefinite(discretisation, given, solution, error));
    vector_add(space->unknown_count, -1, x, change);
    enum { GAIN, ENERGY, TERMS, SUMS };
    double sums[SUMS] = {energy_of(system, change, change + n)};
    sums[ENERGY] = energy_of(system, x, change + n);
    sums[TERMS] = sparse_diagonal_form(&system->pattern, system->stiffness, x);

    PUM_TRY(team_reduce(space->basis->team, TEAM_SUM, SUMS, sums, error));
    PUM_TRY(solution_make_fields(solution, space, false, error));
    solution->progress.gain = fabs(sums[GAIN]);
    solution->progress.rounding = SQUARED_ERROR_ROUNDING * sums[TERMS];

    /* The tolerance is relative to the integral of a |grad u|^2 + c u^2. The matrix has the Robin
     * terms too, which grow with any constant that is added to u. */
    bool robin = false;
    for (int k = 0; k < equation->problem->boundary_count; k++)
        robin |= space->basis->boundary.conditions[k].alpha != NULL;
    if (robin || fabs(sums[ENERGY]) < CANCELLED * sums[TERMS])
        PUM_TRY(field_energy(&discretisation->integrator, &solution->fields, &sums[ENERGY], error));
    /* A constant has no energy; its error is then weighed against rounding. */
    const bool constant = !(fabs(sums[ENERGY]) > solution->progress.rounding);
    solution->energy = constant ? ROUNDING_OF_TENS * sums[TERMS] : fabs(sums[ENERGY]);
    return PUM_OK;
}

static pum_status estimate_error(struct equation *equation, struct discretisation *discretisation,
                                 const struct solution *solution, struct error_estimate *estimate,
                                 pum_error *error)
{
    (void)equation;
    PUM_TRY(bank_weiser_estimate(&estimate->norms, &discretisation->integrator, &solution->fields,
                                 NULL, false, INFINITY, error));
    return error_estimate_update(estimate, discretisation, &solution->progress, error);
}

const struct equation_type poisson_equation = {.name = "poisson",
                                               .lay_out = lay_out,
                                               .prepare = prepare,
                                               .solve = solve,
                                               .estimate = estimate_error,
                                               .certify = majorant_certify};
