/* From settings to a problem. */
#ifndef PUMICE_IO_READ_PROBLEM_H
#define PUMICE_IO_READ_PROBLEM_H

#include "io/settings.h"
#include "solve/problem.h"

pum_status read_problem(const struct settings *settings, struct problem *problem, pum_error *error);

#endif
