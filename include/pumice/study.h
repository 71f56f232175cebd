/* Manufactured solutions, and verdicts on orders of convergence: Pumice's or another solver's.
 * Include <pumice/pumice.h>.
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PUMICE_STUDY_H
#define PUMICE_STUDY_H

#include "base.h"

/* A list of checks. Each is a column of errors against the mesh size h, with a verdict. */
typedef struct pum_study pum_study;

/* The first two pass. */
typedef enum pum_verdict {
    PUM_ORDER_MET = 0,       /* the order is at least the expected one, less the slack */
    PUM_EXACT = 1,           /* the errors are rounding errors, or reach them too soon to tell */
    PUM_ORDER_MISSED = 2,    /* the errors fall, at a lower order */
    PUM_NOT_FALLING = 3,     /* they stall, grow or are not finite */
    PUM_ORDER_UNSETTLED = 4, /* the last order would do, but not the one before */
    PUM_INCONSISTENT = 5     /* data contradict the exact solution, or an error is suddenly 0 */
} pum_verdict;

/* The values and gradients of "problem.exact" at `count` points, and the sources that make it the
 * solution: -div(A grad u) + b . grad u + c u, by exact differentiation; for an eigenproblem, H u.
 * Any of the three arrays may be NULL. Without a domain, the dimension is that of the coordinates
 * used. */
PUM_API pum_status pum_manufacture(pum_problem *problem, size_t count, const double *points,
                                   double *values, double *gradients, double *sources);

/* The same three as source code in "c", "fortran" or "python": functions named exact,
 * exact_gradient and source. *code lasts until the next such call, or until the problem is
 * destroyed. */
PUM_API pum_status pum_manufacture_code(pum_problem *problem, const char *language,
                                        const char **code);

/* Makes an empty study in *study, which is NULL on failure. */
PUM_API pum_status pum_study_create(pum_study **study);

/* Frees a study. */
PUM_API void pum_study_destroy(pum_study *study);

/* Why the last call on this study failed; "" if it did not. */
PUM_API const char *pum_study_message(const pum_study *study);

/* For the checks added or read from now on: by how much an order may fall short (0.1 at first);
 * and the error below which all is rounding, or 0 for the default. */
PUM_API pum_status pum_study_set_margins(pum_study *study, double slack, double floor);

/* Unless `on` is 0, the checks added or read from now on have values in place of errors, on at
 * least three meshes, and are extrapolated by Richardson's method. An expected order of 0 then
 * accepts any. */
PUM_API pum_status pum_study_set_richardson(pum_study *study, int on);

/* For the tables read from now on. A dimension other than 0 turns a column of cells or unknowns
 * into h. `columns` is NULL, or says what each holds, as in "skip,cells,error": h, N, cells, error,
 * rate or skip. */
PUM_API pum_status pum_study_set_columns(pum_study *study, int dimension, const char *columns);

/* What each column of the last table was taken for, in words; NULL if none was read. */
PUM_API const char *pum_study_columns(const pum_study *study);

/* Adds a check of `count` errors, at least two, for mesh sizes in any order. */
PUM_API pum_status pum_study_add(pum_study *study, const char *name, int count, const double *h,
                                 const double *errors, double expected);

/* Adds a check for each column of errors in a CSV or plain table. `count` expected orders are
 * given: one for each column, or one for all. On failure the study is unchanged. */
PUM_API pum_status pum_study_read(pum_study *study, const char *path, int count,
                                  const double *expected);

/* Refines the problem's mesh evenly until its orders settle, and makes a study of them in *study:
 * checks named "l2" and "energy" where `exact` is given, and "eigenvalues" for an eigenproblem. A
 * failed check is no failure of the call. On failure *study is NULL, and the problem has the
 * message. The progress callback is called after each mesh. */
PUM_API pum_status pum_verify(pum_problem *problem, pum_study **study);

/* 1 if there is a check and all have passed, else 0. */
PUM_API int pum_study_passed(const pum_study *study);

/* How many checks there are. They count from 0. */
PUM_API int pum_study_checks(const pum_study *study);

/* A check's name; NULL if there is no such check. */
PUM_API const char *pum_study_name(const pum_study *study, int check);

/* Its verdict; PUM_NOT_FALLING if there is no such check. */
PUM_API pum_verdict pum_study_verdict(const pum_study *study, int check);

/* Its verdict in words, with the order seen and the one expected; NULL if there is no such check.
 */
PUM_API const char *pum_study_summary(const pum_study *study, int check);

/* The order seen, on the finest meshes above rounding; NaN if none could be. */
PUM_API double pum_study_order(const pum_study *study, int check);

/* The order expected. */
PUM_API double pum_study_expected(const pum_study *study, int check);

/* Returns the extrapolated value, and sets *gci, unless that is NULL, to the grid convergence index
 * of the finest mesh, as a fraction. Each is NaN if there is none. The check's errors are the
 * values' distances from the first. */
PUM_API double pum_study_extrapolated(const pum_study *study, int check, double *gci);

/* Returns a check's number of rows, and points *h and *errors at them, coarsest first. Either may
 * be NULL. The arrays last as long as the study. */
PUM_API int pum_study_rows(const pum_study *study, int check, const double **h,
                           const double **errors);

#endif
