#include "verify/convergence.h"

#include "base/numbers.h"

#include "verify/manufacture.h"

enum { L2, ENERGY, EIGENVALUES, MEASURES, MOST_MESHES = 24 };

/* The floors of rounding are some thirty times the errors measured on problems that the space holds
 * exactly; higher ones would pass a stalled error as exact. As shares of the solution: without and
 * with enrichments, which are nearly dependent on the polynomials; the part that grows with the
 * condition number is SAME for them. ARPACK and a team's iterations stop short too. */
static const double ENRICHED_FLOOR = 3e-8, ARPACK_FLOOR = 1e-9, TEAM_EIGEN_FLOOR = 1e-7,
                    TEAM_LINEAR_FLOOR = 1e-10, ENRICHED_ENERGY_FLOOR = 4e-8,
                    ENRICHED_EIGENVALUE_FLOOR = 1e-10;

/* The factors on that share in the energy, and on an exact state's size at a wall. */
enum { ENERGY_FACTOR = 30, WALL_L2_FACTOR = 10, WALL_ENERGY_FACTOR = 100 };

/* A mesh with so many unknowns, in 1D and otherwise, is large enough to decide an order. In 1D an
 * unknown counts LINE_WEIGHT times against the limit, as rounding comes sooner. By judgement. */
enum { LARGE_LINE = 500, LARGE_MESH = 10000, LINE_WEIGHT = 30 };

struct convergence {
    struct run run;
    struct manufactured made;
    int meshes;
    double h[MOST_MESHES], errors[MEASURES][MOST_MESHES], floors[MEASURES][MOST_MESHES];
};

static struct series series_of(const struct convergence *c, int measure)
{
    const struct verification *wish = &c->run.problem->verification;
    const double expected[MEASURES] = {wish->order + 1, wish->order, 2 * wish->order};
    return (struct series){c->meshes,          c->h,  c->errors[measure],
                           c->floors[measure], false, expected[measure],
                           wish->slack};
}

static bool applies(const struct convergence *c, int measure)
{
    return !isnan(c->errors[measure][0]);
}

static void record(struct convergence *c)
{
    const struct run *run = &c->run;
    const struct mesh *mesh = &run->discretisation.mesh;
    const double *quantity = run->report.quantity, rounding = run->solution.progress.rounding;
    const bool eigenproblem = run->problem->coefficients.eigenproblem;
    const bool enriched = run->discretisation.basis.component_count > 1;
    const int row = c->meshes++;
    for (int cell = 0; row == 0 && cell < mesh->cell_count; cell++) {
        const struct box box = mesh_node_box(mesh, mesh->cells[cell]);
        c->h[0] = real_max(c->h[0], box_diameter(&box));
    }
    c->h[row] = ldexp(c->h[0], -row);
    c->errors[L2][row] = quantity[PUM_TRUE_ERROR_L2];
    c->errors[ENERGY][row] = quantity[PUM_TRUE_ERROR_ENERGY];
    c->errors[EIGENVALUES][row] = fabs(quantity[PUM_TRUE_ERROR_EIGENVALUES]);

    /* `terms` is the size of the terms in the energy, and `condition` that of the matrix. */
    const double terms = rounding / (eigenproblem ? EIGENVALUE_ROUNDING : SQUARED_ERROR_ROUNDING),
                 wall = c->made.culprit == NULL ? c->made.on_boundary : 0;
    const double condition = pow(mesh->cell_count, 2.0 / mesh->dimension);
    const double relative =
        (enriched ? ENRICHED_FLOOR : (eigenproblem ? ARPACK_FLOOR : ROUNDING_OF_TENS)) +
        (enriched ? SAME : ROUNDING_OF_FEW) * condition +
        (run->budget.team != NULL ? (eigenproblem ? TEAM_EIGEN_FLOOR : TEAM_LINEAR_FLOOR) : 0);
    c->floors[L2][row] = run->true_error.size * (relative + WALL_L2_FACTOR * wall);
    c->floors[ENERGY][row] =
        sqrt(terms / condition) * (ENERGY_FACTOR * relative + WALL_ENERGY_FACTOR * wall) +
        (enriched ? ENRICHED_ENERGY_FLOOR * sqrt(terms) : 0);
    c->floors[EIGENVALUES][row] = rounding + terms / condition *
                                                 ((enriched ? ENRICHED_EIGENVALUE_FLOOR : 0) +
                                                  WALL_ENERGY_FACTOR * wall * wall);
}

