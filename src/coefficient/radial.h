/* A smooth function of the distance r, as a table of polynomials. */
#ifndef PUMICE_COEFFICIENT_RADIAL_H
#define PUMICE_COEFFICIENT_RADIAL_H

#include "formula/formula.h"

#include "base/numbers.h"

/* Each doubling of 1 + r / length has 2^RADIAL_BITS pieces, so the bits of that number name its
 * piece. More pieces or terms are more exact, and leave the cache. By judgement. */
enum { RADIAL_BITS = 4, RADIAL_PIECES = 14 << RADIAL_BITS, RADIAL_TERMS = 8 };

struct radial {
    double inverse_length;
    double tail; /* beyond the table, the function is tail / r */
    double terms[RADIAL_PIECES][RADIAL_TERMS];
};

/* `length` is the shortest over which the function varies. */
void radial_fit(struct radial *radial, double length, double tail,
                double (*value)(const void *context, double r), const void *context);

/* As formula_evaluate(), in three dimensions. */
void radial_evaluate(const struct radial *radial, const double center[3], int n,
                     const double *points, enum jet jet, double *out);

static inline double radial_value(const struct radial *radial, double r)
{
    double value;
    radial_evaluate(radial, ORIGIN, 1, (const double[3]){r}, JET_VALUE, &value);
    return value;
}

#endif
