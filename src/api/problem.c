#include "api/handles.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "io/ini.h"
#include "io/read_problem.h"
#include "io/textfile.h"
#include "solve/run.h"

enum { MAX_THREADS = 1024 };

const char *pum_version(void)
{
    return PUMICE_VERSION;
}

pum_status pum_problem_create(pum_problem **problem)
{
    pum_error error;
    return problem == NULL ? PUM_ERROR_INPUT : PUM_ALLOCATE(*problem, 1, &error);
}

void pum_problem_destroy(pum_problem *problem)
{
    if (problem != NULL)
        settings_destroy(&problem->settings);
    free(problem);
}

const char *pum_problem_message(const pum_problem *problem)
{
    return problem == NULL ? "there is no problem handle" : problem->error.message;
}

/* Every call that can fail starts here. */
static pum_status begin(pum_problem *problem, bool arguments_given, const char *function)
{
    if (problem == NULL)
        return PUM_ERROR_INPUT;
    problem->error.message[0] = '\0';
    return arguments_given ? PUM_OK
                           : PUM_BAD_INPUT(&problem->error, "%s: an argument is NULL", function);
}

pum_status pum_problem_read(pum_problem *problem, const char *path)
{
    PUM_TRY(begin(problem, path != NULL, __func__));
    char *text = NULL;
    struct settings read = {0};
    pum_status status = textfile_read(path, &text, &problem->error);
    if (status == PUM_OK)
        status = ini_parse(text, path, &read, &problem->error);
    if (status == PUM_OK)
        status = settings_merge(&problem->settings, &read, &problem->error);
    settings_destroy(&read);
    free(text);
    return status;
}

pum_status pum_problem_set(pum_problem *problem, const char *key, const char *value)
{
    PUM_TRY(begin(problem, key != NULL && value != NULL, __func__));
    return settings_set(&problem->settings, key, value, &problem->error);
}

pum_status pum_problem_set_threads(pum_problem *problem, int threads)
{
    PUM_TRY(begin(problem, true, __func__));
    if (threads < 0 || threads > MAX_THREADS)
        return PUM_BAD_INPUT(&problem->error, "threads: at most %d can be used, not %d",
                             MAX_THREADS, threads);
    problem->threads = threads;
    return PUM_OK;
}

void pum_problem_set_progress(pum_problem *problem, pum_progress progress, void *context)
{
    if (problem == NULL)
        return;
    problem->progress = progress;
    problem->context = context;
}

struct listener {
    const pum_problem *problem;
    const pum_solution *solution;
};

static bool tell_host(const struct run *run, void *context)
{
    const struct listener *listener = context;
    const pum_problem *problem = listener->problem;
    (void)run;
    return problem->progress == NULL ||
           problem->progress(listener->solution, problem->context) == 0;
}

pum_status pum_solve(pum_problem *problem, pum_solution **solution)
{
    if (solution != NULL)
        *solution = NULL;
    PUM_TRY(begin(problem, solution != NULL, __func__));
    pum_error error = {{0}};
    PUM_TRY(PUM_ALLOCATE(*solution, 1, &problem->error));
    const int threads = problem->threads > 0 ? problem->threads : parallel_default_threads();
    struct problem checked;
    struct run run = {0};
    struct listener listener = {problem, *solution};
    pum_status status = read_problem(&problem->settings, &checked, &error);
    if (status == PUM_OK)
        status = run_create(&run, &checked, threads, &(*solution)->history, &error);
    if (status == PUM_OK)
        status = run_to_end(&run, tell_host, &listener, &error);
    run_destroy(&run);
    problem_destroy(&checked);
    if (status != PUM_OK)
        problem->error = error;
    if ((*solution)->history.cycles == 0) {
        pum_solution_destroy(*solution);
        *solution = NULL;
    }
    return status;
}
