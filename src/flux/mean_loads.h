/* Bounds the mean loads of cells that have too little mass to hold them.
 *
 * Such a load is carried from cell to cell, along a breadth-first tree, to a wall or to a cell that
 * can hold it. After equilibration it is tiny, so the constants need not be sharp. */
#ifndef PUMICE_FLUX_MEAN_LOADS_H
#define PUMICE_FLUX_MEAN_LOADS_H

#include "flux/loads.h"

bool holds_its_mean(int dimension, const struct cube_form *form);

/* Adds to `costs`, [cell][field], so that those loads do no more work on any u than the sum over
 * the cells of cost * sqrt(the cell's form of u). A cell whose load has nowhere to go is set
 * `adrift`. */
pum_status mean_loads_carry(const struct skeleton *skeleton, const struct cube_form *forms,
                            const struct loads *loads, int count, double *costs, bool *adrift,
                            pum_error *error);

#endif
