#include "initial/planes.h"

/* A crossing is compared with one this share of its distance aside, in a direction that no symmetry
 * singles out. Nearer, a gentle curve would pass for a plane. By judgement. */
static const double ASIDE = 1e-3, SKEW = 0.618;

/* A crossing is that of a plane if the level changes sign at the same coordinate a little to the
 * side. */
static void note_crossing(struct planes *planes, const struct potential *potential, int interface,
                          const double point[3], int axis, double scale)
{
    const struct interface *own = &potential->coefficients->features.interfaces[interface];
    const double step = ASIDE * scale;
    double aside[3];
    for (int d = 0; d < 3; d++)
        aside[d] = point[d] + (d < potential->coefficients->dimension) * (d + SKEW) * step;
    double flanks[2];
    for (int side = 0; side < 2; side++) {
        aside[axis] = point[axis] + (side ? SAME : -SAME) * (scale + fabs(point[axis]));
        flanks[side] = interface_level(own, aside);
    }
    if ((flanks[0] < 0) == (flanks[1] < 0) || !potential_contains(potential, point))
        return;
    planes->interfaces |= (uint64_t)1 << interface;
    for (int k = 0; k < planes->count[axis]; k++)
        if (fabs(planes->at[axis][k] - point[axis]) <= SAME * (scale + fabs(point[axis])))
            return;
    if (planes->count[axis] < MAX_PLANES)
        planes->at[axis][planes->count[axis]++] = point[axis];
}

void planes_find(struct planes *planes, const struct potential *potential, const double seed[3])
{
    const struct features *features = &potential->coefficients->features;
    for (int interface = 0; interface < features->interface_count; interface++)
        for (int axis = 0; axis < potential->coefficients->dimension; axis++) {
            double x[3] = {seed[0], seed[1], seed[2]}, before = NAN, last = NAN;
            /* The seed may lie on it, as an axis does on x * y = 0. */
            const bool on_it = interface_level(&features->interfaces[interface], seed) == 0;
            for (int d = 0; on_it && d < 3; d++)
                x[d] += (d < potential->coefficients->dimension) * NEGLIGIBLE * (d + 1) *
                        (1 + fabs(x[d]));
            for (int k = -RAY_STEPS; k < RAY_STEPS; k++) {
                x[axis] = seed[axis] + (k < 0 ? -ray_distance(-1 - k) : ray_distance(k));
                const double here = x[axis],
                             level = interface_level(&features->interfaces[interface], x);
                if ((level < 0 && last >= 0) || (level >= 0 && last < 0)) {
                    x[axis] = 0;
                    x[axis] = interface_crossing(&features->interfaces[interface], x,
                                                 (const double[3]){axis == 0, axis == 1, axis == 2},
                                                 before, here);
                    note_crossing(planes, potential, interface, x, axis,
                                  real_max(fabs(x[axis] - seed[axis]), ASIDE * (1 + fabs(here))));
                }
                before = here;
                last = level;
            }
        }
}
