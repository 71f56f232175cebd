/* The range of a function over a box, and a search by branch and bound (Moore 1966) for values
 * outside a given range. A formula's range is certain. A callback can only be sampled. */
#ifndef PUMICE_COEFFICIENT_RANGE_H
#define PUMICE_COEFFICIENT_RANGE_H

#include "coefficient/function.h"
#include "formula/enclose.h"

/* Keeps samples off the poles and jumps that lie on the edges of cells; more would miss what lies
 * near them. By judgement. */
static const double SAMPLE_INSET = 0.1;

/* The region of one point; the centre of one; and its half on that side along an axis. */
struct region region_of_point(const double point[3]);
void region_center(const struct region *region, double center[3]);
struct region region_half(struct region region, int axis, int side);

/* Moves its sides outwards (1) or inwards (-1) by their rounding. That keeps a pole on the very
 * edge in, or a jump there out. */
struct region region_nudged(struct region region, double outwards);

/* For a formula, the tighter of its plain enclosure and the mean-value form. */
struct enclosure function_enclose(const struct function *function, const struct region *region);

/* What three samples an axis suggest. The outer ones lie that share of a side within it. Samples
 * with no finite value are left out. */
struct enclosure function_enclose_by_samples(const struct function *function,
                                             const struct region *region, double inset);

/* How far rounding may have moved a formula's value at a point, whose coordinates were computed
 * from numbers of that size; 0 for a callback. */
double function_rounding(const struct function *function, const double point[3], double scale);

/* The axis along which a function may change most over the region; among those along which it may
 * jump, the longest. */
int enclosure_steepest_axis(const struct enclosure *enclosure, const struct region *region);

/* Anything that can be enclosed. */
struct enclosable {
    struct enclosure (*enclose)(const void *context, const struct region *region);
    const void *context;
};

enum search_result { SEARCH_NONE, SEARCH_UNDECIDED, SEARCH_FOUND };

/* Looks for a point of the region with a value outside `allowed`. It follows at most `branches`
 * lines of halving. Where the function has no value, or overflows, it is not searched. */
enum search_result range_search(struct enclosable function, const struct region *region,
                                struct interval allowed, int branches, double point[3]);

#endif
