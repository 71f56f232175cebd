/* The pumice command. It sees only the public headers. */
#include "options.h"
#include "report.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

enum exit_code { EXIT_DONE = 0, EXIT_LIMIT = 1, EXIT_BAD_INPUT = 2, EXIT_FAILED = 3 };

/* NULL unless the BLAS in this process is OpenBLAS with its own threads. */
extern void openblas_set_num_threads(int threads) __attribute__((weak));
extern int blas_thread_shutdown_(void) __attribute__((weak));

/* OpenBLAS starts a pool as it is loaded, which spins whether it is wanted or not. The process is
 * ours, so end the pool; it comes back when a factorisation asks for threads. */
static void end_idle_blas_threads(void)
{
    if (openblas_set_num_threads == NULL || blas_thread_shutdown_ == NULL)
        return;
    openblas_set_num_threads(1);
    blas_thread_shutdown_();
}

static int show_progress(const pum_solution *solution, void *context)
{
    (void)context;
    for (int k = 0; pum_solution_cycles(solution) == 1 && pum_solution_note(solution, k) != NULL;
         k++)
        fprintf(stderr, "note: %s\n", pum_solution_note(solution, k));
    report_progress(stderr, solution);
    return 0;
}

static pum_status describe(pum_problem *problem, const struct options *options)
{
    pum_status status = pum_problem_read(problem, options->file);
    for (int k = 0; status == PUM_OK && k < options->assignment_count; k++) {
        char *key = options->assignments[k], *equals = strchr(key, '=');
        *equals = '\0';
        status = pum_problem_set(problem, key, equals + 1);
    }
    if (!options->quiet)
        pum_problem_set_progress(problem, show_progress, NULL);
    return status == PUM_OK ? pum_problem_set_threads(problem, options->threads) : status;
}

static enum exit_code solve(const struct options *options)
{
    pum_problem *problem = NULL;
    pum_solution *solution = NULL;
    if (pum_problem_create(&problem) != PUM_OK) {
        fputs("pumice: out of memory\n", stderr);
        return EXIT_FAILED;
    }
    end_idle_blas_threads();
    pum_status status = describe(problem, options);
    if (status == PUM_OK)
        status = pum_solve(problem, &solution);

    enum exit_code code = EXIT_DONE;
    if (status != PUM_OK) {
        fprintf(stderr, "%s%s\n",
                status == PUM_ERROR_INPUT ? "" : "pumice: ", pum_problem_message(problem));
        code = status == PUM_ERROR_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
    } else if (pum_solution_outcome(solution) == PUM_LIMIT) {
        fprintf(stderr, "pumice: %s\n", pum_solution_reason(solution));
        code = EXIT_LIMIT;
    }
    if (solution != NULL)
        (options->json ? report_json : report_table)(stdout, solution);
    pum_solution_destroy(solution);
    pum_problem_destroy(problem);
    return code;
}

int main(int argc, char **argv)
{
    struct options options;
    if (!options_parse(&options, argc, argv))
        return EXIT_BAD_INPUT;
    (void)signal(SIGPIPE, SIG_IGN); /* so that a closed pipe is a write error like any other */
    enum exit_code code = EXIT_DONE;
    if (options.command == COMMAND_HELP)
        options_print_help(stdout);
    else if (options.command == COMMAND_VERSION)
        printf("pumice %s\n", pum_version());
    else
        code = solve(&options);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "pumice: cannot write the results: %s\n", strerror(errno));
        return EXIT_FAILED;
    }
    return (int)code;
}
