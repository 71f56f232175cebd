/* The two axes of a plot or a picture, as SVG. */
#ifndef PUMICE_OUTPUT_AXIS_H
#define PUMICE_OUTPUT_AXIS_H

#include "output/sink.h"

#include <stdbool.h>

/* The top left corner of every frame. */
enum { FRAME_LEFT = 70, FRAME_TOP = 12 };

struct axis {
    double low, high, step; /* on a logarithmic one, as exponents */
    int length;             /* in the drawing */
    bool logarithmic;
};

/* The least of 2, 5 and 10 times a power of ten that parts the range into at most that many. */
double axis_step(double range, int steps);

/* Where a value is drawn: across for d = 0, and down for d = 1. */
double axis_position(const struct axis axes[2], int d, double value);

/* Labels the multiples of each step, with a rule across the frame or else a tick outside it. */
void axes_draw(struct sink *sink, const struct axis axes[2], bool ruled);

#endif
