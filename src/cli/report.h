/* A solution, for people and for programs. */
#ifndef PUMICE_CLI_REPORT_H
#define PUMICE_CLI_REPORT_H

#include <pumice/pumice.h>

#include <stdio.h>

const char *outcome_name(pum_outcome outcome);

/* One line on the last cycle, after the notes beyond the *notes already shown; and on the last
 * iteration. */
void report_progress(FILE *out, const pum_solution *solution, int *notes);
void report_iteration(FILE *out, const pum_solution *solution);
void report_table(FILE *out, const pum_solution *solution, pum_outcome outcome);
void report_json(FILE *out, const pum_solution *solution, pum_outcome outcome);

#endif
