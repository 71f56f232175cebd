/* The coefficients as a landscape, looked at point by point. */
#ifndef PUMICE_SOLVE_TERRAIN_H
#define PUMICE_SOLVE_TERRAIN_H

#include "formula/coefficients.h"
#include "mesh/domain.h"

struct terrain {
    const struct coefficients *coefficients;
    struct bounds bounds; /* infinite where no box is given */
    bool nuclei;          /* whether the height counts them */
};

bool terrain_contains(const struct terrain *terrain, const double point[3]);

/* The potential; or for the Poisson equation, minus the size of the source. It is infinite out of
 * bounds, and where a formula has no value. */
double terrain_height(const struct terrain *terrain, const double point[3]);

/* a, near the point; NaN if it is no positive number there. */
double terrain_diffusion(const struct terrain *terrain, const double point[3]);

/* Moves a point downhill, along the axes other than `held`, until the steps are shorter than
 * `finest`. Returns false if it finds no bottom. */
bool terrain_descend(const struct terrain *terrain, int held, double step, double finest,
                     double point[3]);

#endif
