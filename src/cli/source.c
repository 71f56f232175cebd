/* pumice source */
#include "commands.h"

enum exit_code command_source(const struct options *options)
{
    pum_problem *problem = NULL;
    const char *code = NULL;
    pum_status status = command_describe(options, options->files[0], &problem);
    if (status == PUM_OK)
        status = pum_manufacture_code(problem, options->language, &code);
    enum exit_code result = EXIT_DONE;
    if (status == PUM_OK)
        fputs(code, stdout);
    else
        result =
            command_fail(status, problem != NULL ? pum_problem_message(problem) : "out of memory");
    pum_problem_destroy(problem);
    return result;
}
