/* The tables of the reference interval, computed once and then only read. */
#ifndef PUMICE_ELEMENT_REFERENCE_H
#define PUMICE_ELEMENT_REFERENCE_H

#include "base/error.h"
#include "element/gauss.h"
#include "element/shape.h"

/* The polynomials at the points of a Gauss rule on part of the interval. */
struct axis_tables {
    double shape[3][MAX_SHAPES * MAX_POINTS];  /* [order][function][point] */
    double legendre[MAX_POINTS * MAX_MOMENTS]; /* [point][k], times the point's weight */
};

struct reference {
    struct gauss gauss[MAX_POINTS + 1];
    struct axis_tables whole[MAX_POINTS + 1];
    struct axis_tables half[2][MAX_SHAPES + 1]; /* the two sides of a hanging face */
    struct axis_tables end[2];

    /* On half h, phi_m is the sum over i of restriction[h][m * MAX_SHAPES + i] times the half's own
     * phi_i. */
    double restriction[2][MAX_SHAPES * MAX_SHAPES];

    /* [k * MAX_SHAPES + j] is the coefficient of P_j in phi_k, and [j * MAX_SHAPES + k] of the
     * transpose. */
    double to_legendre[MAX_SHAPES * MAX_SHAPES], from_moments[MAX_SHAPES * MAX_SHAPES];

    /* product[a][b][k][i][j] is the coefficient of P_k in the product of the a-th derivative of
     * phi_i and the b-th of phi_j. Times 1, the k = 0 plane is the 1D mass or stiffness matrix. */
    double product[2][2][MAX_MOMENTS][MAX_SHAPES][MAX_SHAPES];
};

/* The caller frees it. */
pum_status reference_create(struct reference **reference, pum_error *error);

/* The cached tables of n points on [origin, origin + extent], or NULL. */
const struct axis_tables *reference_find_axis(const struct reference *reference, int n,
                                              double origin, double extent);

/* Shape functions up to `degree`, if that is not 0, and `moments` Legendre polynomials. */
void axis_tables_fill(struct axis_tables *tables, const struct gauss *rule, double origin,
                      double extent, int degree, int moments);

#endif
