#include "flux/cell_range.h"

#include "bounds/potential_range.h"
#include "space/boundary.h"

#include <float.h>

/* A range that is too wide is taken on parts of the box, after at most so many halvings. More give
 * tighter bounds on coarse cells, and cost time. By judgement. */
enum { RANGE_HALVINGS = 6 };

/* Halves the region where the function may be less than that share of its largest value. */
static struct interval tight_range(struct enclosable function, const struct region *region,
                                   double share, int halvings)
{
    const struct enclosure whole = function.enclose(function.context, region);
    if (halvings == 0 || whole.value.low >= (share > 0 ? share * whole.value.high : 0))
        return whole.value;
    struct interval range = EMPTY_INTERVAL;
    for (int side = 0; side < 2; side++) {
        const struct region half =
            region_half(*region, enclosure_steepest_axis(&whole, region), side);
        range = interval_hull(range, tight_range(function, &half, share, halvings - 1));
    }
    return range;
}

static struct enclosure enclose(const void *function, const struct region *region)
{
    return function_enclose(function, region);
}

/* The map's density is at most quadratic along each axis, and lies among its coefficients in
 * Bernstein's basis. */
static struct interval density_range(const struct box *box)
{
    double values[MAX_PLACES];
    for (int at = 0; at < MAX_PLACES; at++) {
        double t[3];
        for (int d = 0; d < 3; d++)
            t[d] = place_digit(at, d) / 2.0;
        values[at] = box_slopes(box, t).density;
    }
    for (int d = 0, step = 1; d < 3; d++, step *= 3)
        for (int at = 0; at < MAX_PLACES; at++)
            if (place_digit(at, d) == 1)
                values[at] = 2 * values[at] - (values[at - step] + values[at + step]) / 2;
    return interval_of_samples(MAX_PLACES, values);
}

/* `widest` bounds DF^T DF over the density by a diagonal matrix, and `longest` each tangent. */
static void scale_by_map(struct cell_range *range, int dimension, struct interval density,
                         const double widest[3], const double longest[3])
{
    range->volume = interval_multiply(range->volume, density);
    for (int d = 0; d < dimension; d++) {
        double cofactor = 1;
        for (int e = 0; e < dimension; e++)
            cofactor *= e != d ? longest[e] : 1;
        range->stretch[d].low /= widest[d];
        range->stretch[d].high *= dimension * square(cofactor) / density.low;
    }
}

/* The columns of the map's derivative are multilinear, so |DF s|^2 is largest at a corner; and in
 * the plane, so is its ratio to the density. There DF^T DF lies below a diagonal matrix, by
 * Gershgorin's theorem. The other end comes from the lengths of the cofactors. */
static void measure_map(const struct box *box, int dimension, struct cell_range *range)
{
    const struct interval density = density_range(box);
    double widest[3] = {0}, longest[3] = {0};
    for (int corner = 0; corner < 1 << dimension; corner++) {
        const struct slopes_of_map slopes = box_slopes(box, CORNER_OF_CELL(corner));
        for (int d = 0; d < dimension; d++) {
            const double length = point_length(slopes.forward[d]);
            double row = 0;
            for (int e = 0; e < dimension; e++)
                row += fabs(point_dot(slopes.forward[d], slopes.forward[e])) * length /
                       point_length(slopes.forward[e]);
            widest[d] = real_max(widest[d], row / (dimension == 2 ? slopes.density : density.low));
            longest[d] = real_max(longest[d], length);
        }
    }
    scale_by_map(range, dimension, density, widest, longest);
}

static struct interval dot_with(const struct interval a[3], const double b[3])
{
    struct interval sum = interval_of(0);
    for (int d = 0; d < 3; d++)
        sum = interval_add(sum, interval_multiply(a[d], interval_of(b[d])));
    return sum;
}

/* The same from the ranges of the tangents. Multiplied by the inverse of the derivative in the
 * middle, they lie near the identity, where intervals overestimate a determinant least. */