/* A term of lower order could hide on small meshes, so those decide nothing above rounding. */
static bool is_done(const struct convergence *c)
{
    const struct run *run = &c->run;
    const int dimension = run->discretisation.mesh.dimension,
              unknowns = run->discretisation.space->whole_count;
    const bool large = unknowns >= (dimension == 1 ? LARGE_LINE : LARGE_MESH) && c->meshes >= 3;
    bool settled = c->meshes >= 2, passing = settled;
    for (int measure = 0; measure < MEASURES; measure++) {
        const struct series series = series_of(c, measure);
        if (!applies(c, measure))
            continue;
        const struct finding finding = order_assess(&series);
        settled &= finding.settled && (large || finding.floored);
        passing &= finding.verdict == PUM_ORDER_MET;
    }
    /* A user's mesh may be so fine that a third would be far beyond the limit. */
    const double excess = (double)unknowns * (1 << dimension) * (dimension == 1 ? LINE_WEIGHT : 1) /
                          run->problem->verification.unknowns;
    return settled || (large && c->made.culprit != NULL) || (excess > 1 && c->meshes >= 3) ||
           (excess > 2 && passing) || c->meshes == MOST_MESHES;
}

/* Splits the cells at whose centre `where` is not zero; without it, all. */
static pum_status split_where(struct run *run, const struct function *where, pum_error *error)
{
    const struct mesh *mesh = &run->discretisation.mesh;
    PUM_SCRATCH(int, marks, mesh->cell_count, error);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box box = mesh_node_box(mesh, mesh->cells[cell]);
        double center[3], value = 1;
        box_center(&box, center);
        if (where != NULL)
            PUM_TRY(function_evaluate(where, 1, center, JET_VALUE, &value, error));
        marks[cell] = value != 0 ? PUM_SPLIT : PUM_KEEP;
    }
    return run_refine(run, marks, error);
}

static pum_status start(struct convergence *c, struct problem *problem, pum_error *error)
{
    struct run *run = &c->run;
    PUM_TRY(manufacture(&c->made, problem, &run->discretisation.basis, error));
    /* The quadrature may have a new potential to see. */
    PUM_TRY(equation_start(&run->equation, NULL, &run->discretisation, &run->solution, error));
    if (function_is_given(&problem->verification.split))
        PUM_TRY(split_where(run, &problem->verification.split, error));
    for (;;) { /* on to the first mesh that has room for the states */
        PUM_TRY(run_space(run, error));
        if (run->discretisation.space->whole_count >= run->history->states)
            return PUM_OK;
        PUM_TRY(split_where(run, NULL, error));
    }
}

static pum_status refine_until_done(struct convergence *c, struct observer observer,
                                    pum_error *error)
{
    for (;;) {
        PUM_TRY(run_cycle(&c->run, error));
        record(c);
        PUM_TRY(observer_tell(observer, error));
        if (is_done(c))
            return PUM_OK;
        PUM_TRY(run_adapt(&c->run, error));
    }
}

static pum_status conclude(const struct convergence *c, struct study *study, pum_error *error)
{
    static const char *const names[MEASURES] = {"l2", "energy", "eigenvalues"};
    for (int measure = 0; measure < MEASURES; measure++) {
        const struct series series = series_of(c, measure);
        if (applies(c, measure))
            PUM_TRY(study_add_series(study, names[measure], &series, error));
    }
    return c->made.culprit == NULL ? PUM_OK
                                   : study_add_contradiction(study, c->made.culprit,
                                                             c->made.contradiction.message, error);
}

pum_status convergence_study(struct problem *problem, struct budget budget, struct history *history,
                             struct observer observer, struct study *study, pum_error *error)
{
    if (!function_is_given(&problem->coefficients.exact) && problem->eigenvalue_count == 0)
        return PUM_BAD_INPUT(
            error, "%s: there is nothing to verify against; give 'exact'%s in [problem]",
            problem->place, problem->coefficients.eigenproblem ? " or 'eigenvalues'" : "");
    struct convergence c = {.meshes = 0};
    pum_status status = run_create(&c.run, problem, budget, history, error);
    if (status == PUM_OK)
        status = start(&c, problem, error);
    if (status == PUM_OK)
        status = refine_until_done(&c, observer, error);
    status = team_agree(budget.team, status, error);
    if (status == PUM_OK || (status == PUM_ERROR_LIMIT && c.meshes >= 2))
        status = conclude(&c, study, error);
    run_destroy(&c.run);
    return status;
}
