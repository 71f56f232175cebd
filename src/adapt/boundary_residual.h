/* What the fields miss of the conditions on a cell's boundary face. The data are integrated by the
 * adaptive face rule, so their oscillation counts however narrow it is. */
#ifndef PUMICE_ADAPT_BOUNDARY_RESIDUAL_H
#define PUMICE_ADAPT_BOUNDARY_RESIDUAL_H

#include "assemble/face.h"
#include "space/field.h"

/* Of one field. The errors are squared energies. */
struct boundary_residual {
    double squared; /* the integral of J^2, for J = a du/dn + alpha u - g on a natural face */
    double robin;   /* that of alpha u^2 */
    double smooth;  /* the error that falls with the degree */
    double rough;   /* the error that only a split can cure */
};

/* Chooses the face's rule, for the two functions below. */
pum_status boundary_residual_begin(const struct boundary_face *face, struct workspace *workspace,
                                   pum_error *error);

/* Adds the integrals of J against the first `moments` Legendre polynomials along each axis, over
 * the cell's volume, to `functional`. The rest of J is rough. */
pum_status natural_residual(const struct boundary_face *face, const double *coefficients,
                            int moments, double *functional, struct workspace *workspace,
                            struct boundary_residual *residual, pum_error *error);

/* The energy of a lifting of g - u, which has at least that wavenumber; and on a mixed face, the
 * cost of holding u where it should be free. */
pum_status dirichlet_residual(const struct boundary_face *face, const double *coefficients,
                              double wavenumber, struct workspace *workspace,
                              struct boundary_residual *residual, pum_error *error);

#endif
