/* pumice verify and pumice order */
#include "commands.h"
#include "heartbeat.h"

#include "ranks.h"
#include "report.h"
#include "verdicts.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static double clock_seconds(void)
{
    static const double NANOSECOND = 1e-9;
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + NANOSECOND * (double)now.tv_nsec;
}

struct watch {
    int notes; /* shown so far */
    struct heartbeat heartbeat;
};

static int show_progress(const pum_solution *solution, void *context)
{
    struct watch *watch = context;
    heartbeat_postpone(&watch->heartbeat);
    report_progress(stderr, solution, &watch->notes);
    return 0;
}

static pum_status verify(const struct options *options, struct checked_input *input)
{
    pum_problem *problem = NULL;
    pum_status status = command_describe(options, input->file, &problem);
    struct watch watch = {0};
    pum_problem_set_progress(problem, options->quiet ? NULL : show_progress, &watch);
    const char *message = problem != NULL ? pum_problem_message(problem) : "out of memory";
    status = ranks_agree(status, &message);
    if (status == PUM_OK) {
        heartbeat_start(&watch.heartbeat, options->quiet ? NULL : problem);
        status = pum_verify(problem, &input->study);
        heartbeat_stop(&watch.heartbeat);
        message = pum_problem_message(problem);
    }
    if (status != PUM_OK)
        input->message = strdup(message);
    pum_problem_destroy(problem);
    return status;
}

static pum_status order(const struct options *options, struct checked_input *input)
{
    pum_status status = pum_study_create(&input->study);
    if (status == PUM_OK)
        status = pum_study_set_margins(input->study, options->slack, options->floor);
    if (status == PUM_OK)
        status = pum_study_set_richardson(input->study, options->richardson);
    if (status == PUM_OK)
        status = pum_study_set_columns(input->study, options->dimension, options->columns);
    if (status == PUM_OK)
        status =
            pum_study_read(input->study, input->file, options->expected_count, options->expected);
    if (status != PUM_OK && input->study != NULL) {
        input->message = strdup(pum_study_message(input->study));
        pum_study_destroy(input->study);
        input->study = NULL;
    }
    return status;
}

static enum exit_code check_input(const struct options *options, struct checked_input *input)
{
    const double began = clock_seconds();
    const pum_status status = (options->command == COMMAND_VERIFY ? verify : order)(options, input);
    input->seconds = clock_seconds() - began;
    if (status != PUM_OK)
        return command_fail(status, input->message != NULL ? input->message : "out of memory");
    if (!options->json)
        verdicts_table(stdout, input);
    (void)fflush(stdout);
    return pum_study_passed(input->study) ? EXIT_DONE : EXIT_UNMET;
}

/* It is written beside its place and then renamed, so that it is whole or absent; but a device, a
 * pipe or a link is written straight. */
static bool write_junit(const struct options *options, const struct checked_input *inputs)
{
    struct stat there;
    char draft[4200];
    const bool straight = lstat(options->junit, &there) == 0 && !S_ISREG(there.st_mode);
    snprintf(draft, sizeof draft, "%s.%ld.part", options->junit, (long)getpid());
    FILE *out = fopen(straight ? options->junit : draft, "w");
    bool written = out != NULL;
    if (written) {
        verdicts_junit(out, options->command == COMMAND_VERIFY ? "pumice.verify" : "pumice.order",
                       inputs, options->file_count);
        written = !ferror(out);
        written &= fclose(out) == 0;
    }
    if (written && (straight || rename(draft, options->junit) == 0))
        return true;
    fprintf(stderr, "pumice: cannot write %s: %s\n", options->junit, strerror(errno));
    (void)remove(draft);
    return false;
}

enum exit_code command_check(const struct options *options)
{
    struct checked_input *inputs = calloc((size_t)options->file_count, sizeof *inputs);
    if (inputs == NULL)
        return command_fail(PUM_ERROR_MEMORY, "out of memory");
    enum exit_code code = EXIT_DONE;
    for (int k = 0; k < options->file_count; k++) {
        inputs[k].file = options->files[k];
        const enum exit_code own = check_input(options, &inputs[k]);
        code = own > code ? own : code;
    }
    if (options->json && (options->file_count > 1 || inputs[0].study != NULL))
        verdicts_json(stdout, inputs, options->file_count);
    if (options->junit != NULL && !write_junit(options, inputs))
        code = EXIT_FAILED;
    for (int k = 0; k < options->file_count; k++) {
        pum_study_destroy(inputs[k].study);
        free(inputs[k].message);
    }
    free(inputs);
    return code;
}
