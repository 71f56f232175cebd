#include "verify/richardson.h"

#include "base/numbers.h"

/* Roache's factor of safety for three meshes; and the orders between which one is sought. */
static const double SAFETY = 1.25, LEAST_ORDER = 0.01, MOST_ORDER = 100;
enum { BISECTIONS = 60 };

/* For values that err as h^p: the first change over the second. It rises with p. */
static double ratio_of_changes(const double h[3], double order)
{
    return expm1(order * log(h[0] / h[1])) / -expm1(order * log(h[2] / h[1]));
}

struct extrapolation richardson_extrapolate(const double h[3], const double values[3], double floor)
{
    const double last = values[2] - values[1], ratio = (values[1] - values[0]) / last;
    if (fabs(last) <= floor)
        return (struct extrapolation){VALUES_AGREE, NAN, values[2], NAN};
    if (!(ratio > ratio_of_changes(h, LEAST_ORDER) && isfinite(ratio)))
        return (struct extrapolation){ratio < 0 ? VALUES_OSCILLATE : VALUES_DIVERGE, NAN, NAN, NAN};
    double low = LEAST_ORDER, high = MOST_ORDER;
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle = (low + high) / 2;
        *(ratio_of_changes(h, middle) < ratio ? &low : &high) = middle;
    }
    const double rest = last / expm1(low * log(h[1] / h[2]));
    return (struct extrapolation){VALUES_CONVERGE, low, values[2] + rest,
                                  SAFETY * fabs(rest / values[2])};
}
