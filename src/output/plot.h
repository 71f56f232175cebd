/* Line plots, as SVG. */
#ifndef PUMICE_OUTPUT_PLOT_H
#define PUMICE_OUTPUT_PLOT_H

#include "output/sink.h"

#include <stdbool.h>

/* Points that are not finite, or not positive on a logarithmic plot, are left out. */
struct curve {
    const char *name;
    const double *x, *y;
    size_t stride; /* of both */
    int count;
};

/* A logarithmic plot is so on both axes, shows the size of y, and marks its points. */
void plot_curves(struct sink *sink, const struct curve *curves, int count, bool logarithmic,
                 const char *across);

#endif
