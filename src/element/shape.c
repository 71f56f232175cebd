#include "element/shape.h"

#include <math.h>

void legendre_values(int count, double t, double *values)
{
    const double x = 2 * t - 1;
    double previous = 0, current = 1;
    for (int k = 0; k < count; k++) {
        values[k] = current;
        const double ratio = k / (k + 1.0); /* divided apart, to keep it off the critical path */
        const double next = x * current + ratio * (x * current - previous);
        previous = current;
        current = next;
    }
}

void shape_values(int degree, double t, double shape[3][MAX_SHAPES])
{
    double value[MAX_SHAPES] = {0}, slope[MAX_SHAPES] = {0, 2};
    legendre_values(degree + 1, t, value);
    shape[0][0] = 1 - t;
    shape[0][1] = t;
    shape[1][0] = -1;
    shape[1][1] = 1;
    shape[2][0] = shape[2][1] = 0;
    for (int k = 2; k <= degree; k++) {
        const double root = sqrt(2 * k - 1);
        slope[k] = slope[k - 2] + 2 * (2 * k - 1) * value[k - 1];
        /* This form of (P_k - P_{k-2}) / 2 root keeps its relative accuracy near the ends. */
        shape[0][k] = root * t * (t - 1) * slope[k - 1] / (k * (k - 1));
        shape[1][k] = root * value[k - 1];
        shape[2][k] = root * slope[k - 1];
    }
}

double shape_legendre_coefficient(int k, int j)
{
    if (k < 2)
        return j > 1 ? 0 : (j == 1 && k == 0 ? -0.5 : 0.5);
    return ((j == k) - (j == k - 2)) / (2 * sqrt(2 * k - 1));
}
