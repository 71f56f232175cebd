/* A list of checks, each with its errors and its verdict. */
#ifndef PUMICE_VERIFY_STUDY_H
#define PUMICE_VERIFY_STUDY_H

#include "base/error.h"
#include "verify/order.h"

struct check {
    char *name, *summary;
    pum_verdict verdict;
    double order, expected;
    double limit, index; /* of Richardson's extrapolation, or NaN */
    int rows;
    double *h, *errors; /* coarsest first */
};

struct study {
    struct check *checks;
    int count;
    size_t capacity;
    char *columns; /* what was made of the last table's, in words; or NULL */
};

/* By how much an order may fall short, unless the user says otherwise. Programs may rely on it. */
static const double USUAL_SLACK = 0.1;

/* For another solver's errors: the slack, and the floor, or 0 to guess it. */
struct margins {
    double slack, floor;
    bool richardson; /* it gives values in place of errors, and may expect an order of 0, for any */
};

/* Each of these adds a check, or on failure nothing. */
pum_status study_add_series(struct study *study, const char *name, const struct series *series,
                            pum_error *error);

/* Errors of either sign, for mesh sizes in any order. */
pum_status study_add_column(struct study *study, const char *name, int count, const double *h,
                            const double *errors, double expected, struct margins margins,
                            pum_error *error);

/* One that has failed as PUM_INCONSISTENT. */
pum_status study_add_contradiction(struct study *study, const char *name, const char *summary,
                                   pum_error *error);

/* Drops the checks from `count` on. */
void study_truncate(struct study *study, int count);
void study_destroy(struct study *study);

#endif
