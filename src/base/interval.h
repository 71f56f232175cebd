/* Interval arithmetic with outward rounding (Moore 1966).
 *
 * Each result holds the exact one for all operands in the intervals. An end may be infinite, and
 * where nothing is known, both are. Operands outside a function's domain are ignored. The C
 * library's functions are trusted to a few units in the last place, and underflow is ignored. */
#ifndef PUMICE_BASE_INTERVAL_H
#define PUMICE_BASE_INTERVAL_H

#include "base/numbers.h"

#include <stdbool.h>

struct interval {
    double low, high;
};

#define WHOLE_LINE ((struct interval){-INFINITY, INFINITY})
#define EMPTY_INTERVAL ((struct interval){INFINITY, -INFINITY}) /* from which to start a hull */

static inline struct interval interval_of(double x)
{
    return (struct interval){x, x};
}

static inline double interval_width(struct interval a)
{
    return a.high - a.low;
}

static inline double interval_middle(struct interval a)
{
    return a.low / 2 + a.high / 2;
}

/* The largest absolute value in it. */
static inline double interval_magnitude(struct interval a)
{
    return real_max(-a.low, a.high);
}

static inline bool interval_is_zero(struct interval a)
{
    return a.low == 0 && a.high == 0;
}

static inline bool interval_has_zero(struct interval a)
{
    return a.low <= 0 && a.high >= 0;
}

static inline struct interval interval_hull(struct interval a, struct interval b)
{
    return (struct interval){real_min(a.low, b.low), real_max(a.high, b.high)};
}

static inline struct interval interval_negate(struct interval a)
{
    return (struct interval){-a.high, -a.low};
}

/* The hull of those that are finite. */
struct interval interval_of_samples(int count, const double *values);

/* From the computed values of a monotone function at the two ends of an interval. */
struct interval interval_between(double a, double b);

struct interval interval_add(struct interval a, struct interval b);
struct interval interval_subtract(struct interval a, struct interval b);

/* Zero times an unbounded interval is zero. */
struct interval interval_multiply(struct interval a, struct interval b);
struct interval interval_scale(struct interval a, double factor);

struct interval interval_abs(struct interval a);
struct interval interval_power(struct interval a, double exponent);
struct interval interval_sin(struct interval a);
struct interval interval_cos(struct interval a);
struct interval interval_tan(struct interval a);
struct interval interval_atan2(struct interval y, struct interval x);

#endif
