/* The interfaces of the coefficients that are planes across an axis. Grid lines can follow those.
 */
#ifndef PUMICE_INITIAL_PLANES_H
#define PUMICE_INITIAL_PLANES_H

#include "initial/length_scale.h"

/* Along each axis. More would multiply the first cells. By judgement. */
enum { MAX_PLANES = 256 };

struct planes {
    double at[3][MAX_PLANES];
    int count[3];
    uint64_t interfaces; /* a bit for each that has one */
};

/* Adds those that the axes through a point cross. */
void planes_find(struct planes *planes, const struct potential *potential, const double seed[3]);

#endif
