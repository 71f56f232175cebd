/* An adaptive quadrature rule for the data on a boundary face.
 *
 * A patch of the face is quartered while two Gauss rules disagree on it, while interval arithmetic
 * finds a value that their points have missed, or while the condition changes within it. */
#ifndef PUMICE_ASSEMBLE_FACE_RULE_H
#define PUMICE_ASSEMBLE_FACE_RULE_H

#include "assemble/face.h"

/* Puts the rule in the workspace. The tolerance is relative to how much the data vary. */
pum_status face_rule(const struct boundary_face *face, double tolerance,
                     struct workspace *workspace, pum_error *error);

#endif
