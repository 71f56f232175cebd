/* The dimension, [constants], [method], [stop] and [verify]; and the order of the whole. */
#include "io/read_problem.h"

#include "base/numbers.h"
#include "io/values.h"
#include "verify/study.h"

#include <limits.h>

/* The defaults of the keys max_degree, iterations and theta, and of unknowns in [verify].
 * The manual says what each trades, and programs may rely on them. */
enum { USUAL_MAX_DEGREE = 4, USUAL_ITERATIONS = 60, USUAL_VERIFY_UNKNOWNS = 300000 };
static const double USUAL_THETA = 0.6;

/* As the mesh has it or it is given, or as the box or else the nuclei have it; otherwise 0. */
static pum_status find_dimension(const struct reading *reading, int *dimension)
{
    const struct setting *box = reading_find(reading, SECTION_DOMAIN, "box");
    const struct setting *nucleus = reading_find(reading, SECTION_PROBLEM, "nucleus");
    *dimension = reading->problem->domain.user_mesh.dimension;
    if (*dimension > 0)
        return PUM_OK;
    if (box != NULL)
        *dimension = int_max(1, int_min(3, list_length(span_of(box->value), ',')));
    else if (reading_find(reading, SECTION_PROBLEM, "molecule") != NULL)
        *dimension = 3;
    else if (nucleus != NULL)
        *dimension = list_length(span_of(nucleus->value), ' ') == 3 ? 2 : 3;
    return value_integer(reading, reading_find(reading, SECTION_DOMAIN, "dimension"), 1, 3,
                         dimension);
}

static bool is_constant(const struct setting *setting)
{
    return setting->section == SECTION_CONSTANTS && setting->key[0] != '\0';
}

/* All are declared first, so that none is ever taken for a built-in name. */
static pum_status read_constants(struct reading *reading)
{
    const struct setting *items = reading->settings->items;
    PUM_TRY(scope_reserve(&reading->scope, reading->settings->count, reading->error));
    for (int k = 0; k < reading->settings->count; k++)
        if (is_constant(&items[k]))
            scope_declare(&reading->scope, items[k].key);
    for (int k = 0, index = 0; k < reading->settings->count; k++) {
        if (!is_constant(&items[k]))
            continue;
        struct function function = {0};
        const pum_status status = value_function(reading, &items[k], &function);
        free(function.name);
        if (status != PUM_OK)
            formula_destroy(&function.formula);
        PUM_TRY(status);
        PUM_TRY(
            error_locate(reading->error,
                         scope_define(&reading->scope, index++, function.formula, reading->error),
                         items[k].place));
    }
    return PUM_OK;
}

static pum_status read_method(const struct reading *reading)
{
    static const char *const quadratures[] = {"auto", "gauss", NULL};
    static const char *const eigensolvers[] = {"auto", "arpack", NULL};

    struct method *method = &reading->problem->method;
    pum_error *error = reading->error;
    const struct setting *theta = reading_find(reading, SECTION_METHOD, "theta");
    const char *refinements[MOST_NAMES] = {NULL};
    for (int k = 0; STRATEGIES[k] != NULL; k++)
        refinements[k] = STRATEGIES[k]->name;
    int refinement = 0, quadrature = QUADRATURE_AUTO, eigensolver = 0;
    PUM_TRY(value_keyword(reading, reading_find(reading, SECTION_METHOD, "refinement"), refinements,
                          &refinement));
    PUM_TRY(value_keyword(reading, reading_find(reading, SECTION_METHOD, "quadrature"), quadratures,
                          &quadrature));
    const struct setting *chosen = reading_find(reading, SECTION_METHOD, "eigensolver");
    PUM_TRY(value_keyword(reading, chosen, eigensolvers, &eigensolver));
    struct solver_choice solver;
    PUM_TRY(read_solver(reading->settings, &solver, error));
    if (eigensolver > 0 && (solver.slepc != NULL || reading->problem->equation->electrons))
        return REFUSE(reading, chosen, "= arpack does not go with %s, which has its own",
                      solver.slepc != NULL ? "solver = slepc" : "equation = kohn-sham");
    const struct strategy_type *strategy = STRATEGIES[reading->use == USE_VERIFY ? 1 : refinement];
    *method = (struct method){strategy,
                              1,
                              strategy->lay_out != NULL ? MAX_DEGREE : USUAL_MAX_DEGREE,
                              USUAL_THETA,
                              (enum quadrature)quadrature,
                              eigensolver > 0,
                              true,
                              false};
    PUM_TRY(value_answer(reading, reading_find(reading, SECTION_METHOD, "count"), &method->count));
    method->count &= reading->use != USE_VERIFY;
    PUM_TRY(
        value_answer(reading, reading_find(reading, SECTION_METHOD, "bounds"), &method->bounds));
    method->bounds &= reading->use != USE_VERIFY;

    PUM_TRY(value_integer(reading, reading_find(reading, SECTION_METHOD, "degree"), 1, MAX_DEGREE,
                          &method->degree));
    PUM_TRY(
        value_integer(reading, reading_find(reading, SECTION_METHOD, "max_degree"),
                      strategy->raises_degrees && strategy->lay_out == NULL ? method->degree : 1,
                      MAX_DEGREE, &method->max_degree));
    PUM_TRY(value_positive(reading, theta, &method->theta));
    if (method->theta > 1)
        return REFUSE(reading, theta, "is a fraction, at most 1, not %g", method->theta);
    return PUM_OK;
}

