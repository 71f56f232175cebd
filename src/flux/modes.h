/* The 1D functions in which a cell's least flux is known in closed form.
 *
 * Let a load of degree Q act on the unit cube, in its volume and on its faces. Among the
 * Raviart-Thomas (1977) fluxes of that degree which carry it, the least for the form
 * sum_d k_d |du/dx_d|^2 + m |u|^2 has the energy
 *
 *   sum over the products of modes of (the load on that product)^2 * weight.
 *
 * Modes 0 to Q are orthonormal polynomials whose integrals from 0 are orthogonal too, much like
 * cosines; a product of them has the weight 1 / (sum_d k_d stiffness_d + m). The last two modes
 * stand for the even and the odd flux through the two ends. A product that has one of these, along
 * axis d, has the weight 1 / k_d. This is the fast diagonalisation of Lynch, Rice and Thomas
 * (1964), for the mixed problem. */
#ifndef PUMICE_FLUX_MODES_H
#define PUMICE_FLUX_MODES_H

#include "base/error.h"
#include "base/numbers.h"
#include "element/reference.h"
#include "mesh/tree.h"

/* A cell's flux has this many degrees more than its polynomials. Fewer leave more of the residual
 * to a cruder bound, and more cost time. By judgement. */
enum { FLUX_DEGREES = 3 };
enum { MOST_FLUX_DEGREE = MAX_DEGREE + FLUX_DEGREES, MOST_FLUX_MODES = MOST_FLUX_DEGREE + 3 };

/* Each table is [row][mode]. */
struct flux_modes {
    int degree, count; /* the second is 0 until they are computed */
    double stiffness[MOST_FLUX_MODES];
    double of_moment[MOST_FLUX_MODES][MOST_FLUX_MODES]; /* the load with a unit moment of P_row */
    double of_end[2][MOST_FLUX_MODES];                  /* a unit load at that end */
    /* The orthonormal Legendre polynomials of a neighbour, of whose side this one is the LOW or
     * HIGH half, or all (SPANS); and which may run backwards. */
    double of_neighbour[3][2][MOST_FLUX_MODES][MOST_FLUX_MODES];
};

pum_status flux_modes_compute(struct flux_modes *modes, const struct reference *reference,
                              int degree, pum_error *error);

/* A lower bound of a form on one cell, in the coordinates of the unit cube. */
struct cube_form {
    double stiffness[3], mass;
};

static inline double cube_form_softest(const struct cube_form *form, int dimension)
{
    double least = INFINITY;
    for (int d = 0; d < dimension; d++)
        least = real_min(least, form->stiffness[d]);
    return least;
}

/* The weight of each product. That of the constant, which may be infinite, is left 0. */
void flux_modes_weigh(const struct flux_modes *modes, int dimension, const struct cube_form *form,
                      double *weights);

/* By Legendre's equation, what u lacks of a polynomial of that degree on [0, 1] has a squared norm
 * of at most |u'|^2 over this. */
static inline double legendre_stiffness(int degree)
{
    return 4.0 * (degree + 1) * (degree + 2);
}

#endif
