/* The public calls for orders of convergence. */
#include "api/handles.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "formats/textfile.h"
#include "verify/convergence.h"

pum_status pum_study_create(pum_study **study)
{
    pum_error error;
    if (study == NULL)
        return PUM_ERROR_INPUT;
    PUM_TRY(PUM_ALLOCATE(*study, 1, &error));
    (*study)->margins.slack = USUAL_SLACK;
    return PUM_OK;
}

void pum_study_destroy(pum_study *study)
{
    if (study != NULL)
        study_destroy(&study->study);
    free(study);
}

const char *pum_study_message(const pum_study *study)
{
    return study == NULL ? "there is no study handle" : study->error.message;
}

pum_status pum_study_set_margins(pum_study *study, double slack, double floor)
{
    API_BEGIN(study, true);
    if (!(slack >= 0 && floor >= 0 && isfinite(slack + floor)))
        return PUM_BAD_INPUT(&study->error,
                             "the slack and the floor must be 0 or more, not %g and %g", slack,
                             floor);
    study->margins = (struct margins){slack, floor, study->margins.richardson};
    return PUM_OK;
}

pum_status pum_study_set_richardson(pum_study *study, int on)
{
    API_BEGIN(study, true);
    study->margins.richardson = on != 0;
    return PUM_OK;
}

pum_status pum_study_set_columns(pum_study *study, int dimension, const char *columns)
{
    API_BEGIN(study, true);
    if (dimension < 0 || dimension > 3)
        return PUM_BAD_INPUT(&study->error,
                             "the dimension must be 1, 2 or 3, or 0 for none, not %d", dimension);
    struct table_hints hints = {.dimension = dimension};
    PUM_TRY(hints_read_roles(&hints, columns != NULL ? columns : "", &study->error));
    study->hints = hints;
    return PUM_OK;
}

const char *pum_study_columns(const pum_study *study)
{
    return study != NULL ? study->study.columns : NULL;
}

pum_status pum_study_add(pum_study *study, const char *name, int count, const double *h,
                         const double *errors, double expected)
{
    API_BEGIN(study, name != NULL && h != NULL && errors != NULL);
    return error_locate(&study->error,
                        study_add_column(&study->study, name, count, h, errors, expected,
                                         study->margins, &study->error),
                        name);
}

pum_status pum_study_read(pum_study *study, const char *path, int count, const double *expected)
{
    API_BEGIN(study, path != NULL && expected != NULL);
    SCOPED char *text = NULL;
    PUM_TRY(textfile_read(path, &text, &study->error));
    const struct table_request request = {path, count, expected, study->margins, &study->hints};
    return error_table_check(text, &request, &study->study, &study->error);
}

struct verify {
    pum_problem *problem;
    pum_study **study;
};

static pum_status verify(void *context)
{
    pum_problem *problem = ((struct verify *)context)->problem;
    pum_study **study = ((struct verify *)context)->study;
    struct team *team;
    PUM_TRY(api_team_begin(problem, &team, &problem->error));
    if (pum_study_create(study) != PUM_OK)
        return api_team_end(team, memory_check(NULL, false, &problem->error), NULL,
                            &problem->error);
    pum_error error;
    struct problem checked;
    pum_solution solution = {.borrowed = true};
    struct listener listener = {&problem->progress, &solution};
    pum_status status = read_problem(&problem->settings, USE_VERIFY, &checked, &error);
    if (status == PUM_OK)
        status = convergence_study(&checked, api_budget(problem, team), &solution.history,
                                   (struct observer){api_tell_host, &listener}, &(*study)->study,
                                   &error);
    history_destroy(&solution.history);
    problem_destroy(&checked);
    status = api_team_end(team, status, NULL, &error);
    atomic_store(&problem->signals.cancelled, false);
    if (status != PUM_OK) {
        pum_study_destroy(*study);
        *study = NULL;
    }
    return api_end(&problem->error, status, &error);
}

pum_status pum_verify(pum_problem *problem, pum_study **study)
{
    if (study != NULL)
        *study = NULL;
    API_BEGIN(problem, study != NULL);
    return stack_call(verify, &(struct verify){problem, study}, &problem->error);
}

int pum_study_checks(const pum_study *study)
{
    return study != NULL ? study->study.count : 0;
}

/* No check reads as one that has failed. */
static const struct check *check_of(const pum_study *study, int check)
{
    static const struct check none = {
        .verdict = PUM_NOT_FALLING, .order = NAN, .expected = NAN, .limit = NAN, .index = NAN};
    return check >= 0 && check < pum_study_checks(study) ? &study->study.checks[check] : &none;
}

int pum_study_passed(const pum_study *study)
{
    for (int check = 0; check < int_max(1, pum_study_checks(study)); check++)
        if (check_of(study, check)->verdict > PUM_EXACT)
            return 0;
    return 1;
}

const char *pum_study_name(const pum_study *study, int check)
{
    return check_of(study, check)->name;
}

pum_verdict pum_study_verdict(const pum_study *study, int check)
{
    return check_of(study, check)->verdict;
}

const char *pum_study_summary(const pum_study *study, int check)
{
    return check_of(study, check)->summary;
}

double pum_study_order(const pum_study *study, int check)
{
    return check_of(study, check)->order;
}

double pum_study_expected(const pum_study *study, int check)
{
    return check_of(study, check)->expected;
}

double pum_study_extrapolated(const pum_study *study, int check, double *gci)
{
    if (gci != NULL)
        *gci = check_of(study, check)->index;
    return check_of(study, check)->limit;
}

int pum_study_rows(const pum_study *study, int check, const double **h, const double **errors)
{
    const struct check *own = check_of(study, check);
    if (h != NULL)
        *h = own->h;
    if (errors != NULL)
        *errors = own->errors;
    return own->rows;
}