pum_status read_solver(const struct settings *settings, struct solver_choice *choice,
                       pum_error *error)
{
    static const char *const solvers[] = {"direct", "slepc", NULL};
    const struct reading reading = {.settings = settings, .error = error};
    const struct setting *solver = reading_find(&reading, SECTION_METHOD, "solver"),
                         *options = reading_find(&reading, SECTION_METHOD, "petsc");
    int index = 0;
    PUM_TRY(value_keyword(&reading, solver, solvers, &index));
    *choice = (struct solver_choice){index > 0 ? solver->place : NULL,
                                     options != NULL ? options->value : ""};
    return PUM_OK;
}

static pum_status read_stop(const struct reading *reading)
{
    struct stop *stop = &reading->problem->stop;
    PUM_TRY(value_positive(reading, reading_find(reading, SECTION_STOP, "tolerance"),
                           &stop->tolerance));
    PUM_TRY(value_integer(reading, reading_find(reading, SECTION_STOP, "cycles"), 1, INT_MAX,
                          &stop->cycles));
    PUM_TRY(value_integer(reading, reading_find(reading, SECTION_STOP, "unknowns"), 1, INT_MAX,
                          &stop->unknowns));
    stop->iterations = USUAL_ITERATIONS;
    PUM_TRY(value_integer(reading, reading_find(reading, SECTION_STOP, "iterations"), 1, INT_MAX,
                          &stop->iterations));
    if (stop->tolerance == 0 && stop->cycles == 0 && stop->unknowns == 0)
        stop->tolerance = problem_tolerance(reading->problem);
    return PUM_OK;
}

static pum_status read_verification(const struct reading *reading)
{
    struct verification *verification = &reading->problem->verification;
    const struct setting *slack = reading_find(reading, SECTION_VERIFY, "slack");
    *verification = (struct verification){
        .order = reading->problem->method.degree,
        .slack = USUAL_SLACK,
        .unknowns = USUAL_VERIFY_UNKNOWNS,
        .potential_given = verification->potential_given || /* by a region */
                           reading_find(reading, SECTION_PROBLEM, "potential") != NULL};
    PUM_TRY(value_positive(reading, reading_find(reading, SECTION_VERIFY, "order"),
                           &verification->order));
    PUM_TRY(value_positive(reading, slack, &verification->slack));
    PUM_TRY(value_integer(reading, reading_find(reading, SECTION_VERIFY, "unknowns"), 1, INT_MAX,
                          &verification->unknowns));
    return value_function(reading, reading_find(reading, SECTION_VERIFY, "split"),
                          &verification->split);
}

static pum_status read_sections(struct reading *reading)
{
    PUM_TRY(read_constants(reading));
    PUM_TRY(read_equation(reading));
    if (reading->use == USE_MANUFACTURE)
        return PUM_OK;
    PUM_TRY(read_method(reading));
    PUM_TRY(read_stop(reading));
    PUM_TRY(read_verification(reading));
    PUM_TRY(read_domain(reading));
    if (reading->provisional)
        return PUM_OK;
    struct solver_choice solver;
    PUM_TRY(read_solver(reading->settings, &solver, reading->error));
    if (solver.slepc != NULL && reading->problem->coefficients.convective)
        return PUM_BAD_INPUT(reading->error,
                             "%s: solver = slepc is for symmetric problems, and this one has a "
                             "velocity; use solver = direct",
                             solver.slepc);
    PUM_TRY(check_bounds(reading, solver.slepc != NULL));
    PUM_TRY(settings_text(reading->settings, &reading->problem->text, reading->error));
    return read_output(reading);
}

static pum_status read_in(int dimension, struct reading reading)
{
    reading.scope = (struct scope){.dimension = dimension};
    const pum_status status = read_sections(&reading);
    scope_destroy(&reading.scope);
    return status;
}

static int axes_used(const struct function *function)
{
    return function->caller != NULL ? 3 : formula_axes(&function->formula);
}

/* If nothing else tells the dimension, the coordinates that the formulas use do. */
pum_status read_problem(const struct settings *settings, enum use use, struct problem *problem,
                        pum_error *error)
{
    struct reading reading = {.settings = settings, .use = use, .problem = problem, .error = error};
    const struct coefficients *coefficients = &problem->coefficients;
    int dimension = 0;
    *problem = (struct problem){0};
    if (settings->top != NULL && settings->count == 0 && settings->raw_mesh.cell_count == 0 &&
        use != USE_MANUFACTURE)
        return PUM_BAD_INPUT(error, "%s: the file is empty, or has only comments", settings->top);
    PUM_TRY(read_mesh(&reading));
    PUM_TRY(find_dimension(&reading, &dimension));
    reading.provisional = dimension == 0;
    PUM_TRY(read_in(dimension > 0 ? dimension : 3, reading));
    int axes = int_max(1, axes_used(&coefficients->exact));
    for (int which = 0; which < COEFFICIENTS; which++) {
        const struct function *own = coefficient_of(coefficients, which);
        if (function_is_given(own) && which != COEFFICIENT_SOURCE)
            axes = int_max(axes, int_max(axes_used(own), coefficient_axes(which)));
    }
    if (dimension > 0)
        return PUM_OK;
    reading.provisional = false;
    problem_destroy(problem);
    return read_in(axes, reading);
}
