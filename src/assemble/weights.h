/* The weights of a cell's integrals, at the points of a grid.
 *
 * For two parts with enrichments f and g, and their polynomials u and v,
 *
 *   a grad(fu) . grad(gv) + c fu gv = (a f g) grad u . grad v + (a f grad g) . grad u  v
 *                                   + u (a g grad f) . grad v + (a grad f . grad g + c f g) u v.
 *
 * On a cell with a map, slopes are along its chart, and each weight has its density. A Robin face
 * adds to the last weight, and natural data to the source. A velocity adds
 *
 *   fu b . grad(gv) = (f g b) . u grad v + (f b . grad g) u v,
 *
 * and the same with the two exchanged to the transpose. */
#ifndef PUMICE_ASSEMBLE_WEIGHTS_H
#define PUMICE_ASSEMBLE_WEIGHTS_H

#include "assemble/integrator.h"

enum weight {
    WEIGHT_MASS,                       /* w f g */
    WEIGHT_DIFFUSION,                  /* a f g */
    WEIGHT_VALUE,                      /* a grad f . grad g + c f g */
    WEIGHT_ROW,                        /* a f grad g: one for each axis */
    WEIGHT_COLUMN = WEIGHT_ROW + 3,    /* a g grad f */
    WEIGHT_METRIC = WEIGHT_COLUMN + 3, /* under a map or a tensor: f g grad xi_i . A grad xi_j */
    WEIGHT_FLOW = WEIGHT_METRIC + TENSOR_ROWS, /* f g b: one for each axis */
    WEIGHT_FLOW_VALUE = WEIGHT_FLOW + 3,       /* f b . grad g */
    WEIGHT_FLOW_TRANSPOSED,                    /* g b . grad f */
    WEIGHT_COUNT
};

static inline int metric_weight(int i, int j)
{
    return WEIGHT_METRIC + tensor_entry(i, j);
}

/* One weight of a pair of parts, from the workspace's coefficients. It stands in the workspace, or
 * is NULL if it is 1. */
const double *weight_at_points(struct workspace *workspace, int weight, int row, int column);

#endif
