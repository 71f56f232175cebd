/* A symmetric matrix as P^T L S L^T P, with S a diagonal of signs. By Sylvester's law, it has as
 * many negative eigenvalues as S has negative entries. Call these under the guard.
 *
 * CHOLMOD orders the matrix, finds its supernodes and solves with L. Its own factorisation of
 * indefinite matrices has no supernodes, and is ten times slower in 3D, so that step is done here.
 * There is no pivoting, which suits matrices that are nearly definite. */
#ifndef PUMICE_ALGEBRA_INERTIA_H
#define PUMICE_ALGEBRA_INERTIA_H

#include "base/budget.h"

#include <stdint.h>

/* Entries of either triangle. Those at one position, or at its mirror image, add up. */
struct triplets {
    int size;
    size_t count;
    int64_t *rows, *columns;
    double *values;
};

struct inertia;

/* Copies the matrix, and plans its factor. A limit if that would take more operations. */
pum_status inertia_create(struct inertia **inertia, const struct triplets *matrix,
                          double most_operations, const struct budget *budget, pum_error *error);
void inertia_destroy(struct inertia *inertia);

/* Factors A + shift I, and returns how many negative eigenvalues that has. */
int inertia_factor(struct inertia *inertia, double shift);

/* Solves with the matrix that was factored, for `count` vectors in place. */
void inertia_solve(struct inertia *inertia, int count, double *x);

/* Writes `count` vectors on whose span it is negative. Between them they draw on all the negative
 * pivots, of which there must be at least as many. */
void inertia_negative_vectors(struct inertia *inertia, int count, double *x);

#endif
