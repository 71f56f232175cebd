/* The command line. */
#ifndef PUMICE_CLI_OPTIONS_H
#define PUMICE_CLI_OPTIONS_H

#include <stdbool.h>
#include <stdio.h>

enum command { COMMAND_SOLVE, COMMAND_HELP, COMMAND_VERSION };

struct options {
    enum command command;
    const char *file;
    char **assignments; /* of --set, as KEY=VALUE; they stand in argv */
    int assignment_count;
    int threads;
    bool json, quiet;
};

/* Reorders argv. If the arguments are wrong, says why on standard error and returns false. */
bool options_parse(struct options *options, int argc, char **argv);

void options_print_help(FILE *out);

#endif
