/* The public calls on a problem, and its solve. */
#include "api/handles.h"

#include "algebra/solvers.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/print.h"
#include "formats/textfile.h"
#include "io/ini.h"

#include <math.h>

enum { MAX_THREADS = 1024 };

const char *pum_version(void)
{
    return PUM_VERSION;
}

pum_status pum_problem_create(pum_problem **problem)
{
    pum_error error;
    return problem == NULL ? PUM_ERROR_INPUT : PUM_ALLOCATE(*problem, 1, &error);
}

void pum_problem_destroy(pum_problem *problem)
{
    if (problem == NULL)
        return;
    settings_destroy(&problem->settings);
    problem_destroy(&problem->manufactured);
    free(problem->code);
    free(problem);
}

const char *pum_problem_message(const pum_problem *problem)
{
    return problem == NULL ? "there is no problem handle" : problem->error.message;
}

struct settings *settings_to_change(pum_problem *problem)
{
    problem_destroy(&problem->manufactured);
    return &problem->settings;
}

pum_status setter_end(pum_problem *problem, pum_status status)
{
    if (problem->unchecked == PUM_OK)
        problem->unchecked = api_end(&problem->unchecked_error, status, &problem->error);
    return status;
}

pum_status pum_problem_check(pum_problem *problem)
{
    API_BEGIN(problem, true);
    const pum_status status = problem->unchecked;
    problem->unchecked = PUM_OK;
    return api_end(&problem->error, status, &problem->unchecked_error);
}

static pum_status read_file(pum_problem *problem, const char *path)
{
    SCOPED char *text = NULL;
    PUM_TRY(textfile_read(path, &text, &problem->error));
    SCOPED_BY(settings_destroy) struct settings read = {0};
    PUM_TRY(ini_parse(text, path, &read, &problem->error));
    return settings_merge(settings_to_change(problem), &read, &problem->error);
}

pum_status pum_problem_read(pum_problem *problem, const char *path)
{
    SETTER_BEGIN(problem, path != NULL);
    return setter_end(problem, read_file(problem, path));
}

pum_status pum_problem_set(pum_problem *problem, const char *key, const char *value)
{
    SETTER_BEGIN(problem, key != NULL && value != NULL);
    return setter_end(problem,
                      settings_set(settings_to_change(problem), key, value, &problem->error));
}

const char *pum_section_of(const char *key)
{
    return key != NULL ? key_section(span_of(key)) : NULL;
}

pum_status pum_problem_set_number(pum_problem *problem, const char *key, double value)
{
    SETTER_BEGIN(problem, key != NULL);
    if (!isfinite(value))
        return setter_end(problem, PUM_BAD_INPUT(&problem->error,
                                                 "%s: needs a finite number, not %g", key, value));
    char text[32];
    print_into(text, sizeof text, "%.17g", value);
    return pum_problem_set(problem, key, text);
}

pum_status pum_problem_set_function(pum_problem *problem, const char *key, pum_function function,
                                    void *context)
{
    SETTER_BEGIN(problem, key != NULL && function != NULL);
    return setter_end(problem, settings_set_callback(settings_to_change(problem), key,
                                                     (struct callback){function, NULL, context},
                                                     &problem->error));
}

pum_status pum_problem_set_differentiable(pum_problem *problem, const char *key,
                                          pum_differentiable function, void *context)
{
    SETTER_BEGIN(problem, key != NULL && function != NULL);
    return setter_end(problem, settings_set_callback(settings_to_change(problem), key,
                                                     (struct callback){NULL, function, context},
                                                     &problem->error));
}

pum_status pum_problem_set_threads(pum_problem *problem, int threads)
{
    API_BEGIN(problem, true);
    if (threads < 0 || threads > MAX_THREADS)
        return setter_end(problem,
                          PUM_BAD_INPUT(&problem->error, "threads: at most %d can be used, not %d",
                                        MAX_THREADS, threads));
    problem->threads = threads;
    return PUM_OK;
}

void pum_problem_set_memory_limit(pum_problem *problem, size_t bytes)
{
    if (problem != NULL)
        problem->memory = bytes;
}

