/* Finds a kink of an exact solution: a surface across which its flux jumps. Its source would have
 * to hold a delta function there, which no formula does. */
#ifndef PUMICE_VERIFY_KINK_H
#define PUMICE_VERIFY_KINK_H

#include "problem/problem.h"

struct kink {
    bool found;
    double point[3], jump; /* of a du/dn; 0 if it is the value that jumps */
};

/* Looks at the interfaces of `exact` between a batch of points of the mesh. */
pum_status kink_find(const struct problem *problem, const struct mesh *mesh, int count,
                     const double *points, struct kink *kink, pum_error *error);

#endif