static void measure_curved_map(const struct box *box, int dimension, struct cell_range *range)
{
    const struct slopes_of_map middle = box_slopes(box, MIDDLE_OF_CELL);
    struct interval tangents[3][3], near[3][3], density = interval_of(0);
    double widest[3] = {0}, longest[3] = {0};
    for (int i = 0; i < 3; i++) {
        box_tangents(box, i, tangents[i]);
        for (int j = 0; j < 3; j++)
            near[i][j] = dot_with(tangents[i], middle.inverse[j]);
    }
    for (int j = 0; j < 3; j++) {
        const int p = (j + 1) % 3, q = (j + 2) % 3;
        const struct interval minor = interval_subtract(interval_multiply(near[1][p], near[2][q]),
                                                        interval_multiply(near[1][q], near[2][p]));
        density = interval_add(density, interval_multiply(near[0][j], minor));
    }
    density = interval_multiply(density, interval_of(middle.density));
    for (int d = 0; d < dimension; d++)
        for (int e = 0; e < dimension; e++) {
            struct interval product = interval_of(0);
            for (int k = 0; k < 3; k++)
                product = interval_add(product, interval_multiply(tangents[d][k], tangents[e][k]));
            widest[d] += interval_magnitude(product) * point_length(middle.forward[d]) /
                         point_length(middle.forward[e]) / density.low;
            longest[d] = e == d ? sqrt(product.high) : longest[d];
        }
    scale_by_map(range, dimension, density, widest, longest);
}

struct cell_range cell_range_of(const struct coefficients *coefficients, const struct box *box)
{
    coefficients = coefficients_in(coefficients, box->material);
    const int dimension = coefficients->dimension;
    const struct function *diffusion = &coefficients->diffusion;
    const struct region region = region_nudged(region_of_box(box), -1);
    const double volume = box_volume(box, dimension);
    struct cell_range range = {
        .volume = interval_of(volume),
        .diffusion =
            tight_range((struct enclosable){enclose, diffusion}, &region, 0.5, RANGE_HALVINGS),
        .reaction = tight_range(enclosable_potential(coefficients), &region, 0,
                                coefficients->eigenproblem ? 0 : RANGE_HALVINGS),
        .frozen_diffusion = NAN};
    for (int d = 0; d < dimension; d++)
        range.stretch[d] = interval_of(volume / square(box->size[d]));
    if (box->map != NULL)
        (box_is_curved(box) ? measure_curved_map : measure_map)(box, dimension, &range);

    /* A diffusion that vanishes on the very edge is not positive. */
    const struct region closed = region_nudged(region_of_box(box), 1);
    if (!(tight_range((struct enclosable){enclose, diffusion}, &closed, SAME, RANGE_HALVINGS).low >
          0))
        range.diffusion.low = 0;

    const struct enclosure own = function_enclose(diffusion, &region);
    if (isinf(interval_magnitude(own.slope[enclosure_steepest_axis(&own, &region)]))) {
        double point[3];
        box_point(box, OFF_CENTER, point);
        function_sample(diffusion, 1, point, JET_VALUE, &range.frozen_diffusion);
    }
    return range;
}

/* By Nanson's formula, its square is the volume times a diagonal entry of the metric. */
struct interval cell_range_area(const struct cell_range *range, int axis)
{
    return interval_power(interval_multiply(range->volume, range->stretch[axis]), 0.5);
}

struct interval cell_range_on_face(const struct cell_range *range, const struct box *box, int face,
                                   const struct function *function)
{
    const struct box flat = box_face(box, face);
    const struct region region = region_of_box(&flat);
    return interval_multiply(
        cell_range_area(range, face / 2),
        tight_range((struct enclosable){enclose, function}, &region, 0, RANGE_HALVINGS));
}

static bool is_bounded(const struct function *function, const struct region *region, int halvings)
{
    const struct enclosure whole = function_enclose(function, region);
    bool bounded = interval_magnitude(whole.value) < DBL_MAX;
    if (bounded || halvings == 0)
        return bounded;
    for (int side = 0; side < 2 && (side == 0 || bounded); side++) {
        const struct region half =
            region_half(*region, enclosure_steepest_axis(&whole, region), side);
        bounded = is_bounded(function, &half, halvings - 1);
    }
    return bounded;
}

bool function_is_bounded(const struct function *function, const struct box *box)
{
    const struct region region = region_nudged(region_of_box(box), 1);
    return is_bounded(function, &region, RANGE_HALVINGS);
}
