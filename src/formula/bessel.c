#include "formula/bessel.h"

#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_gamma.h>

/* Below the first, the leading terms of the series are exact to rounding. Above the second, J and Y
 * have lost their phase to it. I and K leave the range of a double beyond the third. */
static const double SMALL = 1e-9, LARGE = 1e15, OVERFLOWS = 700;

/* A function that lies below exp(-EXTREME) is taken from its leading term, and one above its
 * inverse likewise: GSL's own steps would soon leave the range of a double. */
static const double EXTREME = 500;

/* What GSL's values are trusted to, as a share of the function's size nearby. Its own tests allow
 * about a tenth of that. By judgement. */
static const double TRUSTED = 1e-11;

struct bessel_reflection bessel_reflect(enum operation kind, double nu)
{
    const double turns = fmod(nu, 2), sine = turns == floor(turns) ? 0 : sin(PI * turns),
                 cosine = fabs(turns - 1) == 0.5 ? 0 : cos(PI * turns);
    switch (kind) {
    case OP_BESSEL_J:
        return (struct bessel_reflection){cosine, -sine, OP_BESSEL_Y};
    case OP_BESSEL_Y:
        return (struct bessel_reflection){cosine, sine, OP_BESSEL_J};
    default:
        return (struct bessel_reflection){1, (kind == OP_BESSEL_I) * 2 / PI * sine, OP_BESSEL_K};
    }
}

static bool is_regular(enum operation kind)
{
    return kind == OP_BESSEL_J || kind == OP_BESSEL_I;
}

/* The logarithm of (x / 2)^nu / Gamma(nu + 1), which J and I approach at 0, and J never exceeds. */
static double log_of_leading_term(double nu, double x)
{
    return nu > 0 ? nu * log(x / 2) - gsl_sf_lngamma(nu + 1) : 0;
}

static double by_gsl(enum operation kind, double nu, double x)
{
    const bool whole = nu == floor(nu);
    switch (kind) {
    case OP_BESSEL_J:
        return x > LARGE ? 0 : (whole ? gsl_sf_bessel_Jn((int)nu, x) : gsl_sf_bessel_Jnu(nu, x));
    case OP_BESSEL_Y:
        return x > LARGE ? 0 : (whole ? gsl_sf_bessel_Yn((int)nu, x) : gsl_sf_bessel_Ynu(nu, x));
    case OP_BESSEL_I:
        if (x > OVERFLOWS)
            return INFINITY;
        /* For a large x, GSL divides by a real order. */
        return exp(x) * (nu * exp(-2 * x) + nu * nu < square(SMALL)
                             ? gsl_sf_bessel_I0_scaled(x)
                             : gsl_sf_bessel_Inu_scaled(nu, x));
    default:
        return x > OVERFLOWS ? 0 : exp(-x) * gsl_sf_bessel_Knu_scaled(nu, x);
    }
}

/* For nu >= 0 and x >= 0. */
static double plain_value(enum operation kind, double nu, double x)
{
    const double leading = log_of_leading_term(nu, x);
    if (is_regular(kind))
        return x < SMALL || leading < -EXTREME ? exp(leading) : by_gsl(kind, nu, x);
    const double factor = kind == OP_BESSEL_Y ? -1 / PI : 0.5;
    if (x < MIN_LENGTH && nu < 1) /* it grows so slowly that all but 0 would be finite */
        return x > 0 ? by_gsl(kind, nu, MIN_LENGTH) * pow(MIN_LENGTH / x, nu) : factor * INFINITY;
    return leading < -EXTREME || (x < SMALL && nu >= 1) ? factor * exp(-leading) / nu
                                                        : by_gsl(kind, nu, x);
}

double bessel_value(enum operation kind, double order, double x)
{
    const double nu = fabs(order);
    const bool mirrored = x < 0 && is_regular(kind) && nu == floor(nu);
    if (!(nu <= MAX_BESSEL_ORDER + 3) || !(x >= 0 || mirrored))
        return NAN;
    const double sign = mirrored && fmod(nu, 2) == 1 ? -1 : 1;
    if (order >= 0)
        return sign * plain_value(kind, nu, fabs(x));
    const struct bessel_reflection r = bessel_reflect(kind, nu);
    return (r.same != 0 ? sign * r.same * plain_value(kind, nu, fabs(x)) : 0) +
           (r.other != 0 ? r.other * plain_value(r.partner, nu, x) : 0);
}

/* A bound of the size of J or Y, for x >= 0. By Nicholson's integral, J^2 + Y^2 falls with x. */
static double envelope(enum operation kind, double order, struct interval x)
{
    const double nu = fabs(order), low = real_min(x.low, LARGE),
                 modulus =
                     hypot(plain_value(OP_BESSEL_J, nu, low), plain_value(OP_BESSEL_Y, nu, low));
    const bool bounded = kind == OP_BESSEL_J && (order >= 0 || nu == floor(nu));
    return (1 + TRUSTED) *
           (bounded ? fmin(modulus, fmin(1, exp(log_of_leading_term(nu, x.high)))) : modulus);
}

static struct interval oscillating_range(enum operation kind, double order, struct interval x)
{
    const double size = envelope(kind, order, x),
                 slope = (envelope(kind, order - 1, x) + envelope(kind, order + 1, x)) / 2;
    const double middle = bessel_value(kind, order, interval_middle(x)),
                 reach =
                     slope * (interval_width(x) / 2 + ROUNDING_OF_FEW * x.high) + TRUSTED * size;
    return (struct interval){fmax(middle - reach, -size), fmin(middle + reach, size)};
}

/* I rises and K falls, for nu >= 0. Beyond OVERFLOWS, only their values there are known. */
static struct interval monotone_range(enum operation kind, double nu, struct interval x)
{
    const double first = plain_value(kind, nu, real_min(x.low, OVERFLOWS)),
                 last = plain_value(kind, nu, x.high);
    return (struct interval){(1 - TRUSTED) * real_min(first, last),
                             (1 + TRUSTED) * real_max(first, last)};
}

static struct interval range_from_zero_on(enum operation kind, double order, struct interval x)
{
    if (kind == OP_BESSEL_J || kind == OP_BESSEL_Y)
        return oscillating_range(kind, order, x);
    const double nu = fabs(order), other = order < 0 ? bessel_reflect(kind, nu).other : 0;
    const struct interval own = monotone_range(kind, nu, x);
    return other == 0
               ? own
               : interval_add(own, interval_scale(monotone_range(OP_BESSEL_K, nu, x), other));
}

struct interval bessel_range(enum operation kind, double order, struct interval x)
{
    struct interval range = EMPTY_INTERVAL;
    if (!(fabs(order) <= MAX_BESSEL_ORDER + 1))
        return WHOLE_LINE;
    if (x.high >= 0)
        range = range_from_zero_on(kind, order, (struct interval){real_max(x.low, 0), x.high});
    if (x.low < 0 && is_regular(kind) && order == floor(order)) {
        const struct interval mirror =
            range_from_zero_on(kind, order, (struct interval){real_max(-x.high, 0), -x.low});
        range = interval_hull(range, fmod(order, 2) == 0 ? mirror : interval_negate(mirror));
    }
    return range.low <= range.high ? range : WHOLE_LINE;
}
