/* The verdicts on several inputs, for people and for programs. */
#ifndef PUMICE_CLI_VERDICTS_H
#define PUMICE_CLI_VERDICTS_H

#include <pumice/pumice.h>
#include <stdio.h>

/* It has a study, or else a message. */
struct checked_input {
    const char *file;
    pum_study *study;
    char *message;
    double seconds;
};

void verdicts_table(FILE *out, const struct checked_input *input);
void verdicts_json(FILE *out, const struct checked_input *inputs, int count);
void verdicts_junit(FILE *out, const char *suite, const struct checked_input *inputs, int count);

#endif
