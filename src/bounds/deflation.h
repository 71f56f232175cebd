/* The negative eigenvalues of C + W W^T, where the columns of W lift the states that are known.
 * Call these under the guard. */
#ifndef PUMICE_BOUNDS_DEFLATION_H
#define PUMICE_BOUNDS_DEFLATION_H

#include "bounds/comparison.h"

struct deflation {
    const struct comparison_matrix *matrix;
    struct inertia *inertia; /* of C */
    int count;
    const double *lifts; /* W */
    double *solved;      /* room for as many vectors */
    double *capacitance; /* room for count + 1 vectors of that length */
    int negative;        /* the eigenvalues of C that are */
};

/* Factors C, and gives their number. */
pum_status deflation_count(struct deflation *deflation, int *negative, pum_error *error);

/* After that, approximates up to *count of the lowest eigenpairs, and sets how many it found.
 * `depth` is a guess of how far below 0 they lie. They are followed by one more vector, of any
 * length, which is smooth and lives in all the deep wells at once. */
pum_status deflation_lowest(struct deflation *deflation, double depth, int *count, double *values,
                            double *vectors, pum_error *error);

#endif
