/* Chooses the ports' fluxes so that the sum of the cells' energies is least: one positive definite
 * solve, on the faces alone. This is the equilibration of Ladeveze and Leguillon (1983), done
 * globally and at full degree. Any other choice would give true bounds too, but wider ones. */
#ifndef PUMICE_FLUX_EQUILIBRATE_H
#define PUMICE_FLUX_EQUILIBRATE_H

#include "flux/loads.h"

/* A cell whose mass is less than this has its mean load carried off to other cells. The solve
 * weighs that load as if the mass were this. */
double least_cell_mass(int dimension, const struct cube_form *form);

/* Sets `fluxes`, one vector of the ports' unknowns for each of the first `count` fields. */
pum_status equilibrate(const struct skeleton *skeleton, const struct cube_form *forms,
                       const struct loads *loads, int count, struct budget budget, double *fluxes,
                       pum_error *error);

/* Adds the ports' fluxes to the loads of those fields. */
pum_status fluxes_apply(const struct skeleton *skeleton, const double *fluxes, int count,
                        struct loads *loads, pum_error *error);

#endif
