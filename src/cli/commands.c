#include "commands.h"

#include <stdio.h>
#include <string.h>

static const double MEGABYTE = 1e6;

pum_status command_describe(const struct options *options, const char *file, pum_problem **problem)
{
    pum_status status = pum_problem_create(problem);
    if (status == PUM_OK)
        status = pum_problem_read(*problem, file);
    for (int k = 0; status == PUM_OK && k < options->assignment_count; k++) {
        const char *assignment = options->assignments[k];
        const size_t length = strcspn(assignment, "=");
        char key[1024];
        snprintf(key, sizeof key, "%.*s", (int)length, assignment);
        status = pum_problem_set(*problem, key, assignment + length + 1);
    }
    pum_problem_set_memory_limit(*problem, (size_t)(MEGABYTE * options->megabytes));
    return status == PUM_OK ? pum_problem_set_threads(*problem, options->threads) : status;
}

enum exit_code command_fail(pum_status status, const char *message)
{
    fprintf(stderr, "%s%s\n", status == PUM_ERROR_INPUT ? "" : "pumice: ", message);
    if (status == PUM_ERROR_CANCELLED)
        return EXIT_UNMET;
    return status == PUM_ERROR_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}
