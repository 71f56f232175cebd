/* Quadrature on a box with a singularity at a corner, its apex (Duffy 1982).
 *
 * The box is cut into a pyramid for each axis, and each is integrated in slices across that axis.
 * The Jacobian t^(d-1) cancels a 1 / r at the apex, so the integrand is smooth. */
#ifndef PUMICE_QUADRATURE_DUFFY_RULE_H
#define PUMICE_QUADRATURE_DUFFY_RULE_H

#include "quadrature/piece.h"

/* Appends a grid for each slice: `radii` slices a pyramid, with `angles` points along each side. */
pum_status duffy_rule_add(const struct piece *piece, int dimension, int radii, int angles,
                          struct rule *rule, pum_error *error);

#endif
