#include "coefficient/range.h"

#include <float.h>

/* A line of halving ends after this many steps: 40 for each of three axes. */
enum { DEEPEST = 120 };

struct region region_of_point(const double point[3])
{
    return (struct region){{interval_of(point[0]), interval_of(point[1]), interval_of(point[2])},
                           0};
}

void region_center(const struct region *region, double center[3])
{
    for (int d = 0; d < 3; d++)
        center[d] = interval_middle(region->side[d]);
}

struct region region_half(struct region region, int axis, int side)
{
    *(side ? &region.side[axis].low : &region.side[axis].high) = interval_middle(region.side[axis]);
    return region;
}

struct enclosure function_enclose_by_samples(const struct function *function,
                                             const struct region *region, double inset)
{
    enum { SIDE = 3, MOST = SIDE * SIDE * SIDE };
    const int dimension = function->formula.dimension, stride[4] = {1, SIDE, SIDE * SIDE, MOST},
              count = stride[dimension];
    double points[3 * MOST], values[MOST], step[3];
    for (int d = 0; d < 3; d++) {
        step[d] = (0.5 - inset) * interval_width(region->side[d]);
        for (int i = 0; i < count; i++)
            points[d * count + i] =
                interval_middle(region->side[d]) + (i / stride[d] % SIDE - 1) * step[d];
    }
    function_sample(function, count, points, JET_VALUE, values);
    struct enclosure result = {
        .value = interval_of_samples(count, values), .sampled = true, .center = values[count / 2]};
    for (int d = 0; d < dimension; d++) {
        double slopes[MOST];
        for (int i = 0; i < count; i++)
            slopes[i] =
                i / stride[d] % SIDE > 0 ? (values[i] - values[i - stride[d]]) / step[d] : NAN;
        const struct interval hull = interval_of_samples(count, slopes);
        result.slope[d] = isinf(hull.low) ? interval_of(0) : hull;
    }
    result.value = isinf(result.value.low) ? WHOLE_LINE : result.value;
    return result;
}

struct enclosure function_enclose(const struct function *function, const struct region *region)
{
    if (function->formula.length == 0)
        return function_enclose_by_samples(function, region, SAMPLE_INSET);
    struct region own = *region;
    for (int d = 0; d < 3; d++)
        own.side[d] = (struct interval){own.side[d].low - function->center[d],
                                        own.side[d].high - function->center[d]};
    struct enclosure result = formula_enclose(&function->formula, &own);
    double center[3], reach = 0;
    for (int d = 0; d < 3; d++)
        if (interval_width(own.side[d]) > 0)
            reach += interval_magnitude(result.slope[d]) *
                     (interval_width(own.side[d]) / 2 + DBL_EPSILON * fabs(own.side[d].low));
    if (!(reach > 0 && reach < interval_width(result.value)))
        return result;
    region_center(&own, center);
    own = region_of_point(center);
    const struct interval mean_value = interval_add(formula_enclose(&function->formula, &own).value,
                                                    interval_between(-reach, reach));
    result.value = (struct interval){real_max(result.value.low, mean_value.low),
                                     real_min(result.value.high, mean_value.high)};
    return result;
}

double function_rounding(const struct function *function, const double point[3], double scale)
{
    struct region region = region_of_point(point);
    for (int d = 0; d < function->formula.dimension; d++)
        region.side[d] = interval_add(region.side[d],
                                      interval_between(-DBL_EPSILON * scale, DBL_EPSILON * scale));
    region.blurred = 7;
    const double width = function->formula.length > 0
                             ? interval_width(function_enclose(function, &region).value)
                             : 0;
    return isfinite(width) ? width : 0;
}

struct region region_nudged(struct region region, double outwards)
{
    for (int d = 0; d < 3; d++) {
        const double by = outwards * (8 * DBL_EPSILON * interval_magnitude(region.side[d]) +
                                      ROUNDING_OF_HUNDREDS * interval_width(region.side[d]));
        region.side[d] = (struct interval){region.side[d].low - by, region.side[d].high + by};
    }
    return region;
}

int enclosure_steepest_axis(const struct enclosure *enclosure, const struct region *region)
{
    int best = 0;
    double most = -1;
    for (int d = 0; d < 3; d++) {
        const double width = region->blurred >> d & 1 ? 0 : interval_width(region->side[d]),
                     change = width > 0 ? interval_magnitude(enclosure->slope[d]) * width : -1;
        if (change > most || (change == most && width > interval_width(region->side[best]))) {
            best = d;
            most = change;
        }
    }
    return best;
}

struct search {
    struct enclosable function;
    struct interval allowed;
    double *point;
};

static double excess(const struct search *search, struct interval value)
{
    return real_max(value.low < search->allowed.low ? search->allowed.low - value.low : 0,
                    value.high > search->allowed.high ? value.high - search->allowed.high : 0);
}

/* How far a region's enclosure goes beyond what is allowed, and the axis along which to halve it.
 */
struct lead {
    double excess;
    int axis;
};

/* These two keep the enclosures off the stack of the recursion. */
__attribute__((noinline)) static struct lead lead_of(const struct search *search,
                                                     const struct region *region)
{
    const struct enclosure enclosure = search->function.enclose(search->function.context, region);
    return (struct lead){excess(search, enclosure.value),
                         enclosure_steepest_axis(&enclosure, region)};
}

__attribute__((noinline)) static struct interval at_center(const struct search *search,
                                                           const struct region *region)
{
    region_center(region, search->point);
    const struct region center = region_of_point(search->point);
    return search->function.enclose(search->function.context, &center).value;
}

/* A half that is the only one left keeps all the branches. Of two, the likelier goes first. */
static enum search_result descend(const struct search *search, const struct region *region,
                                  int axis, int branches, int depth)
{
    const struct interval there = at_center(search, region);
    if (there.high < search->allowed.low || there.low > search->allowed.high)
        return SEARCH_FOUND;
    if (isinf(there.low) && isinf(there.high) && depth > 0)
        return SEARCH_NONE;
    if (depth == DEEPEST)
        return SEARCH_UNDECIDED;

    struct region half;
    struct lead leads[2];
    for (int side = 0; side < 2; side++) {
        half = region_half(*region, axis, side);
        leads[side] = lead_of(search, &half);
    }
    const bool both = leads[0].excess > 0 && leads[1].excess > 0;
    if (both && branches < 2)
        return SEARCH_UNDECIDED;
    enum search_result result = SEARCH_NONE;
    for (int k = 0, side = leads[1].excess > leads[0].excess; k < 2 && result != SEARCH_FOUND;
         k++, side ^= 1) {
        half = region_half(*region, axis, side);
        const enum search_result own =
            leads[side].excess > 0
                ? descend(search, &half, leads[side].axis, branches / (1 + both), depth + 1)
                : SEARCH_NONE;
        result = own > result ? own : result;
    }
    return result;
}

enum search_result range_search(struct enclosable function, const struct region *region,
                                struct interval allowed, int branches, double point[3])
{
    struct search search = {function, allowed, NULL};
    search.point = point;
    const struct lead lead = lead_of(&search, region);
    return lead.excess > 0 ? descend(&search, region, lead.axis, branches, 0) : SEARCH_NONE;
}
