/* A solution, for people and for programs. */
#ifndef PUMICE_CLI_REPORT_H
#define PUMICE_CLI_REPORT_H

#include <pumice/pumice.h>

#include <stdio.h>

const char *outcome_name(pum_outcome outcome);

/* One line on the last cycle; before the first, the notes. */
void report_progress(FILE *out, const pum_solution *solution);

void report_table(FILE *out, const pum_solution *solution, pum_outcome outcome);
void report_json(FILE *out, const pum_solution *solution, pum_outcome outcome);

#endif
