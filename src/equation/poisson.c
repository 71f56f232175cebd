/* The equation -div(A grad u) + b . grad u + c u = f, by one factorisation a cycle: Cholesky's, for
 * as long as the matrix is symmetric and definite. */
#include "equation/equation.h"

#include "adapt/true_error.h"
#include "algebra/linear.h"
#include "coefficient/range.h"
#include "equation/general_solve.h"
#include "equation/majorant.h"
#include "initial/layers.h"

#include <float.h>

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

/* Under a velocity, a body's balance is known only as well as the solution, to about this many
 * times the tolerance. By judgement. */
static const double BALANCE_SLACK = 10;

/* A coarse space may be at a resonance by chance. After so many cycles, the problem is. By
 * judgement. */
enum { MOST_SINGULAR_CYCLES = 4 };

struct poisson {
    double amplification; /* as general_solve() has it; 0 while the operator is definite */
    int singular_cycles;  /* in a row */
    pum_error imbalance;  /* what the last solve made of the data, if it has a velocity */
};

static pum_status lay_out(struct equation *equation, struct layout *layout,
                          struct discretisation *discretisation, struct solution *solution,
                          pum_error *error)
{
    (void)discretisation, (void)solution;
    layout_set_digits(layout, -2 * log10(problem_tolerance(equation->problem)), MOST_DIGITS);
    PUM_TRY(layers_add_sites(layout, error));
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

static double energy_of(const struct pattern *pattern, const double *matrix, const double *x,
                        double *work)
{
    sparse_multiply(pattern, matrix, x, work);
    return vector_dot(pattern->size, x, work);
}

static bool may_be_indefinite(const struct discretisation *discretisation)
{
    const struct problem *problem = discretisation->problem;
    const struct region region = region_of_bounds(&problem->domain.box, problem->domain.dimension);
    bool negative = function_enclose(&problem->coefficients.reaction, &region).value.low < 0;
    for (int k = 0; k < problem->boundary_count; k++) {
        const struct function *alpha = discretisation->basis.boundary.conditions[k].alpha;
        negative |= alpha != NULL && function_enclose(alpha, &region).value.low < 0;
    }
    return negative;
}

/* Marks the operator as general if it proves not to be definite. */
static pum_status solve_semidefinite(struct discretisation *discretisation,
                                     struct null_space *kernel, double *x, pum_error *error)
{
    const struct problem *problem = discretisation->problem;
    struct system *system = &discretisation->system;
    bool definite = true;
    null_space_pin(kernel, discretisation->space, system);
    const pum_status status =
        linear_solve(discretisation->space, &system->pattern, system->stiffness, system->load,
                     discretisation->budget, x, &definite, error);
    null_space_unpin(kernel, system);
    PUM_TRY(status);
    discretisation->integrator.general = !definite;
    if (definite || (discretisation->budget->team == NULL && !problem->method.bounds))
        return PUM_OK;
    return PUM_FAIL(error, PUM_ERROR_SOLVER,
                    "%s%s is so negative, or the diffusion varies so widely, that the matrix is "
                    "not positive definite, which %s needs",
                    problem->coefficients.reaction.name,
                    problem->open ? " or a boundary's 'alpha'" : "",
                    problem->method.bounds ? "bounds = yes" : "solver = slepc");
}

/* Sets *norm, for the caller to free, if the operator is general. */
static pum_status solve_system(struct poisson *own, struct discretisation *discretisation,
                               struct null_space *kernel, double *x, double **norm,
                               pum_error *error)
{
    const struct problem *problem = discretisation->problem;
    const struct system *system = &discretisation->system;
    struct integrator *integrator = &discretisation->integrator;
    integrator->general |= system->transpose != NULL;
    if (!integrator->general)
        PUM_TRY(solve_semidefinite(discretisation, kernel, x, error));
    if (!integrator->general)
        return PUM_OK;
    const int64_t entries = system->pattern.start[system->pattern.size];
    PUM_TRY(PUM_ALLOCATE(*norm, entries, error));
    PUM_TRY(system_assemble_norm(system, integrator, discretisation->space, *norm, error));
    PUM_TRY(general_solve(discretisation, *norm, kernel, x, &own->amplification, error));
    own->imbalance.message[0] = '\0';
    (void)null_space_check(kernel, integrator, BALANCE_SLACK * problem_tolerance(problem),
                           &own->imbalance);
    return PUM_OK;
}

/* A host's own solution says nothing of the amplification, so a factor is made for that if it fits.
 */
static pum_status find_solution(struct poisson *own, struct discretisation *discretisation,
                                const double *given, struct solution *solution, double **norm,
                                pum_error *error)
{
    const struct space *space = discretisation->space;
    const bool convective = discretisation->system.transpose != NULL;
    double *x = solution->vectors;
    SCOPED_BY(null_space_destroy) struct null_space kernel;
    PUM_TRY(null_space_find(&kernel, &discretisation->integrator, space, &discretisation->system,
                            error));
    if (!convective)
        PUM_TRY(null_space_check(&kernel, &discretisation->integrator, 0, error));
    if (given == NULL || convective || may_be_indefinite(discretisation)) {
        const pum_status status = solve_system(own, discretisation, &kernel, x, norm, error);
        PUM_TRY(status == PUM_ERROR_LIMIT && given != NULL ? PUM_OK : status);
    }
    for (int i = 0; given != NULL && i < space->unknown_count; i++)
        x[i] = i < space->free_count ? given[i] : space->fixed[i - space->free_count];
    PUM_TRY(null_space_center(&kernel, space, x, error));
    free(solution->bodies);
    return null_space_cells(&kernel, space, &solution->bodies, error);
}

static void review_amplification(struct poisson *own, const struct problem *problem,
                                 struct solution *solution)
{
    const bool singular = own->amplification >= MOST_AMPLIFICATION ||
                          (problem->stop.tolerance > 0 &&
                           (own->amplification - 1) * FINEST_ACCURACY > problem->stop.tolerance);
    own->singular_cycles = singular ? own->singular_cycles + 1 : 0;
    if (own->singular_cycles >= MOST_SINGULAR_CYCLES)
        error_format(&solution->obstacle,
                     "the operator is singular or nearly so, and multiplies rounding errors by "
                     "%.0e or more; %s",
                     own->amplification,
                     problem->coefficients.convective
                         ? "it may need a Dirichlet or a Robin condition where the flow comes in"
                         : "the reaction is at a resonance, or the diffusion varies too widely");
}

/* In nested spaces, the squared energy error falls by the squared energy of the change. */
static pum_status solve(struct equation *equation, struct discretisation *discretisation,
                        const double *given, struct solution *solution, pum_error *error)
{
    struct poisson *own = equation->state;
    const struct space *space = discretisation->space;
    const struct pattern *pattern = &discretisation->system.pattern;
    const size_t n = (size_t)space->unknown_count;
    double *x = solution->vectors;
    PUM_SCRATCH(double, change, 2 * n, error);
    memcpy(change, x, n * sizeof *change);
    SCOPED double *norm = NULL;
    PUM_TRY(find_solution(own, discretisation, given, solution, &norm, error));
    review_amplification(own, equation->problem, solution);
    const double *matrix = norm != NULL ? norm : discretisation->system.stiffness;
    vector_add(space->unknown_count, -1, x, change);
    enum { GAIN, ENERGY, TERMS, SUMS };
    double sums[SUMS] = {energy_of(pattern, matrix, change, change + n)};
    sums[ENERGY] = energy_of(pattern, matrix, x, change + n);
    sums[TERMS] = sparse_diagonal_form(pattern, matrix, x);

    PUM_TRY(team_reduce(space->basis->team, TEAM_SUM, SUMS, sums, error));
    PUM_TRY(solution_make_fields(solution, space, false, error));
    solution->progress.gain = fabs(sums[GAIN]);
    solution->progress.rounding = SQUARED_ERROR_ROUNDING * sums[TERMS];

    /* The tolerance is relative to the integral of A grad u . grad u + c u^2. The matrix has the
     * Robin terms too, which grow with any constant that is added to u. */
    bool robin = false;
    for (int k = 0; k < equation->problem->boundary_count; k++)
        robin |= space->basis->boundary.conditions[k].alpha != NULL;
    if (robin || fabs(sums[ENERGY]) < CANCELLED * sums[TERMS])
        PUM_TRY(field_energy(&discretisation->integrator, &solution->fields, &sums[ENERGY], error));
    /* A constant has no energy; its error is then weighed against rounding. */
    const bool constant = !(fabs(sums[ENERGY]) > solution->progress.rounding);
    solution->energy = constant ? ROUNDING_OF_TENS * sums[TERMS] : fabs(sums[ENERGY]);
    solution->progress.rounding += square(DBL_EPSILON * own->amplification) * sums[TERMS];
    return PUM_OK;
}

/* The amplification bears on the residual, and on what the quadrature misses of the data. */
static pum_status estimate_error(struct equation *equation, struct discretisation *discretisation,
                                 const struct solution *solution, struct error_estimate *estimate,
                                 pum_error *error)
{
    const double amplification =
        real_max(((const struct poisson *)equation->state)->amplification, 1);
    struct dual_norms *norms = &estimate->norms;
    PUM_TRY(bank_weiser_estimate(norms, &discretisation->integrator, &solution->fields, NULL, false,
                                 INFINITY, error));
    for (int k = 0; k < FORECAST_SIZE; k++) {
        norms->totals->error[k] *= square(amplification);
        for (int cell = 0; cell < discretisation->mesh.cell_count; cell++)
            norms->cells[cell].error[k] *= square(amplification);
    }
    PUM_TRY(error_estimate_update(estimate, discretisation, &solution->progress, error));
    estimate->quadrature = (amplification - 1) * discretisation->integrator.setup.accuracy.plain;
    estimate->floor += square(estimate->quadrature) * solution->energy;
    return PUM_OK;
}

static pum_status confirm(struct equation *equation, const struct discretisation *discretisation,
                          struct solution *solution, pum_error *error)
{
    (void)discretisation, (void)solution;
    const struct poisson *own = equation->state;
    return own->imbalance.message[0] == '\0' ? PUM_OK
                                             : PUM_BAD_INPUT(error, "%s", own->imbalance.message);
}

const struct equation_type poisson_equation = {.name = "poisson",
                                               .state_size = sizeof(struct poisson),
                                               .lay_out = lay_out,
                                               .prepare = prepare,
                                               .solve = solve,
                                               .estimate = estimate_error,
                                               .confirm = confirm,
                                               .certify = majorant_certify};
