/* The method of manufactured solutions (Roache 2002): what follows from an exact solution, and
 * whether a problem's own data agree with it. */
#ifndef PUMICE_VERIFY_MANUFACTURE_H
#define PUMICE_VERIFY_MANUFACTURE_H

#include "problem/problem.h"

/* It must last as long as the problem is solved. */
struct manufactured {
    struct problem *problem;
    const char *culprit;     /* the key that contradicts `exact`, or NULL */
    pum_error contradiction; /* how */
    double on_boundary;      /* the size there of an exact eigenfunction, against its largest */
};

/* Compares the data at points of the basis's mesh. For an eigenproblem, it first gives the problem
 * the lowest eigenvalue, or the potential, if that is left out. */
pum_status manufacture(struct manufactured *made, struct problem *problem,
                       const struct basis *basis, pum_error *error);

#endif
