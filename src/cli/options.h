/* The command line. */
#ifndef PUMICE_CLI_OPTIONS_H
#define PUMICE_CLI_OPTIONS_H

#include <stdbool.h>
#include <stdio.h>

enum command {
    COMMAND_SOLVE,
    COMMAND_VERIFY,
    COMMAND_ORDER,
    COMMAND_SOURCE,
    COMMAND_HELP,
    COMMAND_VERSION
};
enum { MAX_EXPECTED = 64 };

struct options {
    enum command command;
    const char **files, **assignments; /* the second of --set, as KEY=VALUE */
    int file_count, assignment_count;
    int threads, dimension;
    double megabytes;
    bool json, quiet, richardson;
    const char *out, *save, *restart, *junit, *columns, *language;
    double expected[MAX_EXPECTED], slack, floor;
    int expected_count;
};

/* `room` holds 2 * argc pointers, for the two lists. If the arguments are wrong, says why on
 * standard error and returns false. */
bool options_parse(struct options *options, int argc, char **argv, const char **room);

void options_print_help(FILE *out);

#endif
