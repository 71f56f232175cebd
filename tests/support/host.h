/* What a host does, through the public calls. Problems are described as in scenario.h, and every
 * handle lasts as long as the test. */
#ifndef PUMICE_TESTS_HOST_H
#define PUMICE_TESTS_HOST_H

#include "support/scenario.h"

#include <pumice/pumice.h>

pum_problem *problem_of(const char *description);
pum_solution *solution_of(pum_problem *problem);
pum_study *study_of(pum_problem *problem);

/* The message of a solve that must fail so. */
const char *failure_of(pum_problem *problem, pum_status status);

static inline double lowest_of(pum_problem *problem)
{
    return pum_solution_eigenvalue(solution_of(problem), -1, 0);
}

double value_at(pum_solution *solution, int state, double x, double y, double z);

/* All its notes, in one string. */
const char *notes_of(const pum_solution *solution);

static inline const char *file_with(const char *contents)
{
    return temporary_file(contents, strlen(contents));
}

/* An empty one, which is removed with its files when the test ends. */
const char *temporary_folder(void);
int files_in(const char *folder);

/* With a zero byte behind them. `size` may be NULL. */
char *contents_of(const char *path, size_t *size);

#endif
