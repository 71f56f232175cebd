#include "base/interval.h"

#include <float.h>

/* The relative error allowed for one operation, or for one function of the C library. */
static const double ARITHMETIC_ERROR = DBL_EPSILON, LIBRARY_ERROR = 4 * DBL_EPSILON;

/* An end that has overflowed towards the inside is still known to be very large. */
static struct interval round_outward(double low, double high, double error)
{
    if (isnan(low) || isnan(high))
        return WHOLE_LINE;
    low = real_min(low, DBL_MAX);
    high = real_max(high, -DBL_MAX);
    return (struct interval){low - error * fabs(low), high + error * fabs(high)};
}

struct interval interval_of_samples(int count, const double *values)
{
    struct interval hull = EMPTY_INTERVAL;
    for (int i = 0; i < count; i++)
        hull = isfinite(values[i]) ? interval_hull(hull, interval_of(values[i])) : hull;
    return hull;
}

struct interval interval_between(double a, double b)
{
    return a < b ? round_outward(a, b, LIBRARY_ERROR) : round_outward(b, a, LIBRARY_ERROR);
}

struct interval interval_add(struct interval a, struct interval b)
{
    return round_outward(a.low + b.low, a.high + b.high, ARITHMETIC_ERROR);
}

struct interval interval_subtract(struct interval a, struct interval b)
{
    return interval_add(a, interval_negate(b));
}

static double product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

struct interval interval_multiply(struct interval a, struct interval b)
{
    const double p = product(a.low, b.low), q = product(a.low, b.high), r = product(a.high, b.low),
                 s = product(a.high, b.high);
    return round_outward(real_min(real_min(p, q), real_min(r, s)),
                         real_max(real_max(p, q), real_max(r, s)), ARITHMETIC_ERROR);
}

struct interval interval_scale(struct interval a, double factor)
{
    return interval_multiply(a, interval_of(factor));
}

struct interval interval_abs(struct interval a)
{
    return (struct interval){real_max(real_max(a.low, -a.high), 0), interval_magnitude(a)};
}

static double raised(double x, double exponent)
{
    if (exponent == 1 || exponent == 2)
        return exponent == 1 ? x : x * x;
    if (exponent == -1 || exponent == 0.5)
        return exponent == -1 ? 1 / x : sqrt(x);
    return pow(x, exponent);
}

struct interval interval_power(struct interval a, double exponent)
{
    const bool whole = exponent == floor(exponent), odd = whole && fmod(exponent, 2) != 0;
    if (odd && a.low < 0 && a.high <= 0)
        return interval_negate(interval_power(interval_negate(a), exponent));
    if ((odd && exponent < 0 && a.low < 0) || (!whole && a.high < 0))
        return WHOLE_LINE;
    if (whole && !odd)
        a = interval_abs(a);
    const double low = a.low > 0 || (odd && a.low < 0) ? a.low : 0; /* never a negative zero */
    return interval_between(raised(low, exponent), raised(a.high == 0 ? 0 : a.high, exponent));
}

/* Whether phase + k * period may lie in it, for a whole number k. */
static bool meets_lattice(struct interval a, double phase, double period)
{
    const double slack = LIBRARY_ERROR * (interval_magnitude(a) + period);
    return !(floor((a.high + slack - phase) / period) < ceil((a.low - slack - phase) / period));
}

static struct interval wave(struct interval a, double (*function)(double), double crest)
{
    const struct interval ends = interval_between(function(a.low), function(a.high));
    return (struct interval){meets_lattice(a, crest + PI, 2 * PI) ? -1 : ends.low,
                             meets_lattice(a, crest, 2 * PI) ? 1 : ends.high};
}

struct interval interval_sin(struct interval a)
{
    return wave(a, sin, PI / 2);
}

struct interval interval_cos(struct interval a)
{
    return wave(a, cos, 0);
}

struct interval interval_tan(struct interval a)
{
    return meets_lattice(a, PI / 2, PI) ? WHOLE_LINE : interval_between(tan(a.low), tan(a.high));
}

/* Off its cut, the angle is extreme at corners. */
struct interval interval_atan2(struct interval y, struct interval x)
{
    if (x.low <= 0 && interval_has_zero(y))
        return interval_between(-PI, PI);
    return interval_hull(interval_between(atan2(y.low, x.low), atan2(y.high, x.high)),
                         interval_between(atan2(y.low, x.high), atan2(y.high, x.low)));
}
