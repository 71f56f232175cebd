/* What the count of states needs to know of a block that has a map. It comes from samples of the
 * map, and so is not certain. */
#ifndef PUMICE_BOUNDS_MAPPED_BLOCK_H
#define PUMICE_BOUNDS_MAPPED_BLOCK_H

#include "mesh/geometry.h"

/* In the chart, the form has the density J and the diffusion a J DF^-1 DF^-T. */
struct mapped_block {
    struct interval density;
    double stretch[3]; /* a diagonal matrix below J DF^-1 DF^-T */
    double shrink;     /* the most that a length in the chart exceeds its image */

    /* In space. With m the mean of u, |u - m|^2 <= poincare |grad u|^2. */
    double volume, centroid[3], variance[3], poincare;
    double distortion; /* the variance of the density, over its squared mean */

    /* For each face, take the flux that carries a unit out through it alone, evenly over the face
     * in the chart, from even sources. These are the inner products of those fluxes. With m_F the
     * means of u on the faces, |grad u|^2 >= (m_F - m)^T resistance^-1 (m_F - m). */
    double resistance[6][6];
};

/* For a box without a map, only the first three and the volume are set. */
struct mapped_block mapped_block_of(const struct box *box, int dimension);

#endif
