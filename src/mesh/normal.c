#include "mesh/normal.h"

void face_normal(const struct box *box, int face, const double t[3], double normal[3])
{
    const struct slopes_of_map slopes = box_slopes(box, t);
    const double *across = slopes.inverse[face / 2];
    for (int d = 0; d < 3; d++)
        normal[d] = (face % 2 ? 1 : -1) * across[d] / point_length(across);
}

/* It is the cross product of the tangents, over its length. */
bool face_normal_range(const struct box *flat, int face, struct interval range[3])
{
    if (flat->map == NULL)
        return false;
    struct interval p[3], q[3], cross[3], squared = interval_of(0);
    box_tangents(flat, (face / 2 + 1) % 3, p);
    box_tangents(flat, (face / 2 + 2) % 3, q);
    for (int d = 0; d < 3; d++) {
        const int j = (d + 1) % 3, k = (d + 2) % 3;
        cross[d] = interval_subtract(interval_multiply(p[j], q[k]), interval_multiply(p[k], q[j]));
        squared = interval_add(squared, interval_power(cross[d], 2));
    }
    double middle[3], agreement = 0;
    face_normal(flat, face, MIDDLE_OF_CELL, middle);
    for (int d = 0; d < 3; d++)
        agreement += middle[d] * interval_middle(cross[d]);
    const struct interval factor =
        interval_scale(interval_power(squared, -0.5), agreement < 0 ? -1 : 1);
    bool varies = false;
    for (int d = 0; d < 3; d++) {
        const struct interval own = interval_multiply(cross[d], factor);
        range[d] = (struct interval){real_max(own.low, -1), real_min(own.high, 1)};
        varies |= interval_width(range[d]) > NEGLIGIBLE;
    }
    return varies;
}
