/* The unit normal out of face 2 * axis + side of a box. */
#ifndef PUMICE_MESH_NORMAL_H
#define PUMICE_MESH_NORMAL_H

#include "mesh/geometry.h"

/* At those fractions of the box. */
void face_normal(const struct box *box, int face, const double t[3], double normal[3]);

/* Its range over a box that is flat across that axis. False, with no range, if it is the same all
 * over. */
bool face_normal_range(const struct box *flat, int face, struct interval range[3]);

#endif
