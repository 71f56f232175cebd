/* The lowest eigenpairs of H x = lambda M x, each as often as it is repeated. */
#ifndef PUMICE_ALGEBRA_EIGEN_H
#define PUMICE_ALGEBRA_EIGEN_H

#include "algebra/sparse.h"

/* What one solve tells the next, on a finer space, about where to shift. Start it zeroed. */
struct shift_hint {
    bool known;
    double lowest, margin, least_margin;
};

struct eigen_problem {
    const struct space *space; /* with no fixed unknowns, and at least `states` free ones */
    const struct pattern *pattern;
    const double *hamiltonian, *mass;
    int states, threads;
};

/* `values` rise, and `vectors` are M-orthonormal. If the hint is known, `vectors` holds
 * approximations on entry. */
pum_status eigen_solve(const struct eigen_problem *problem, struct shift_hint *hint, double *values,
                       double *vectors, pum_error *error);

#endif
