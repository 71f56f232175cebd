/* The function in whose minima a solution lives, as samples show it: the potential V, or for
 * the Poisson equation minus the size of the source. */
#ifndef PUMICE_INITIAL_POTENTIAL_H
#define PUMICE_INITIAL_POTENTIAL_H

#include "coefficient/operator.h"
#include "domain/domain.h"

struct potential {
    const struct coefficients *coefficients;
    struct bounds bounds; /* infinite where no box is given */
    bool nuclei;          /* whether they are included */
};

bool potential_contains(const struct potential *potential, const double point[3]);

/* It is infinite out of
 * bounds, and where a formula has no value. */
double potential_at(const struct potential *potential, const double point[3]);

/* The same at several points, for which a callback is called once. */
enum { POTENTIAL_BATCH = 128 };
void potential_at_each(const struct potential *potential, int count, double (*points)[3],
                       double *values);

/* a, near the point; NaN if it is no positive number there. */
double potential_diffusion(const struct potential *potential, const double point[3]);

/* Moves a point towards a minimum by compass search, along the axes other than `held`, until the
 * steps are shorter than `finest`. Returns false if it finds none. */
bool potential_descend(const struct potential *potential, int held, double step, double finest,
                       double point[3]);

#endif
