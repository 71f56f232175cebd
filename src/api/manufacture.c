/* The public calls for manufactured solutions. */
#include "api/handles.h"

#include "base/memory.h"
#include "coefficient/operator.h"
#include "symbolic/source_code.h"

static pum_status read_exact(pum_problem *problem)
{
    const struct coefficients *coefficients = &problem->manufactured.coefficients;
    if (!function_is_given(&coefficients->exact))
        PUM_TRY(read_problem(&problem->settings, USE_MANUFACTURE, &problem->manufactured,
                             &problem->error));
    if (!function_is_given(&coefficients->exact))
        return PUM_BAD_INPUT(
            &problem->error,
            "%s: there is no solution to manufacture from; give 'exact' in [problem]",
            problem->manufactured.place);
    return PUM_OK;
}

static pum_status manufacture_run(const struct coefficients *coefficients, int n,
                                  const double *points, double *values, double *gradients,
                                  double *sources, double *work, pum_error *error)
{
    double *x = work, *jet = work + 3 * n;
    for (int i = 0; i < 3 * n; i++)
        x[i % 3 * n + i / 3] = i % 3 < coefficients->dimension ? points[i] : 0;
    if (values != NULL || gradients != NULL)
        PUM_TRY(function_evaluate(&coefficients->exact, n, x,
                                  gradients != NULL ? JET_GRADIENT : JET_VALUE, jet, error));
    for (int i = 0; values != NULL && i < n; i++)
        values[i] = jet[i];
    for (int i = 0; gradients != NULL && i < 3 * n; i++)
        gradients[i] = jet[(ROW_GRADIENT + i % 3) * n + i / 3];
    return sources != NULL ? operator_on_exact(coefficients, n, x, sources, error) : PUM_OK;
}

static double *advanced(double *array, size_t count)
{
    return array != NULL ? array + count : NULL;
}

struct request {
    pum_problem *problem;
    size_t count;
    const double *points;
    double *values, *gradients, *sources;
};

static pum_status manufacture_all(void *context)
{
    enum { RUN = 256 };
    const struct request *asked = context;
    pum_problem *problem = asked->problem;
    const size_t count = asked->count;
    const struct coefficients *coefficients = &problem->manufactured.coefficients;
    PUM_TRY(read_exact(problem));
    double work[(3 + JET_GRADIENT) * RUN];
    for (size_t at = 0; at < count; at += RUN)
        PUM_TRY(manufacture_run(coefficients, count - at < RUN ? (int)(count - at) : RUN,
                                asked->points + 3 * at, advanced(asked->values, at),
                                advanced(asked->gradients, 3 * at), advanced(asked->sources, at),
                                work, &problem->error));
    return PUM_OK;
}

pum_status pum_manufacture(pum_problem *problem, size_t count, const double *points, double *values,
                           double *gradients, double *sources)
{
    API_BEGIN(problem, points != NULL || count == 0);
    const pum_status status = stack_call(
        manufacture_all, &(struct request){problem, count, points, values, gradients, sources},
        &problem->error);
    if (status != PUM_OK)
        problem_destroy(&problem->manufactured);
    return status;
}

struct code_request {
    pum_problem *problem;
    const char *language;
};

static pum_status write_code(void *context)
{
    const struct code_request *asked = context;
    pum_problem *problem = asked->problem;
    PUM_TRY(read_exact(problem));
    return source_code_write(&problem->manufactured.coefficients, asked->language, &problem->code,
                             &problem->error);
}

pum_status pum_manufacture_code(pum_problem *problem, const char *language, const char **code)
{
    if (code != NULL)
        *code = NULL;
    API_BEGIN(problem, language != NULL && code != NULL);
    free(problem->code);
    problem->code = NULL;
    const pum_status status =
        stack_call(write_code, &(struct code_request){problem, language}, &problem->error);
    if (status != PUM_OK)
        problem_destroy(&problem->manufactured);
    else
        *code = problem->code;
    return status;
}
