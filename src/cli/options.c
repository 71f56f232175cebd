#include "options.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* The most that a size_t holds in bytes, rounded down; and the default of --slack. */
static const double MOST_MEGABYTES = 1e12, USUAL_SLACK = 0.1;

void options_print_help(FILE *out)
{
    fputs("Usage: pumice solve FILE [OPTION]...\n"
          "       pumice verify FILE... [OPTION]...\n"
          "       pumice order TABLE --expect P[,P]... [OPTION]...\n"
          "       pumice order TABLE --richardson [OPTION]...\n"
          "       pumice source FILE --language c|fortran|python\n"
          "       pumice --help | --version\n"
          "\n"
          "solve   solves the Schrodinger, Poisson or Kohn-Sham problem in FILE\n"
          "verify  checks the orders of convergence to each FILE's exact solution\n"
          "order   checks those of another solver, from its table of h and errors\n"
          "source  prints FILE's exact solution, its gradient and its source as code\n"
          "\n"
          "  --json                   print the results as one JSON object\n"
          "  --quiet                  print no progress and no notes\n"
          "For solve, verify and source:\n"
          "  --set SECTION.KEY=VALUE  set a key, over the file's; an empty VALUE removes it\n"
          "For solve and verify:\n"
          "  --threads N              use N threads (default: OMP_NUM_THREADS, or all)\n"
          "  --memory MB              begin no step that would need more\n"
          "For solve:\n"
          "  --out DIR                write VTU, cube, CSV and HTML files into DIR\n"
          "  --save FILE              save the solution in FILE\n"
          "  --restart FILE           start from the mesh and the fields saved in FILE\n"
          "For verify and order:\n"
          "  --junit FILE             write the verdicts as JUnit XML too\n"
          "For order:\n"
          "  --expect P[,P]...        the order of each column of errors, or one for all\n"
          "  --slack S                by how much an order may fall short (default: 0.1)\n"
          "  --floor E                errors up to E are rounding (default: 1e-12 to 1e-9)\n"
          "  --dimension D            turn a column of cells or unknowns into h\n"
          "  --columns WORD,WORD...   what each column is: h, N, cells, error, rate, skip\n"
          "  --richardson             the table has values, not errors: extrapolate them\n"
          "For source:\n"
          "  --language NAME          c, fortran or python\n"
          "\n"
          "Results go to standard output; progress and messages to standard error.\n"
          "\n"
          "Exit status: 0 done; 1 a limit or Ctrl-C came first, or a check failed;\n"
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

static const char *const commands[] = {"solve", "verify", "order", "source"};
enum {
    SOLVE = 1 << COMMAND_SOLVE,
    VERIFY = 1 << COMMAND_VERIFY,
    ORDER = 1 << COMMAND_ORDER,
    SOURCE = 1 << COMMAND_SOURCE
};

enum valued {
    SET,
    THREADS,
    MEMORY,
    OUT,
    SAVE,
    RESTART,
    JUNIT,
    EXPECT,
    SLACK,
    FLOOR,
    DIMENSION,
    COLUMNS,
    LANGUAGE,
    VALUED_COUNT
};
static const struct {
    const char *name, *wants;
    int commands;
} valued[VALUED_COUNT] = {
    [SET] = {"--set", "SECTION.KEY=VALUE, as in method.degree=2", SOLVE | VERIFY | SOURCE},
    [THREADS] = {"--threads", "a number from 1 to 1024", SOLVE | VERIFY},
    [MEMORY] = {"--memory", "a number of megabytes, at least 1", SOLVE | VERIFY},
    [OUT] = {"--out", "the name of a folder", SOLVE},
    [SAVE] = {"--save", "the name of a file", SOLVE},
    [RESTART] = {"--restart", "the name of a file", SOLVE},
    [JUNIT] = {"--junit", "the name of a file", VERIFY | ORDER},
    [EXPECT] = {"--expect", "positive orders parted by commas, as in 2,1", ORDER},
    [SLACK] = {"--slack", "a number, 0 or more", ORDER},
    [FLOOR] = {"--floor", "a positive number", ORDER},
    [DIMENSION] = {"--dimension", "1, 2 or 3", ORDER},
    [COLUMNS] = {"--columns", "a word for each column, as in skip,h,error", ORDER},
    [LANGUAGE] = {"--language", "c, fortran or python", SOURCE},
};

static bool read_number(const char *text, double least, double most, double *number)
{
    char *end = NULL;
    *number = strtod(text, &end);
    return end > text && *end == '\0' && *number >= least && *number <= most;
}

static bool read_orders(const char *text, struct options *options)
{
    for (char *end = NULL; options->expected_count < MAX_EXPECTED; text = end + 1) {
        const double order = options->expected[options->expected_count++] = strtod(text, &end);
        if (!(order > 0 && isfinite(order)) || *end != ',')
            return order > 0 && isfinite(order) && *end == '\0';
    }
    return false;
}

static bool take_word(const char **word, const char *value)
{
    *word = value;
    return value[0] != '\0';
}

static bool take_value(struct options *options, enum valued option, const char *value)
{
    double number = 0;
    switch (option) {
    case SET:
        options->assignments[options->assignment_count++] = value;
        return strchr(value, '=') != NULL;
    case THREADS:
        options->threads = read_number(value, 1, 1024, &number) ? (int)number : 0;
        return options->threads > 0 && options->threads == number;
    case MEMORY:
        return read_number(value, 1, MOST_MEGABYTES, &options->megabytes);
    case OUT:
        return take_word(&options->out, value);
    case SAVE:
        return take_word(&options->save, value);
    case RESTART:
        return take_word(&options->restart, value);
    case JUNIT:
        return take_word(&options->junit, value);
    case DIMENSION:
        options->dimension = read_number(value, 1, 3, &number) ? (int)number : 0;
        return options->dimension > 0 && options->dimension == number;
    case COLUMNS:
        return take_word(&options->columns, value);
    case LANGUAGE:
        return take_word(&options->language, value);
    case EXPECT:
        return read_orders(value, options);
    case SLACK:
        return read_number(value, 0, DBL_MAX, &options->slack);
    default:
        return read_number(value, DBL_MIN, DBL_MAX, &options->floor);
    }
}

/* A value stands after '=' or in the next argument. `used` gets a bit for each such option. */
static bool parse_option(struct options *options, char **argv, int *at, int *used)
{
    const char *argument = argv[*at];
    const size_t length = strcspn(argument, "=");
    for (int option = 0; option < VALUED_COUNT; option++) {
        if (strlen(valued[option].name) != length ||
            strncmp(argument, valued[option].name, length) != 0)
            continue;
        const char *value = argument[length] == '=' ? argument + length + 1 : argv[++*at];
        *used |= 1 << option;
        return (value != NULL && take_value(options, (enum valued)option, value)) ||
               refuse("%s needs %s, not '%s'", valued[option].name, valued[option].wants,
                      value == NULL ? "" : value);
    }
    if (strcmp(argument, "--json") == 0)
        options->json = true;
    else if (strcmp(argument, "--quiet") == 0)
        options->quiet = true;
    else if (strcmp(argument, "--richardson") == 0)
        options->richardson = true;
    else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0)
        options->command = COMMAND_HELP;
    else if (strcmp(argument, "--version") == 0)
        options->command = COMMAND_VERSION;
    else
        return refuse("unknown option '%s'", argument);
    return true;
}

static bool check_command(struct options *options, const char *command, int used)
{
    if (command == NULL)
        return refuse("a command is missing, as in 'pumice solve FILE'");
    while (options->command < COMMAND_HELP && strcmp(command, commands[options->command]) != 0)
        options->command++;
    if (options->command == COMMAND_HELP)
        return refuse("unknown command '%s'; the commands are solve, verify, order and source",
                      command);
    for (int option = 0; option < VALUED_COUNT; option++)
        if ((used >> option & 1) && !(valued[option].commands >> options->command & 1))
            return refuse("%s does not apply to %s", valued[option].name, command);
    if ((options->richardson && options->command != COMMAND_ORDER) ||
        (options->json && options->command == COMMAND_SOURCE))
        return refuse("%s does not apply to %s", options->richardson ? "--richardson" : "--json",
                      command);
    const char *input = options->command == COMMAND_ORDER ? "table" : "problem file";
    if (options->file_count == 0)
        return refuse("%s needs a %s", command, input);
    if (options->file_count > 1 &&
        (options->command == COMMAND_SOLVE || options->command == COMMAND_SOURCE))
        return refuse("one problem file is enough, but '%s' follows it", options->files[1]);
    if (options->command == COMMAND_SOURCE && options->language == NULL)
        return refuse("source needs a language, as in --language c");
    options->expected_count += options->richardson && options->expected_count == 0; /* 0, for any */
    return options->command != COMMAND_ORDER || options->expected_count > 0 ||
           refuse("order needs the order that is expected, as in --expect 2, or else --richardson");
}

bool options_parse(struct options *options, int argc, char **argv, const char **room)
{
    *options = (struct options){.files = room, .assignments = room + argc, .slack = USUAL_SLACK};
    const char *command = NULL;
    bool more_options = true;
    int used = 0;
    for (int at = 1; at < argc; at++) {
        if (more_options && strcmp(argv[at], "--") == 0) {
            more_options = false;
        } else if (more_options && argv[at][0] == '-') {
            if (!parse_option(options, argv, &at, &used))
                return false;
        } else if (command == NULL) {
            command = argv[at];
        } else {
            options->files[options->file_count++] = argv[at];
        }
    }
    return options->command != COMMAND_SOLVE || check_command(options, command, used);
}
