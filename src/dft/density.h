/* The electrons' density, and how they fill the levels. */
#ifndef PUMICE_DFT_DENSITY_H
#define PUMICE_DFT_DENSITY_H

#include "assemble/integrator.h"
#include "space/field.h"

/* Two electrons a level from the lowest, but equal shares for the levels that are degenerate with
 * the highest. Returns how many are occupied. */
int occupy(int count, const double *eigenvalues, double electrons, double *occupations);

/* The density of the orbitals at the points of the workspace's sampler, which is on a cell of their
 * space. */
void density_sample(const struct fields *orbitals, const double *occupations,
                    struct workspace *workspace, double *density);

#endif
