/* The commands, and what they share. */
#ifndef PUMICE_CLI_COMMANDS_H
#define PUMICE_CLI_COMMANDS_H

#include "options.h"

#include <pumice/pumice.h>

/* Of several, the highest counts. */
enum exit_code { EXIT_DONE = 0, EXIT_UNMET = 1, EXIT_BAD_INPUT = 2, EXIT_FAILED = 3 };

enum exit_code command_solve(const struct options *options);
enum exit_code command_source(const struct options *options);

/* verify and order. */
enum exit_code command_check(const struct options *options);

/* Makes the problem of a file and the options. *problem is NULL if memory ran out. */
pum_status command_describe(const struct options *options, const char *file, pum_problem **problem);

/* Prints the message of a failure, and returns its exit code. */
enum exit_code command_fail(pum_status status, const char *message);

#endif
