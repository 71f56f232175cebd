/* The lowest eigenpairs of H x = lambda M x, each as often as it is repeated. */
#ifndef PUMICE_ALGEBRA_EIGEN_H
#define PUMICE_ALGEBRA_EIGEN_H

#include "algebra/sparse.h"

/* What one solve tells the next, on a finer space, about where to shift. Start it zeroed. */
struct shift_hint {
    bool known;
    double lowest, spread, margin, least_margin;
    double uncertainty; /* of its wanted eigenvalues; above the tolerance if that proved too hard */
};

/* After a solve from that shift. */
void shift_hint_update(struct shift_hint *hint, double shift, int states, const double *values);

struct eigen_problem {
    const struct space *space; /* with no fixed unknowns, and at least `states` free ones */
    const struct pattern *pattern;
    const double *hamiltonian, *mass;
    int states;
    const struct budget *budget;
    /* With a tolerance, only the first `wanted` eigenvalues are that accurate and the others rough,
     * which is much quicker. With 0, all are found to rounding. */
    int wanted;
    double tolerance;
};

/* `values` rise, and `vectors` are M-orthonormal. If the hint is known, `vectors` holds
 * approximations on entry, or zeros. */
pum_status eigen_solve(const struct eigen_problem *problem, struct shift_hint *hint, double *values,
                       double *vectors, pum_error *error);

/* The same from a host's vectors, of which only the span counts. */
pum_status eigen_accept(const struct eigen_problem *problem, const double *given, double *values,
                        double *vectors, pum_error *error);

#endif
