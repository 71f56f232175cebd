#include "symbolic/source_code.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "symbolic/derivative.h"
#include "symbolic/listing.h"

static int term_or(struct term_graph *graph, const struct function *function, int otherwise)
{
    return function_is_given(function)
               ? term_of_formula(graph, &function->formula, function->center)
               : otherwise;
}

static int reaction_term(struct term_graph *graph, const struct coefficients *coefficients)
{
    int c = term_or(graph, &coefficients->reaction, TERM_ZERO);
    for (int k = 0; k < coefficients->nucleus_count; k++) {
        const struct nucleus *nucleus = &coefficients->nuclei[k];
        const int distance = term_distance(graph, coefficients->dimension, nucleus->position);
        c = term_subtract(
            graph, c, term_binary(graph, OP_DIVIDE, term_number(graph, nucleus->charge), distance));
    }
    return c;
}

/* c u + (b - div A) . grad u - A : grad grad u */
static int operator_term(struct term_graph *graph, const struct coefficients *coefficients, int u,
                         const int gradient[3])
{
    const int scalar = term_or(graph, &coefficients->diffusion, TERM_ONE);
    int sum = term_multiply(graph, reaction_term(graph, coefficients), u);
    for (int j = 0; j < coefficients->dimension; j++) {
        int drift = term_or(graph, &coefficients->velocity[j], TERM_ZERO);
        for (int i = 0; i < coefficients->dimension; i++) {
            const int a = term_or(graph, &coefficients->tensor[tensor_entry(i, j)],
                                  i == j ? scalar : TERM_ZERO);
            drift = term_subtract(graph, drift, term_slope(graph, a, i));
            if (i <= j && a != TERM_ZERO)
                sum = term_subtract(
                    graph, sum,
                    term_scale(graph, i == j ? 1 : 2,
                               term_multiply(graph, a, term_slope(graph, gradient[j], i))));
        }
        sum = term_add(graph, sum, term_multiply(graph, drift, gradient[j]));
    }
    return sum;
}

static pum_status check_formulas(const struct coefficients *coefficients, pum_error *error)
{
    if (coefficients->material_count > 0)
        return PUM_BAD_INPUT(error,
                             "%s cannot be written as code with a [region.NAME], whose cells no "
                             "formula knows; give the coefficient in [problem], with if()",
                             coefficients->exact.name);
    for (int which = NONE; which < COEFFICIENTS; which++) {
        const struct function *function =
            which == NONE ? &coefficients->exact : coefficient_of(coefficients, which);
        if (function->caller != NULL && which != COEFFICIENT_SOURCE && which != COEFFICIENT_WEIGHT)
            return PUM_BAD_INPUT(error,
                                 "%s is a callback, and only a formula can be written as code",
                                 function->name);
    }
    return PUM_OK;
}

pum_status source_code_write(const struct coefficients *coefficients, const char *language,
                             char **code, pum_error *error)
{
    enum language chosen = LANGUAGE_C;
    while (chosen < LANGUAGES && !span_equals(span_of(language), DIALECTS[chosen].name))
        chosen++;
    if (chosen == LANGUAGES)
        return PUM_BAD_INPUT(error, "the language must be c, fortran or python, not '%.40s'",
                             language);
    PUM_TRY(check_formulas(coefficients, error));

    SCOPED_BY(graph_destroy) struct term_graph graph;
    PUM_TRY(graph_create(&graph, error));
    const int u = term_or(&graph, &coefficients->exact, TERM_ZERO);
    struct listed_function functions[] = {
        {"exact", {u}, 1}, {"exact_gradient", {0}, 3}, {"source", {0}, 1}};
    for (int d = 0; d < 3; d++)
        functions[1].results[d] = term_slope(&graph, u, d);
    functions[2].results[0] = operator_term(&graph, coefficients, u, functions[1].results);
    PUM_TRY(error_locate(error, graph.status, coefficients->exact.name));
    return listing_write(&graph, chosen, coefficients->dimension, COUNT_OF(functions), functions,
                         code, error);
}
