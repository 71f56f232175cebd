/* Solves B x = b for an operator that is not symmetric or not definite. Its energy is then no norm,
 * and N, the matrix of system_assemble_norm(), stands in. The error in that norm is at most the
 * residual's dual norm times the *amplification*, which is the inverse of the inf-sup constant
 * (Babuska 1971). */
#ifndef PUMICE_EQUATION_GENERAL_SOLVE_H
#define PUMICE_EQUATION_GENERAL_SOLVE_H

#include "equation/null_space.h"
#include "initial/discretisation.h"

/* At this, a matrix is singular to rounding, and its free unknowns are left at 0. By judgement. */
static const double MOST_AMPLIFICATION = 1e12;

/* Sets x, with the fixed values, and the amplification on this space, which is at least 1. On a
 * free body x has no mean, and its balance's load becomes what the data miss of having a solution.
 */
pum_status general_solve(const struct discretisation *discretisation, const double *norm,
                         struct null_space *kernel, double *x, double *amplification,
                         pum_error *error);

#endif
