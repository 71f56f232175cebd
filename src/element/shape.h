/* The 1D polynomials on [0, 1] from which everything is built.
 *
 * The shape functions are hierarchical (Szabó and Babuška 1991): phi_0 = 1 - t, phi_1 = t, and for
 * k >= 2 the bubble with phi_k' = sqrt(2k - 1) P_{k-1}, where P_k is the Legendre polynomial of 2t
 * - 1. A lower degree is a shorter list, and phi_k(1 - t) = (-1)^k phi_k(t) for the bubbles. */
#ifndef PUMICE_ELEMENT_SHAPE_H
#define PUMICE_ELEMENT_SHAPE_H

/* A higher degree would make every table larger, and gain digits only near rounding. By judgement.
 * A product of two shape functions has MAX_MOMENTS Legendre terms. */
enum { MAX_DEGREE = 10, MAX_SHAPES = MAX_DEGREE + 1, MAX_MOMENTS = 2 * MAX_DEGREE + 1 };

/* P_0 to P_{count-1} at t. */
void legendre_values(int count, double t, double *values);

/* shape[order][k]: the derivatives of order 0, 1 and 2 of phi_0 to phi_degree at t. */
void shape_values(int degree, double t, double shape[3][MAX_SHAPES]);

/* The coefficient of P_j in phi_k. */
double shape_legendre_coefficient(int k, int j);

/* What phi_index adds to the total degree of a product of bubbles. */
static inline int bubble_degree(int index)
{
    return index > 1 ? index : 0;
}

/* length^dimension */
static inline int tensor_size(int dimension, int length)
{
    return (dimension > 0 ? length : 1) * (dimension > 1 ? length : 1) *
           (dimension > 2 ? length : 1);
}

static inline int shape_count(int dimension, int degree)
{
    return tensor_size(dimension, degree + 1);
}

/* The length of a tensor along each axis: `length`, and 1 beyond the dimension. */
static inline void tensor_extents(int dimension, int length, int extents[3])
{
    for (int d = 0; d < 3; d++)
        extents[d] = d < dimension ? length : 1;
}

#endif