void pum_problem_set_progress(pum_problem *problem, pum_progress progress, void *context)
{
    if (problem != NULL)
        problem->progress = (struct host_callback){progress, context};
}

void pum_problem_set_iteration_progress(pum_problem *problem, pum_progress progress, void *context)
{
    if (problem != NULL)
        problem->iteration_progress = (struct host_callback){progress, context};
}

void pum_problem_cancel(pum_problem *problem)
{
    if (problem != NULL)
        atomic_store(&problem->signals.cancelled, true);
}

const char *pum_problem_activity(const pum_problem *problem)
{
    const char *activity = problem != NULL ? atomic_load(&problem->signals.activity) : NULL;
    return activity != NULL ? activity : "";
}

void pum_problem_set_communicator(pum_problem *problem, int communicator)
{
    if (problem == NULL)
        return;
    problem->communicator = communicator;
    problem->communicator_given = true;
}

pum_status api_team_begin(const pum_problem *problem, struct team **team, pum_error *error)
{
    struct solver_choice choice;
    *team = NULL;
    PUM_TRY(read_solver(&problem->settings, &choice, error));
    if (choice.slepc == NULL)
        return PUM_OK;
    return error_locate(
        error,
        slepc_team_create(team, problem->communicator_given ? &problem->communicator : NULL,
                          choice.options, error),
        choice.slepc);
}

pum_status api_team_end(struct team *team, pum_status status, struct history *history,
                        pum_error *error)
{
    status = history_conclude(history, team, status, error);
    slepc_team_destroy(team);
    return status;
}

struct budget api_budget(pum_problem *problem, struct team *team)
{
    const bool single =
        settings_have_callback(&problem->settings) || (team != NULL && team->size > 1);
    const int usual = single ? 1 : parallel_default_threads();
    return budget_make(problem->threads > 0 ? problem->threads : usual, (double)problem->memory,
                       &problem->signals, team);
}

bool api_tell_host(void *listener)
{
    const struct listener *own = listener;

    return own->callback->call == NULL ||
           own->callback->call(own->solution, own->callback->context) == 0;
}

pum_status pum_solve(pum_problem *problem, pum_solution **solution)
{
    return pum_solve_from(problem, NULL, solution);
}

struct solve {
    pum_problem *problem;
    const pum_solution *previous;
    pum_solution **solution;
};

static pum_status solve(void *context)
{
    pum_problem *problem = ((struct solve *)context)->problem;
    const pum_solution *previous = ((struct solve *)context)->previous;
    pum_solution **solution = ((struct solve *)context)->solution;
    pum_error error = {{0}};
    struct team *team;
    PUM_TRY(api_team_begin(problem, &team, &problem->error));
    if (PUM_ALLOCATE(*solution, 1, &problem->error) != PUM_OK)
        return api_team_end(team, PUM_ERROR_MEMORY, NULL, &problem->error);

    struct problem checked;
    struct run run = {0};
    struct listener listener = {&problem->progress, *solution},
                    iterations = {&problem->iteration_progress, *solution};
    pum_status status = read_problem(&problem->settings, USE_SOLVE, &checked, &error);
    if (status == PUM_OK)
        status =
            run_create(&run, &checked, api_budget(problem, team), &(*solution)->history, &error);
    run.on_cycle = (struct observer){api_tell_host, &listener};
    run.on_iteration = (struct observer){api_tell_host, &iterations};
    if (status == PUM_OK && previous != NULL)
        status = run_resume(&run, &previous->history.last, &error);
    if (status == PUM_OK)
        status = run_to_end(&run, &error);
    run_destroy(&run);
    problem_destroy(&checked);
    status = api_team_end(team, status, &(*solution)->history, &error);
    atomic_store(&problem->signals.cancelled, false);

    if ((*solution)->history.cycles == 0) {
        pum_solution_destroy(*solution);
        *solution = NULL;
    }
    return api_end(&problem->error, status, &error);
}

pum_status pum_solve_from(pum_problem *problem, const pum_solution *previous,
                          pum_solution **solution)
{
    if (solution != NULL)
        *solution = NULL;
    API_BEGIN(problem, solution != NULL);
    return stack_call(solve, &(struct solve){problem, previous, solution}, &problem->error);
}
