#include "bounds/potential_range.h"

/* The potential of the nuclei, less its linear part about the centre, has at most this rms. */
struct expansion_about_center {
    double gradient[3], rest;
};

/* With c from the nucleus to the centre, 1 / |c + y| is the sum of |y|^n P_n / |c|^(n + 1), in
 * which |P_n| <= 1 and the odd terms have no mean. Too near for that, only the range is known. */
static void add_nucleus(const struct nucleus *nucleus, const struct region *region, double near,
                        struct potential_range *range, struct expansion_about_center *expansion)
{
    double nearest = 0, farthest = 0, c[3], half[3], second = 0, fourth = 0, along = 0;
    for (int d = 0; d < 3; d++) {
        half[d] = interval_width(region->side[d]) / 2;
        c[d] = interval_middle(region->side[d]) - nucleus->position[d];
        nearest += square(real_max(fabs(c[d]) - half[d], 0));
        farthest += square(fabs(c[d]) + half[d]);
        second += square(half[d]) / 3; /* the means of |y|^2, of |y|^4 and of (c . y)^2 */
        fourth += 4 * square(square(half[d])) / 45;
        along += square(c[d] * half[d]) / 3;
    }
    fourth += square(second);
    const double charge = nucleus->charge, r = sqrt(nearest), squared = point_dot(c, c),
                 distance = sqrt(squared), cube = distance * squared,
                 ratio = point_length(half) / distance;
    if (r < near) {
        range->charge += charge;
        return;
    }
    const struct interval value = interval_between(-charge / r, -charge / sqrt(farthest));
    range->enclosure.value = interval_add(range->enclosure.value, value);
    range->center -= charge / distance;
    for (int d = 0; d < 3; d++) {
        const double slope = charge * real_min(fabs(c[d]) + half[d], r) / (r * nearest);
        range->enclosure.slope[d].low -= slope;
        range->enclosure.slope[d].high += slope;
    }
    const double rest = ratio < 1 ? charge * sqrt(fourth) / (cube * (1 - ratio)) : INFINITY;
    const double mean = 1 / distance + (3 * along / squared - second) / (2 * cube) +
                        (ratio < 1 ? fourth / (cube * squared * (1 - ratio * ratio)) : INFINITY);
    range->least_mean += real_max(-charge * mean, value.low);
    expansion->rest += real_min(rest, interval_width(value) / 2);
    for (int d = 0; rest < interval_width(value) / 2 && d < 3; d++)
        expansion->gradient[d] += charge * c[d] / cube;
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
    struct potential_range range = {.enclosure = own, .center = own.center};
    double center[3];
    region_center(region, center);
    if (!own.sampled)
        function_sample(&coefficients->reaction, 1, center, JET_VALUE, &range.center);
    range.least_mean = range.center;
    for (int d = 0; d < coefficients->dimension; d++)
        range.least_mean -= interval_width(own.slope[d]) * interval_width(region->side[d]) / 8;
    if (!(range.least_mean > own.value.low && range.least_mean <= own.value.high))
        range.least_mean = real_max(
            own.value.low, least_mean_of_parts(&coefficients->reaction, region, &own, halvings));
    struct expansion_about_center expansion = {{0}, 0};
    for (int k = 0; k < coefficients->nucleus_count; k++)
        add_nucleus(&coefficients->nuclei[k], region, near, &range, &expansion);
    double of_formula = 0, of_gradient = 0; /* the first by Poincare's inequality */
    for (int d = 0; d < coefficients->dimension; d++) {
        const double width = interval_width(region->side[d]);
        of_formula += square(interval_magnitude(own.slope[d]) * width / PI);
        of_gradient += square(expansion.gradient[d] * width) / 12;
    }
    range.rms =
        fmin(sqrt(of_formula), interval_width(own.value) / 2) + sqrt(of_gradient) + expansion.rest;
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
