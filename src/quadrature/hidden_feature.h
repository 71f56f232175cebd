/* Finds, by interval arithmetic, a feature of a formula that lies between its samples. */
#ifndef PUMICE_QUADRATURE_HIDDEN_FEATURE_H
#define PUMICE_QUADRATURE_HIDDEN_FEATURE_H

#include "coefficient/range.h"
#include "mesh/geometry.h"

/* The axis of its chart along which to halve a box, or -1 if it hides nothing. It hides a peak or a
 * front that is far sharper than it is wide, or a value farther outside the samples' range than
 * that is wide. Less than `slack` does not count. */
int hidden_feature_axis(const struct function *formula, const struct box *box,
                        struct interval sampled, double slack);

#endif
