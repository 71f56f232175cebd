/* A wall on which the diffusion vanishes, as on the axis of an axisymmetric problem, has no
 * capacity: a value that is imposed there has no effect in the limit, and a run that tries
 * converges only as the logarithm of the cells' size. */
#ifndef PUMICE_DRIVER_AXIS_H
#define PUMICE_DRIVER_AXIS_H

#include "coefficient/coefficients.h"
#include "space/space.h"

/* Whether there is such a Dirichlet wall, and a point of it. */
bool axis_is_held(const struct coefficients *coefficients, const struct space *space,
                  double point[3]);

#endif
