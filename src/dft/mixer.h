/* Anderson's method for a fixed point x = g(x). */
#ifndef PUMICE_DFT_MIXER_H
#define PUMICE_DFT_MIXER_H

#include "base/error.h"

#include <stddef.h>

enum { MIXER_DEPTH = 6 };

struct mixer {
    size_t size;
    int steps;
    double *last; /* the residual and the damped step, of the call before */
    /* Their changes over the last steps. These are small corrections, for which few digits do. */
    float *changes;
};

pum_status mixer_create(struct mixer *mixer, size_t size, pum_error *error);
void mixer_destroy(struct mixer *mixer);
enum { MIXER_BYTES = 16 + 8 * MIXER_DEPTH }; /* for each number of x */

/* Replaces x by the next one to try, from the residual g(x) - x. The combination of recent steps
 * whose residual is least, under those weights, is moved on by part of that residual. */
pum_status mixer_step(struct mixer *mixer, const double *weights, const double *residual, double *x,
                      pum_error *error);

#endif
