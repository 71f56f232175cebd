#include "bounds/potential.h"

/* The Hessian of 1 / r is at most 2 / r^3, which bounds its mean by Taylor's theorem. */
static void add_nucleus(const struct nucleus *nucleus, const struct region *region, double near,
                        struct potential_range *range)
{
    double nearest = 0, farthest = 0, middle = 0, variance = 0, reach[3];
    for (int d = 0; d < 3; d++) {
        const double half = interval_width(region->side[d]) / 2,
                     offset = fabs(interval_middle(region->side[d]) - nucleus->position[d]);
        reach[d] = offset + half;
        nearest += square(real_max(offset - half, 0));
        farthest += square(reach[d]);
        middle += square(offset);
        variance += square(half) / 3;
    }
    const double charge = nucleus->charge, r = sqrt(nearest), cube = r * nearest;
    if (r < near) {
        range->charge += charge;
        return;
    }
    struct enclosure *enclosure = &range->enclosure;
    enclosure->value =
        interval_add(enclosure->value, interval_between(-charge / r, -charge / sqrt(farthest)));
    for (int d = 0; d < 3; d++) {
        const double slope = charge * real_min(reach[d], r) / cube;
        enclosure->slope[d].low -= slope;
        enclosure->slope[d].high += slope;
    }
    range->center -= charge / sqrt(middle);
    range->least_mean -= charge * real_min(1 / sqrt(middle) + variance / cube, 1 / r);
}

/* A lower bound of the mean, from the least values on parts. Only those with a jump are halved. */
static double least_mean_of_parts(const struct function *function, const struct region *region,
                                  const struct enclosure *own, int halvings)
{
    const int axis = enclosure_steepest_axis(own, region);
    if (halvings == 0 || isfinite(interval_magnitude(own->slope[axis])) || isinf(own->value.low))
        return own->value.low;
    double mean = 0;
    for (int side = 0; side < 2; side++) {
        const struct region half = region_half(*region, axis, side);
        const struct enclosure part = function_enclose(function, &half);
        mean += least_mean_of_parts(function, &half, &part, halvings - 1) / 2;
    }
    return mean;
}

/* V - V(centre) is a slope times the offset, of which the slope's middle has no mean. */
struct potential_range potential_range(const struct coefficients *coefficients,
                                       const struct region *region, struct enclosure own,
                                       double near, int halvings)
{
    struct potential_range range = {.enclosure = own};
    double center[3];
    region_center(region, center);
    function_sample(&coefficients->reaction, 1, center, JET_VALUE, &range.center);
    range.least_mean = range.center;
    for (int d = 0; d < coefficients->dimension; d++)
        range.least_mean -= interval_width(own.slope[d]) * interval_width(region->side[d]) / 8;
    if (!(range.least_mean > own.value.low && range.least_mean <= own.value.high))
        range.least_mean = real_max(
            own.value.low, least_mean_of_parts(&coefficients->reaction, region, &own, halvings));
    for (int k = 0; k < coefficients->nucleus_count; k++)
        add_nucleus(&coefficients->nuclei[k], region, near, &range);
    return range;
}

static struct enclosure enclose(const void *context, const struct region *region)
{
    const struct coefficients *coefficients = context;
    return potential_range(coefficients, region, function_enclose(&coefficients->reaction, region),
                           0, 0)
        .enclosure;
}

struct enclosable enclosable_potential(const struct coefficients *coefficients)
{
    return (struct enclosable){enclose, coefficients};
}
