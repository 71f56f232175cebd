#include "coefficient/radial.h"

#include "base/numbers.h"
#include "base/vectorised.h"

/* The powers of t in the polynomial through those values, by Newton's divided differences. */
static void interpolate(const double *t, double *values, double *terms)
{
    for (int order = 1; order < RADIAL_TERMS; order++)
        for (int i = RADIAL_TERMS - 1; i >= order; i--)
            values[i] = (values[i] - values[i - 1]) / (t[i] - t[i - order]);
    for (int k = 0; k < RADIAL_TERMS; k++)
        terms[k] = 0;
    for (int i = RADIAL_TERMS - 1; i >= 0; i--)
        for (int k = RADIAL_TERMS - 1; k >= 0; k--)
            terms[k] = (k > 0 ? terms[k - 1] : values[i]) - t[i] * terms[k];
}

void radial_fit(struct radial *radial, double length, double tail,
                double (*value)(const void *context, double r), const void *context)
{
    enum { PER_OCTAVE = 1 << RADIAL_BITS };
    double t[RADIAL_TERMS], values[RADIAL_TERMS];
    for (int i = 0; i < RADIAL_TERMS; i++)
        t[i] = cos(PI * (i + 0.5) / RADIAL_TERMS);
    radial->inverse_length = 1 / length;
    radial->tail = tail;
    for (int piece = 0; piece < RADIAL_PIECES; piece++) {
        const int octave = piece / PER_OCTAVE;
        for (int i = 0; i < RADIAL_TERMS; i++)
            values[i] = value(
                context,
                length *
                    (ldexp(1 + (piece % PER_OCTAVE + (t[i] + 1) / 2) / PER_OCTAVE, octave) - 1));
        interpolate(t, values, radial->terms[piece]);
    }
}

union number {
    double real;
    uint64_t bits;
};

/* The value, and with `slopes` the first two derivatives. */
static ALWAYS_INLINE void look_up(const struct radial *radial, double r, bool slopes, double g[3])
{
    const uint64_t one = (uint64_t)1023 << 52, fraction = ((uint64_t)1 << 52) - 1;
    const union number s = {1 + r * radial->inverse_length};
    const uint64_t piece = (s.bits - one) >> (52 - RADIAL_BITS);
    if (piece >= RADIAL_PIECES) {
        g[0] = radial->tail / r;
        g[1] = -g[0] / r;
        g[2] = -2 * g[1] / r;
        return;
    }
    const double *c = radial->terms[piece];
    const double t = 2 * (union number){.bits = one | (s.bits << RADIAL_BITS & fraction)}.real - 3,
                 u = t * t;
    g[0] = (c[0] + c[1] * t + u * (c[2] + c[3] * t)) +
           u * u * (c[4] + c[5] * t + u * (c[6] + c[7] * t));
    if (!slopes)
        return;
    const double rate = (2 << RADIAL_BITS) * radial->inverse_length *
                        (union number){.bits = 2 * one - (s.bits & ~fraction)}.real;
    g[1] = rate * (c[1] + 2 * c[2] * t + u * (3 * c[3] + 4 * c[4] * t) +
                   u * u * (5 * c[5] + 6 * c[6] * t + 7 * c[7] * u));
    g[2] = rate * rate *
           (2 * c[2] + 6 * c[3] * t + u * (12 * c[4] + 20 * c[5] * t) +
            u * u * (30 * c[6] + 42 * c[7] * t));
}

VECTORISED static void evaluate(const struct radial *radial, const double center[3], int n,
                                const double *restrict x, enum jet jet, double *restrict out)
{
    const double x0 = center[0], y0 = center[1], z0 = center[2];
    double g[3];
    for (int i = 0; i < n; i++)
        out[i] = sqrt(square(x[i] - x0) + square(x[n + i] - y0) + square(x[2 * n + i] - z0));
    for (int i = 0; jet == JET_VALUE && i < n; i++) {
        look_up(radial, out[i], false, g);
        out[i] = g[0];
    }
    for (int i = 0; jet > JET_VALUE && i < n; i++) {
        look_up(radial, out[i], true, g);
        const double ratio = g[1] / out[i];
        out[i] = g[0];
        for (int d = 0; d < 3; d++)
            out[(ROW_GRADIENT + d) * n + i] = ratio * (x[d * n + i] - center[d]);
        if (jet == JET_LAPLACIAN)
            out[ROW_LAPLACIAN * n + i] = g[2] + 2 * ratio;
    }
}

void radial_evaluate(const struct radial *radial, const double center[3], int n,
                     const double *points, enum jet jet, double *out)
{
    evaluate(radial, center, n, points, jet, out);
}
