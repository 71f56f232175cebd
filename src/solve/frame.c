#include "solve/frame.h"

#include "base/numbers.h"

#include <math.h>

/* The nucleus farthest from the first `axes` axes. */
static const double *farthest(const struct coefficients *coefficients, int axes, double *distance)
{
    const double *best = coefficients->nuclei[0].position;
    *distance = 0;
    for (int k = 0; k < coefficients->nucleus_count; k++) {
        const double *x = coefficients->nuclei[k].position;
        const double own = hypot(axes == 0 ? x[0] : 0, hypot(x[1], x[2]));
        if (own > *distance * (1 + 1e-9)) {
            *distance = own;
            best = x;
        }
    }
    return best;
}

static void move_origin(struct coefficients *coefficients, const double *to)
{
    const double origin[3] = {to[0], to[1], to[2]};
    for (int k = 0; k < coefficients->nucleus_count; k++)
        for (int d = 0; d < 3; d++)
            coefficients->nuclei[k].position[d] -= origin[d];
}

/* Turns the plane of axes i and j until the pivot's coordinate j is zero. */
static void turn(struct coefficients *coefficients, const double *pivot, int i, int j)
{
    const double length = hypot(pivot[i], pivot[j]), c = pivot[i] / length, s = pivot[j] / length;
    for (int k = 0; length > 0 && k < coefficients->nucleus_count; k++) {
        double *x = coefficients->nuclei[k].position;
        const double along = c * x[i] + s * x[j];
        x[j] = c * x[j] - s * x[i];
        x[i] = along;
    }
}

static int distinct_coordinates(const struct coefficients *coefficients, int d, double slack)
{
    int count = 0;
    for (int k = 0; k < coefficients->nucleus_count; k++) {
        bool fresh = true;
        for (int j = 0; j < k && fresh; j++)
            fresh = fabs(coefficients->nuclei[j].position[d] -
                         coefficients->nuclei[k].position[d]) > slack;
        count += fresh;
    }
    return count;
}

void frame_align(struct coefficients *coefficients)
{
    double size, width, crossings = 1;
    move_origin(coefficients, coefficients->nuclei[0].position);
    move_origin(coefficients, farthest(coefficients, 0, &size));
    const double *end = farthest(coefficients, 0, &size);
    for (int d = 0; d < 3; d++)
        crossings *= distinct_coordinates(coefficients, d, 1e-9 * size);
    if (crossings <= coefficients->nucleus_count) /* they fill a grid already */
        return;
    turn(coefficients, end, 0, 1);
    turn(coefficients, end, 0, 2);
    turn(coefficients, farthest(coefficients, 1, &width), 1, 2);
    for (int k = 0; k < coefficients->nucleus_count; k++)
        for (int d = 1; d < 3; d++) /* what the turns left of a zero */
            coefficients->nuclei[k].position[d] *=
                fabs(coefficients->nuclei[k].position[d]) > 1e-14 * size;
}
