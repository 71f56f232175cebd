/* The dimension, [constants], [method] and [stop]; and the order of the whole. */
#include "io/read_problem.h"

#include "base/numbers.h"
#include "io/reading.h"

#include <limits.h>

/* As the box has it, or else the first nucleus. */
static int find_dimension(const struct reading *reading)
{
    const struct setting *box = reading_find(reading, SECTION_DOMAIN, "box");
    const struct setting *nucleus = reading_find(reading, SECTION_PROBLEM, "nucleus");
    if (box != NULL)
        return int_max(1, int_min(3, list_length(span_of(box->value), ',')));
    return nucleus != NULL && list_length(span_of(nucleus->value), ' ') == 3 ? 2 : 3;
}

static pum_status read_constants(struct reading *reading, struct symbol *symbols)
{
    for (int k = 0; k < reading->settings->count; k++) {
        const struct setting *setting = &reading->settings->items[k];
        if (setting->section != SECTION_CONSTANTS || setting->key[0] == '\0')
            continue;
        struct function function = {0};
        const pum_status status =
            value_function(setting, &reading->scope, &function, reading->error);
        free(function.name);
        symbols[reading->scope.symbol_count++] = (struct symbol){setting->key, function.formula};
        PUM_TRY(status);
    }
    return PUM_OK;
}

static pum_status read_method(const struct reading *reading)
{
    static const char *const refinements[] = {"auto", "global", "h", "hp", NULL};
    static const char *const quadratures[] = {"auto", "gauss", NULL};
    static const char *const solvers[] = {"direct", "slepc", NULL};
    struct method *method = &reading->problem->method;
    const struct scope *scope = &reading->scope;
    pum_error *error = reading->error;
    const struct setting *theta = reading_find(reading, SECTION_METHOD, "theta"),
                         *solver = reading_find(reading, SECTION_METHOD, "solver");
    int refinement = REFINEMENT_AUTO, quadrature = QUADRATURE_AUTO, back_end = 0;
    PUM_TRY(value_keyword(reading_find(reading, SECTION_METHOD, "refinement"), refinements,
                          &refinement, error));
    PUM_TRY(value_keyword(reading_find(reading, SECTION_METHOD, "quadrature"), quadratures,
                          &quadrature, error));
    PUM_TRY(value_keyword(solver, solvers, &back_end, error));
    if (back_end != 0)
        return SETTING_REFUSE(solver, error, "= %s " NOT_SUPPORTED, solvers[back_end]);
    *method = (struct method){(enum refinement)refinement, 1,
                              refinement != REFINEMENT_AUTO ? 4 : MAX_DEGREE, 0.6,
                              (enum quadrature)quadrature};

    PUM_TRY(value_integer(reading_find(reading, SECTION_METHOD, "degree"), scope, 1, MAX_DEGREE,
                          &method->degree, error));
    PUM_TRY(value_integer(reading_find(reading, SECTION_METHOD, "max_degree"), scope,
                          refinement == REFINEMENT_HP ? method->degree : 1, MAX_DEGREE,
                          &method->max_degree, error));
    PUM_TRY(value_positive(theta, scope, &method->theta, error));
    if (method->theta > 1)
        return SETTING_REFUSE(theta, error, "is a fraction, at most 1, not %g", method->theta);
    return PUM_OK;
}

static pum_status read_stop(const struct reading *reading)
{
    struct stop *stop = &reading->problem->stop;
    const struct scope *scope = &reading->scope;
    PUM_TRY(value_positive(reading_find(reading, SECTION_STOP, "tolerance"), scope,
                           &stop->tolerance, reading->error));
    PUM_TRY(value_integer(reading_find(reading, SECTION_STOP, "cycles"), scope, 1, INT_MAX,
                          &stop->cycles, reading->error));
    PUM_TRY(value_integer(reading_find(reading, SECTION_STOP, "unknowns"), scope, 1, INT_MAX,
                          &stop->unknowns, reading->error));
    if (stop->tolerance == 0 && stop->cycles == 0 && stop->unknowns == 0)
        stop->tolerance = problem_tolerance(reading->problem);
    return PUM_OK;
}

static pum_status read_sections(struct reading *reading, struct symbol *symbols)
{
    PUM_TRY(read_constants(reading, symbols));
    PUM_TRY(read_equation(reading));
    PUM_TRY(read_method(reading));
    PUM_TRY(read_stop(reading));
    return read_domain(reading);
}

static pum_status read_in(int dimension, const struct settings *settings, struct problem *problem,
                          pum_error *error)
{
    *problem = (struct problem){0};
    struct reading reading = {.settings = settings, .problem = problem, .error = error};
    struct symbol *symbols;
    PUM_TRY(PUM_ALLOCATE(symbols, settings->count, error));
    reading.scope = (struct scope){dimension, symbols, 0};
    const pum_status status = read_sections(&reading, symbols);
    for (int k = 0; k < reading.scope.symbol_count; k++)
        formula_destroy(&symbols[k].formula);
    free(symbols);
    return status;
}

/* With neither a box nor a nucleus, the coordinates that the potential uses tell the dimension. */
pum_status read_problem(const struct settings *settings, struct problem *problem, pum_error *error)
{
    PUM_TRY(
        read_in(find_dimension(&(struct reading){.settings = settings}), settings, problem, error));
    const struct coefficients *coefficients = &problem->coefficients;
    const int axes = int_max(formula_axes(&coefficients->reaction.formula),
                             formula_axes(&coefficients->diffusion.formula));
    if (problem->box_given || coefficients->nucleus_count > 0 || axes == 3)
        return PUM_OK;
    problem_destroy(problem);
    return read_in(axes, settings, problem, error);
}
