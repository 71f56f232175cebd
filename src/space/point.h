/* A field at one point of a cell. */
#ifndef PUMICE_SPACE_POINT_H
#define PUMICE_SPACE_POINT_H

#include "space/field.h"

/* The value and, if the jet has it, the gradient, at these fractions of the cell's box. Only the
 * cell's box and parts are read. */
pum_status point_evaluate(const struct cell *cell, const struct component *components,
                          int dimension, const double *coefficients, const double t[3],
                          enum jet jet, double out[JET_GRADIENT], pum_error *error);

/* The values of all the fields, at these fractions of one of their cells. */
pum_status point_values(const struct fields *fields, int index, const double t[3], double *values,
                        pum_error *error);

#endif
