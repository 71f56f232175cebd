/* The 1D functions against which a residual is tested: for a cell of degree p, the polynomials of
 * that degree, and the next few bubbles. Within each of the two groups they are orthonormal and
 * have orthogonal slopes, so that products of them diagonalise the energy. */
#ifndef PUMICE_ADAPT_TEST_MODES_H
#define PUMICE_ADAPT_TEST_MODES_H

#include "assemble/integrator.h"

/* The first bubbles are also listed alone, to see what one or two more degrees would gain. Being of
 * opposite parity, they are orthogonal as they stand. */
enum { FORECAST_DEGREES = 2, MOST_MODES = MAX_SHAPES + FORECAST_DEGREES + TEST_DEGREES };

/* In order: degree + 1 low modes, FORECAST_DEGREES single bubbles, and TEST_DEGREES high modes. */
struct test_modes {
    int degree, count;
    int total; /* the highest total degree of a product of bubbles that the space has */
    const struct reference *reference;

    double legendre[MAX_MOMENTS * MOST_MODES]; /* [k][mode]: its coefficient of P_k */
    double stiffness[MOST_MODES];              /* the integral of its slope squared, on [0, 1] */
};

pum_status test_modes_compute(struct test_modes *modes, const struct basis *basis, int degree,
                              pum_error *error);

/* The energy of the operator -a lap + c on a box. */
struct box_energy {
    int dimension;
    double steepness[3]; /* a / h^2 */
    double reaction;
};

/* A squared error: now, and after 1 to FORECAST_DEGREES more degrees; and last, the part of it that
 * a smooth solution would not leave then. */
enum { ROUGH_PART = FORECAST_DEGREES + 1, FORECAST_SIZE };

/* Takes a functional from its values on the Legendre polynomials up to degree + TEST_DEGREES.
 * Gives the forecast of its squared dual norm over all that the space lacks. `work` holds
 * 2 * MAX_TENSOR_SIZE. */
void test_modes_measure(const struct test_modes *modes, struct box_energy energy,
                        const double *functional, double norms[FORECAST_SIZE], double *work);

#endif
