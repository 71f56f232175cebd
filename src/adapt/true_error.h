/* The distance from the first field to the exact solution. */
#ifndef PUMICE_ADAPT_TRUE_ERROR_H
#define PUMICE_ADAPT_TRUE_ERROR_H

#include "assemble/integrator.h"
#include "space/field.h"

struct true_error {
    double size;   /* the L2 norm of the exact solution */
    double l2;     /* both with the weight, if there is one */
    double energy; /* (int A grad e . grad e + c e^2)^(1/2); without c for an eigenproblem, and with
                      |c| for a general operator */
};

/* An exact eigenfunction is first normalised, and given the field's sign. `bodies` is NULL, or has
 * for each cell NONE or a number below that of the cells; on the cells of one number, the error is
 * taken without its mean. */
pum_status true_error_measure(struct true_error *result, struct integrator *integrator,
                              const struct fields *fields, const int *bodies, pum_error *error);

/* The first field's squared distance from zero, in that energy. */
pum_status field_energy(struct integrator *integrator, const struct fields *fields, double *energy,
                        pum_error *error);

#endif
