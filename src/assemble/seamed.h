/* Quadrature on a piece that a seam runs through, after Saye (SIAM J. Sci. Comput. 37, 2015).
 *
 * The integral is taken one axis at a time. The innermost is cut where it crosses a seam, and each
 * outer one where a seam leaves through the faces of those inside it. If the seam is a graph over
 * the outer axes, every integrand is smooth, and Gauss rules converge as fast as ever. */
#ifndef PUMICE_ASSEMBLE_SEAMED_H
#define PUMICE_ASSEMBLE_SEAMED_H

#include "assemble/piece.h"
#include "formula/features.h"
#include "mesh/mesh.h"

/* Sets the piece's seams and, if it has any, its order of axes. Returns how many of its lengths
 * away their graphs have a branch point; 0 if a seam is no graph on it, or meets another. */
double seamed_classify(const struct features *features, int dimension, const struct box *cell,
                       struct piece *piece);

/* Appends the piece's rule: a grid for each stretch of each innermost line. */
pum_status seamed_rule(const struct features *features, const struct reference *reference,
                       int dimension, const struct box *cell, const struct piece *piece,
                       const int points[3], struct rule *rule, pum_error *error);

#endif
