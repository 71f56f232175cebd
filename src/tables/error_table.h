/* Another solver's errors or values against its mesh sizes, from a table. */
#ifndef PUMICE_TABLES_ERROR_TABLE_H
#define PUMICE_TABLES_ERROR_TABLE_H

#include "tables/columns.h"
#include "verify/study.h"

struct table_request {
    const char *path; /* for messages */
    int count;        /* of the expected orders */
    const double *expected;
    struct margins margins;
    const struct table_hints *hints;
};

/* As pum_study_read(), from the file's text. */
pum_status error_table_check(const char *text, const struct table_request *request,
                             struct study *study, pum_error *error);

#endif
