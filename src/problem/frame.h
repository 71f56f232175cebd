/* The axes in which a molecule is solved. */
#ifndef PUMICE_PROBLEM_FRAME_H
#define PUMICE_PROBLEM_FRAME_H

#include "coefficient/coefficients.h"

/* A user's point x is solved for at axes (x - origin). A zeroed frame is the user's own. */
struct frame {
    bool moved;
    double origin[3], axes[3][3];
};

/* Moves the nuclei rigidly, so that few grid lines pass through all of them. Nothing else of the
 * problem may depend on position. */
struct frame frame_align(struct coefficients *coefficients);

/* In place: a point from the user's frame; a point or a direction back to it. */
void frame_enter(const struct frame *frame, double x[3]);
void frame_leave(const struct frame *frame, bool is_point, double x[3]);

/* Rewrites a formula of the user's coordinates in those of the frame. */
pum_status frame_enter_formula(const struct frame *frame, struct formula *formula,
                               pum_error *error);

#endif
