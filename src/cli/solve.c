/* pumice solve */
#include "commands.h"

#include "heartbeat.h"
#include "interrupt.h"
#include "ranks.h"
#include "report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Keeping the results for Ctrl-C would cost more than so brief a cycle, among so many. By
 * judgement. */
static const double MANY_CYCLES = 30, BRIEF_SECONDS = 0.01;

static void report(FILE *out, const struct options *options, const pum_solution *solution,
                   pum_outcome outcome)
{
    (options->json ? report_json : report_table)(out, solution, outcome);
}

/* After one of many short cycles, the next is short too, and Ctrl-C can wait for it. */
static char *results_so_far(const struct options *options, const pum_solution *solution)
{
    char *text = NULL;
    size_t size = 0;
    const bool brief = pum_solution_cycles(solution) > MANY_CYCLES &&
                       pum_solution_quantity(solution, -1, PUM_SECONDS_SOLVE) < BRIEF_SECONDS;
    FILE *out = brief ? NULL : open_memstream(&text, &size);
    if (out == NULL)
        return NULL;
    report(out, options, solution, PUM_INTERRUPTED);
    (void)fclose(out);
    return text;
}

struct watch {
    const struct options *options;
    int notes; /* shown so far */
    struct heartbeat heartbeat;
};

static int after_cycle(const pum_solution *solution, void *context)
{
    struct watch *watch = context;
    interrupt_keep(results_so_far(watch->options, solution));
    heartbeat_postpone(&watch->heartbeat);
    if (!watch->options->quiet)
        report_progress(stderr, solution, &watch->notes);
    return 0;
}

static int after_iteration(const pum_solution *solution, void *context)
{
    heartbeat_postpone(&((struct watch *)context)->heartbeat);
    report_iteration(stderr, solution);
    return 0;
}

/* Makes the folder and those above it, and tries a file there, so that no solve is spent in vain.
 */
static bool prepare_folder(const char *folder, int folder_length, char *message, size_t size)
{
    char path[4200];
    const int length = snprintf(path, sizeof path, "%.*s/.pumice-XXXXXX", folder_length, folder);
    int cause = 0;
    for (char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        cause = mkdir(path, 0777) != 0 && errno != EEXIST && cause == 0 ? errno : cause;
        *slash = '/';
    }
    errno = ENAMETOOLONG;
    const int trial = length < (int)sizeof path ? mkstemp(path) : -1;
    if (trial < 0) {
        snprintf(message, size, "cannot write to %s: %s", folder,
                 strerror(errno == ENOENT && cause != 0 ? cause : errno));
        return false;
    }
    (void)close(trial);
    (void)remove(path);
    return true;
}

/* A file that is no regular one, such as a pipe, needs no folder. */
static bool prepare_outputs(const struct options *options, char *message, size_t size)
{
    struct stat there;
    if (options->out != NULL &&
        !prepare_folder(options->out, (int)strlen(options->out), message, size))
        return false;
    if (options->save == NULL)
        return true;
    if (stat(options->save, &there) == 0 && !S_ISREG(there.st_mode)) {
        snprintf(message, size, "cannot write %s: %s", options->save, strerror(EISDIR));
        return !S_ISDIR(there.st_mode);
    }
    const char *slash = strrchr(options->save, '/');
    return slash != NULL
               ? prepare_folder(options->save, (int)(slash - options->save), message, size)
               : prepare_folder(".", 1, message, size);
}

static pum_status solve(const struct options *options, pum_problem *problem,
                        const pum_solution *previous, pum_solution **solution)
{
    struct watch watch = {.options = options};
    pum_problem_set_progress(problem, after_cycle, &watch);
    pum_problem_set_iteration_progress(problem, options->quiet ? NULL : after_iteration, &watch);
    heartbeat_start(&watch.heartbeat, options->quiet ? NULL : problem);
    interrupt_watch(problem, options->out != NULL || options->save != NULL);
    const pum_status status = pum_solve_from(problem, previous, solution);
    interrupt_release();
    heartbeat_stop(&watch.heartbeat);
    return status;
}

enum exit_code command_solve(const struct options *options)
{
    pum_problem *problem = NULL;
    pum_solution *previous = NULL, *solution = NULL;
    pum_status status = command_describe(options, options->files[0], &problem);
    if (status == PUM_OK && options->restart != NULL)
        status = pum_solution_load(problem, options->restart, &previous);
    char cause[4400];
    const char *message = problem != NULL ? pum_problem_message(problem) : "out of memory";
    if (status == PUM_OK && !prepare_outputs(options, cause, sizeof cause)) {
        status = PUM_ERROR_OUTPUT;
        message = cause;
    }
    status = ranks_agree(status, &message);
    if (status == PUM_OK) {
        status = solve(options, problem, previous, &solution);
        message = pum_problem_message(problem);
    }

    const pum_outcome outcome = pum_solution_outcome(solution);
    enum exit_code code = EXIT_DONE;
    if (status != PUM_OK) {
        code = command_fail(status, message);
    } else if (outcome == PUM_LIMIT || outcome == PUM_INTERRUPTED) {
        fprintf(stderr, "pumice: %s\n",
                outcome == PUM_LIMIT ? pum_solution_reason(solution) : "interrupted");
        code = EXIT_UNMET;
    }
    if (solution != NULL)
        report(stdout, options, solution, outcome);
    (void)fflush(stdout);
    if (solution != NULL && options->save != NULL &&
        pum_solution_save(solution, options->save) != PUM_OK)
        code = command_fail(PUM_ERROR_OUTPUT, pum_solution_message(solution));
    if (solution != NULL && options->out != NULL &&
        pum_solution_write(solution, options->out) != PUM_OK)
        code = command_fail(PUM_ERROR_OUTPUT, pum_solution_message(solution));
    pum_solution_destroy(previous);
    pum_solution_destroy(solution);
    pum_problem_destroy(problem);
    return code;
}
