/* The jump of the flux across an inner face. */
#ifndef PUMICE_ADAPT_JUMP_H
#define PUMICE_ADAPT_JUMP_H

#include "assemble/integrator.h"
#include "space/field.h"

/* Face 2 * axis + side of a cell, and the cell across it, which is no smaller. */
struct face {
    int cell, other, number;
};

/* A face is integrated once: by the smaller of its cells, or else the later. Returns the cell
 * across it if this is the one, and otherwise NONE. */
int face_partner(const struct space *space, int cell, int number);

/* n points along each axis of a cell's own face. */
struct grid face_grid(int dimension, int number, int n);

/* The same points as the other cell sees them. */
struct grid face_grid_beyond(const struct space *space, struct face face, int n);

/* For each field, a du/dx along the face's axis in the cell, less that in the other. */
pum_status face_jump(const struct integrator *integrator, const struct fields *fields,
                     struct face face, int n, struct workspace *workspace, double *jump,
                     pum_error *error);

/* h_e / 2 p_e, the face's weight in the hp indicator. */
double face_hp_weight(const struct space *space, struct face face);

#endif
