#include "options.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void options_print_help(FILE *out)
{
    fputs("Usage: pumice solve FILE [OPTION]...\n"
          "       pumice --help | --version\n"
          "\n"
          "Solves the Schrodinger or Poisson problem that FILE describes.\n"
          "\n"
          "  --set SECTION.KEY=VALUE  set a key, over the file's; an empty VALUE removes it\n"
          "  --json                   print the results as one JSON object\n"
          "  --threads N              use N threads (default: OMP_NUM_THREADS, or all processors)\n"
          "  --quiet                  print no progress and no notes\n"
          "\n"
          "Results go to standard output; progress and messages to standard error.\n"
          "\n"
          "Exit status: 0 done; 1 a limit came first, and the last result is given;\n"
          "2 bad input or usage; 3 the solver failed, memory ran out or output failed.\n",
          out);
}

__attribute__((format(printf, 1, 2))) static bool refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("pumice: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs("\nTry 'pumice --help'.\n", stderr);
    return false;
}

/* Whether argv[*at] is this option. Its value, after '=' or in the next argument, is NULL if
 * missing. */
static bool match_valued(char **argv, int *at, const char *name, char **value)
{
    const size_t length = strlen(name);
    char *argument = argv[*at];
    if (strncmp(argument, name, length) != 0 ||
        (argument[length] != '\0' && argument[length] != '='))
        return false;
    *value = argument[length] == '=' ? argument + length + 1 : argv[++*at];
    return true;
}

static bool parse_threads(const char *value, int *threads)
{
    char *end = NULL;
    const long number = value == NULL ? 0 : strtol(value, &end, 10);
    if (number < 1 || number > 1024 || *end != '\0')
        return refuse("--threads needs a number from 1 to 1024, not '%s'",
                      value == NULL ? "" : value);
    *threads = (int)number;
    return true;
}

static bool parse_option(struct options *options, char **argv, int *at)
{
    const char *argument = argv[*at];
    char *value = NULL;
    if (match_valued(argv, at, "--threads", &value))
        return parse_threads(value, &options->threads);
    if (match_valued(argv, at, "--out", &value))
        return refuse("--out is not supported by this version");
    if (match_valued(argv, at, "--set", &value)) {
        if (value == NULL || strchr(value, '=') == NULL)
            return refuse("--set needs SECTION.KEY=VALUE, as in method.degree=2, not '%s'",
                          value == NULL ? "" : value);
        options->assignments[options->assignment_count++] = value;
    } else if (strcmp(argument, "--json") == 0) {
        options->json = true;
    } else if (strcmp(argument, "--quiet") == 0) {
        options->quiet = true;
    } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
        options->command = COMMAND_HELP;
    } else if (strcmp(argument, "--version") == 0) {
        options->command = COMMAND_VERSION;
    } else {
        return refuse("unknown option '%s'", argument);
    }
    return true;
}

static bool check_command(const char *command, const char *file)
{
    if (command == NULL)
        return refuse("a command is missing, as in 'pumice solve FILE'");
    if (strcmp(command, "verify") == 0 || strcmp(command, "order") == 0)
        return refuse("'%s' is not supported by this version", command);
    if (strcmp(command, "solve") != 0)
        return refuse("unknown command '%s'; to solve a problem, use 'pumice solve FILE'", command);
    return file != NULL || refuse("solve needs a problem file");
}

bool options_parse(struct options *options, int argc, char **argv)
{
    *options = (struct options){.assignments = argv};
    const char *command = NULL;
    bool more_options = true;
    for (int at = 1; at < argc; at++) {
        if (more_options && strcmp(argv[at], "--") == 0) {
            more_options = false;
        } else if (more_options && argv[at][0] == '-') {
            if (!parse_option(options, argv, &at))
                return false;
        } else if (command == NULL) {
            command = argv[at];
        } else if (options->file == NULL) {
            options->file = argv[at];
        } else {
            return refuse("one problem file is enough, but '%s' follows it", argv[at]);
        }
    }
    return options->command != COMMAND_SOLVE || check_command(command, options->file);
}
