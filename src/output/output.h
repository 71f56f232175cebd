/* The files of a solution. */
#ifndef PUMICE_OUTPUT_OUTPUT_H
#define PUMICE_OUTPUT_OUTPUT_H

#include "driver/history.h"

/* As pum_solution_write(). */
pum_status output_write(const struct history *history, const char *folder, pum_error *error);

#endif
