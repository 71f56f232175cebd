/* From settings to a problem. */
#ifndef PUMICE_IO_READ_PROBLEM_H
#define PUMICE_IO_READ_PROBLEM_H

#include "io/reading.h"

pum_status read_problem(const struct settings *settings, enum use use, struct problem *problem,
                        pum_error *error);

/* It is read first and by itself, so that a team can agree on whatever else is wrong. Its strings
 * are the settings'. */
struct solver_choice {
    const char *slepc; /* the place that asks for it, or NULL */
    const char *options;
};
pum_status read_solver(const struct settings *settings, struct solver_choice *choice,
                       pum_error *error);

#endif
