/* Spherical problems on a grid that is even in log r.
 *
 * An enrichment needs its relative accuracy far into its tail, where it is divided out. Marching
 * along the differential equation keeps that, and finite elements would not. */
#ifndef PUMICE_DFT_RAYS_H
#define PUMICE_DFT_RAYS_H

#include "formula/radial.h"

enum { RAY_POINTS = 2048 };

struct ray_grid {
    double step, r[RAY_POINTS];
};

void ray_grid_fill(struct ray_grid *grid, double first, double last);

/* The state with that many radial nodes and angular momentum l, in the potential screening - charge
 * / r, by Numerov's method. *energy comes as a guess. `orbital` gets R / r^l, for the normalised R.
 */
void ray_state(const struct ray_grid *grid, double charge, const double *screening, int nodes,
               int l, double *energy, double *orbital);

/* The electrostatic potential of a density. Returns the charge. */
double ray_potential(const struct ray_grid *grid, const double *density, double *potential);

/* A table of those values, which go on as tail / r. */
void ray_tabulate(const struct ray_grid *grid, const double *values, double length, double tail,
                  struct radial *table);

#endif
