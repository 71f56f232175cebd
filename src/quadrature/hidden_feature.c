#include "quadrature/hidden_feature.h"

#include "space/boundary.h"

/* Lines of halving. A ridge that runs aslant needs several; more cost time on formulas whose terms
 * cancel, where the enclosures are loose. Tuned. */
enum { BRANCHES = 16 };

struct function_on_chart {
    const struct function *function;
    const struct map *map;
};

/* Under a map, nothing is known of the slopes along the chart, and the longest side is halved. */
static struct enclosure enclose(const void *context, const struct region *region)
{
    const struct function_on_chart *own = context;
    if (own->map == NULL)
        return function_enclose(own->function, region);
    struct box box = {.map = own->map};
    for (int d = 0; d < 3; d++) {
        box.origin[d] = region->side[d].low;
        box.size[d] = interval_width(region->side[d]);
    }
    const struct region hull = region_of_box(&box);
    struct enclosure result = function_enclose(own->function, &hull);
    result.slope[0] = result.slope[1] = result.slope[2] = WHOLE_LINE;
    return result;
}

int hidden_feature_axis(const struct function *formula, const struct box *box,
                        struct interval sampled, double slack)
{
    const struct function_on_chart own = {formula, box->map};
    struct box chart = *box;
    chart.map = NULL;
    const struct region region = region_of_box(&chart);
    const struct enclosure whole = enclose(&own, &region);
    const double margin = real_max(interval_width(sampled), slack);
    const struct interval allowed = {sampled.low - margin, sampled.high + margin};
    double point[3];
    const bool hides = (whole.sharp && interval_width(whole.value) > slack) ||
                       ((whole.value.low < allowed.low || whole.value.high > allowed.high) &&
                        range_search((struct enclosable){enclose, &own}, &region, allowed, BRANCHES,
                                     point) == SEARCH_FOUND);
    return hides ? enclosure_steepest_axis(&whole, &region) : -1;
}
