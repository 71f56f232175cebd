/* The error of a cycle, from the Bank-Weiser estimator and its safety factors. docs/tolerance.md
 * has the formulas.
 *
 * Each error here is an eigenvalue's or an energy's, or the square of an error in the energy norm.
 */
#ifndef PUMICE_EQUATION_ERROR_ESTIMATE_H
#define PUMICE_EQUATION_ERROR_ESTIMATE_H

#include "adapt/bank_weiser.h"
#include "equation/solution.h"

struct error_estimate {
    struct dual_norms norms;
    bool *singular;      /* of each cell, as corners_find() has it */
    double norm, safety; /* the largest dual norm, and the factor that makes it an error */
    double eta_squared;
    double discretisation, wall, floor; /* the three parts; the last from quadrature and rounding */
    double quadrature;                  /* its share of the floor, as equation_measure() has it */
};

/* Given new norms, sets the rest. It holds the last cycle's until then, or zeros. */
pum_status error_estimate_update(struct error_estimate *estimate,
                                 const struct discretisation *discretisation,
                                 const struct progress *progress, pum_error *error);

/* Leaves it zeroed, and so also forgets the cycles so far. */
void error_estimate_destroy(struct error_estimate *estimate);

static inline double error_of_field(const struct error_estimate *estimate, int field)
{
    return estimate->safety * estimate->norms.totals[field].error[0];
}

#endif
