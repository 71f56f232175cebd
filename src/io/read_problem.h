/* From settings to a problem. */
#ifndef PUMICE_IO_READ_PROBLEM_H
#define PUMICE_IO_READ_PROBLEM_H

#include "io/settings.h"
#include "solve/problem.h"

/* To verify a problem, its refinement is global. To manufacture data, only [problem] is read. */
enum use { USE_SOLVE, USE_VERIFY, USE_MANUFACTURE };

pum_status read_problem(const struct settings *settings, enum use use, struct problem *problem,
                        pum_error *error);

#endif
