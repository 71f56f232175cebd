/* A lower bound of the form of H - level w on one block, in terms of means of u alone.
 *
 * With m the mean of u on the block, and m_F that on a face F across axis d,
 *
 *   form >= potential * m^2 + sum_d wall_d * m^2 + sum_(inner F) (m_F - m)^2 / resistance_d.
 *
 * What u varies about its mean is paid for out of the diffusion, by Poincare's inequality on a box
 * (Payne and Weinberger 1960): |u - m|^2 <= sum_d (h_d / pi)^2 |du/dx_d|^2.
 *
 * Under a map the faces are coupled, and the bound is a block_form. Its walls and resistances are
 * then only typical ones, for the losses. */
#ifndef PUMICE_BOUNDS_BLOCK_BOUND_H
#define PUMICE_BOUNDS_BLOCK_BOUND_H

#include "bounds/block_form.h"
#include "bounds/partition.h"
#include "coefficient/coefficients.h"
#include "space/boundary.h"

/* The operator whose states are counted. */
struct counted_operator {
    const struct coefficients *coefficients;
    const struct mesh *mesh;             /* only its coarse cells are used */
    const struct boundary_map *boundary; /* or NULL, if all walls are free */
    double level;
    double length; /* of the domain's diagonal */
    /* The operator lacks this share of its diffusion, and of its potential above the level. */
    double reserve;
    bool strict; /* a pole is bounded or refused, and never sampled */
};

struct block_bound {
    /* NONE; or the block is too large for a bound, and should be halved along this axis. */
    int split_axis;
    double volume, diffusion;
    double potential, wall[3], resistance[3];

    /* Roughly what the bound loses, by the axis whose halving would cure it: of the potential, as
     * an energy; as a share of the kinetic energy along that axis; and as a share of all of it. */
    double potential_loss[3], axial_loss[3], kinetic_loss[3];
};

/* `form` may be NULL. Otherwise it gets the same bound, in the means of the inner faces too. */
pum_status block_bound_compute(const struct counted_operator *counted,
                               const struct partition *partition, int block,
                               struct block_bound *bound, struct block_form *form,
                               pum_error *error);

#endif
