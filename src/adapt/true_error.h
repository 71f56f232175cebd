/* The distance from the first field to the exact solution. */
#ifndef PUMICE_ADAPT_TRUE_ERROR_H
#define PUMICE_ADAPT_TRUE_ERROR_H

#include "assemble/integrator.h"
#include "space/field.h"

struct true_error {
    double size; /* the L2 norm of the exact solution */
    double l2;
    double energy; /* (int a |grad e|^2 + c e^2)^(1/2); without c for an eigenproblem */
};

/* An exact eigenfunction is first normalised, and given the field's sign. `bodies` is NULL, or has
 * for each cell NONE or a number below that of the cells; on the cells of one number, the error is
 * taken without its mean. */
pum_status true_error_measure(struct true_error *result, struct integrator *integrator,
                              const struct fields *fields, const int *bodies, pum_error *error);

/* The integral of a |grad u|^2 + c u^2 for the first field: its squared distance from zero. */
pum_status field_energy(struct integrator *integrator, const struct fields *fields, double *energy,
                        pum_error *error);

#endif
