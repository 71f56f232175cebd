#include "formula/quadric.h"

#include "base/numbers.h"

enum { ONE = 3, OTHER = 3 }; /* the index of t = 1, and the degree of what is no quadric */

static struct quadric sum(const struct quadric *a, double factor, const struct quadric *b)
{
    struct quadric result = {.degree = int_max(a->degree, b->degree)};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            result.term[i][j] = a->term[i][j] + factor * b->term[i][j];
    return result;
}

static double linear_coefficient(const struct quadric *a, int i)
{
    return i == ONE ? a->term[ONE][ONE] : 2 * a->term[i][ONE];
}

static struct quadric product(const struct quadric *a, const struct quadric *b)
{
    struct quadric result = {.degree = int_min(OTHER, a->degree + b->degree)};
    if (a->degree == 0 || b->degree == 0)
        return a->degree == 0 ? sum(&result, a->term[ONE][ONE], b)
                              : sum(&result, b->term[ONE][ONE], a);
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            result.term[i][j] = (linear_coefficient(a, i) * linear_coefficient(b, j) +
                                 linear_coefficient(a, j) * linear_coefficient(b, i)) /
                                2;
    return result;
}

struct quadric quadric_after(struct instruction step, const struct quadric *operands, int dimension)
{
    struct quadric own = {.degree = 0};
    switch (step.operation) {
    case OP_X:
    case OP_Y:
    case OP_Z:
        own.degree = 1;
        own.term[step.operation - OP_X][ONE] = own.term[ONE][step.operation - OP_X] = 0.5;
        return own;
    case OP_R_SQUARED:
        own.degree = 2;
        for (int d = 0; d < dimension; d++)
            own.term[d][d] = 1;
        return own;
    case OP_NUMBER:
    case OP_SHIFT:
        own.term[ONE][ONE] = step.number;
        return step.operation == OP_NUMBER ? own : sum(operands, 1, &own);
    case OP_SCALE:
        return sum(&own, step.number, operands);
    case OP_ADD:
    case OP_SUBTRACT:
        return sum(operands, step.operation == OP_ADD ? 1 : -1, operands + 1);
    case OP_MULTIPLY:
        return product(operands, operands + 1);
    default:
        if (step.operation == OP_RAISE && step.number == 2)
            return product(operands, operands);
        return (struct quadric){.degree = OTHER};
    }
}

/* Gauss-Jordan elimination down the diagonal. A direction in which it is flat keeps 0. */
static int find_stationary(const struct quadric *quadric, int dimension, double point[3])
{
    struct quadric q = *quadric;
    bool pivot[3] = {false};
    int rising = 0;
    for (int k = 0; k < dimension; k++) {
        pivot[k] = fabs(q.term[k][k]) > SAME * fabs(quadric->term[k][k]);
        rising += pivot[k] && q.term[k][k] > 0;
        for (int i = 0; pivot[k] && i < dimension; i++) {
            const double factor = i == k ? 0 : q.term[i][k] / q.term[k][k];
            for (int j = 0; j < 4; j++)
                q.term[i][j] -= factor * q.term[k][j];
        }
    }
    for (int k = 0; k < dimension; k++)
        point[k] = pivot[k] ? -q.term[k][ONE] / q.term[k][k] : 0;
    return rising;
}

bool quadric_center(const struct quadric *quadric, int dimension, double point[3])
{
    const double(*term)[4] = quadric->term;
    const double slope = square(term[0][ONE]) + square(term[1][ONE]) + square(term[2][ONE]);
    double least = term[ONE][ONE];
    point[0] = point[1] = point[2] = 0;
    const int rising = quadric->degree == 2 ? find_stationary(quadric, dimension, point) : 0;
    for (int d = 0; d < dimension; d++) {
        if (quadric->degree == 1)
            point[d] = -term[ONE][ONE] * term[d][ONE] / (2 * slope);
        least += term[d][ONE] * point[d];
        if (term[d][0] == 0 && term[d][1] == 0 && term[d][2] == 0 && term[d][ONE] == 0)
            point[d] = NAN;
    }
    return rising == dimension && fabs(least) <= ROUNDING_OF_TENS * fabs(term[ONE][ONE]);
}
