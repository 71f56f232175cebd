/* The Bessel functions J, Y, I and K of real order, by GSL. It is never given an argument for which
 * it would call the host's error handler. The formulas are those of Olver, Lozier, Boisvert and
 * Clark (2010), chapter 10. */
#ifndef PUMICE_FORMULA_BESSEL_H
#define PUMICE_FORMULA_BESSEL_H

#include "formula/code.h"

/* GSL changes to rougher methods at 50, and derivatives need two orders more. */
enum { MAX_BESSEL_ORDER = 45 };

static inline bool is_bessel(enum operation operation)
{
    return operation >= OP_BESSEL_J && operation <= OP_BESSEL_K;
}

/* The derivative is `lower` times the function of one order less, plus `higher` times that of one
 * more. */
struct bessel_slope {
    double lower, higher;
};

static inline struct bessel_slope bessel_slope_of(enum operation kind)
{
    return (struct bessel_slope){kind == OP_BESSEL_K ? -0.5 : 0.5,
                                 kind == OP_BESSEL_I ? 0.5 : -0.5};
}

/* The function of the order -nu is `same` times that of the order nu, plus `other` times one of the
 * kind `partner`. */
struct bessel_reflection {
    double same, other;
    enum operation partner;
};
struct bessel_reflection bessel_reflect(enum operation kind, double nu);

/* NaN where it has no real value. */
double bessel_value(enum operation kind, double order, double x);

struct interval bessel_range(enum operation kind, double order, struct interval x);

#endif
