/* Another solver's errors against its mesh sizes, from a table. */
#ifndef PUMICE_FORMATS_ERROR_TABLE_H
#define PUMICE_FORMATS_ERROR_TABLE_H

#include "verify/study.h"

/* As pum_study_read(), from the file's text. `path` is for messages. */
pum_status error_table_check(const char *text, const char *path, int count, const double *expected,
                             struct margins margins, struct study *study, pum_error *error);

#endif
