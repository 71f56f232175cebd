/* Bounds of eigenvalues from small matrices, in MPFI's interval arithmetic (Revol and Rouillier
 * 2005): from above after Rayleigh and Ritz, and from below after Lehmann and Goerisch (see Nakao,
 * Plum and Watanabe 2019). docs/bounds.md derives the form that is used here.
 *
 * The trial functions v_k are any that have finite energy, and the values l_k any numbers. The
 * bounds are tight if these are nearly eigenpairs, by rising value. */
#ifndef PUMICE_BOUNDS_LEHMANN_H
#define PUMICE_BOUNDS_LEHMANN_H

#include "base/error.h"

struct trial_functions {
    int count;
    const double *values;
    const double *energy, *overlap; /* [count][count]: the form of H, and the inner products */
    /* For a combination x, the quadrature of the first may err by sum_k energy_error[k] x_k^2, and
     * that of the second by overlap_error |x|^2. */
    const double *energy_error;
    double overlap_error;
};

/* On the functions that meet `count` linear conditions, H is at least level + P, for a positive
 * form P. The residuals (H - l_k) v_k of the first `count` trial functions are bounded against P as
 * in flux/dual_bound.h. */
struct separated_residuals {
    int count;
    double level;
    const double *gram, *rests;
};

/* Of the lowest `wanted` eigenvalues. NaN where none follows. */
void ritz_upper_bounds(const struct trial_functions *trial, int wanted, double *upper);
pum_status lehmann_lower_bounds(const struct trial_functions *trial,
                                const struct separated_residuals *residuals, int wanted,
                                double *lower, pum_error *error);

/* The test behind a lower bound: eigenvalue `state` is at least mu if this is below 1. */
pum_status lehmann_crowding(const struct trial_functions *trial,
                            const struct separated_residuals *residuals, int state, double mu,
                            double *ratio, pum_error *error);

#endif
