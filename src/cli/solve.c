/* pumice solve */
#include "commands.h"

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
};

static int after_cycle(const pum_solution *solution, void *context)
{
    struct watch *watch = context;
    interrupt_keep(results_so_far(watch->options, solution));
    if (!watch->options->quiet)
        report_progress(stderr, solution, &watch->notes);
    return 0;
}

static int after_iteration(const pum_solution *solution, void *context)
{
    (void)context;
    report_iteration(stderr, solution);
    return 0;
}

/* Makes the folder and those above it, and tries a file there, so that no solve is spent in vain.
 */
static bool prepare_folder(const char *folder, char *message, size_t size)
{
    char path[4200];
    const int length = snprintf(path, sizeof path, "%s/.pumice-XXXXXX", folder);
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

enum exit_code command_solve(const struct options *options)
{
    pum_problem *problem = NULL;
    pum_solution *solution = NULL;
    pum_status status = command_describe(options, options->files[0], &problem);
    char cause[4400];
    const char *message = problem != NULL ? pum_problem_message(problem) : "out of memory";
    if (status == PUM_OK && options->out != NULL &&
        !prepare_folder(options->out, cause, sizeof cause)) {
        status = PUM_ERROR_OUTPUT;
        message = cause;
    }
    status = ranks_agree(status, &message);
    if (status == PUM_OK) {
        struct watch watch = {options, 0};
        pum_problem_set_progress(problem, after_cycle, &watch);
        pum_problem_set_iteration_progress(problem, options->quiet ? NULL : after_iteration, NULL);
        interrupt_watch(problem, options->out != NULL);
        status = pum_solve(problem, &solution);
        interrupt_release();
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
    if (solution != NULL && options->out != NULL &&
        pum_solution_write(solution, options->out) != PUM_OK)
        code = command_fail(PUM_ERROR_OUTPUT, pum_solution_message(solution));
    pum_solution_destroy(solution);
    pum_problem_destroy(problem);
    return code;
}
