/* What the flux misses on a face: its jump across an inner one, or n . A grad u + alpha u - g on a
 * natural one. Call it J. */
#ifndef PUMICE_ADAPT_JUMP_H
#define PUMICE_ADAPT_JUMP_H

#include "assemble/integrator.h"
#include "space/field.h"

/* Face 2 * axis + side of a cell, and the cell across it, which is no smaller; on the boundary, the
 * cell itself. */
struct face {
    int cell, other, number;
};

/* A face is integrated once by each rank that owns a cell of it: by the smaller of its cells, or
 * else the later. Returns the cell across it if this is the one; the cell itself if the face is
 * natural; and otherwise NONE. */
int face_partner(const struct space *space, int cell, int number);

/* The points of a grid on an inner face, as the other cell sees them. */
struct beyond {
    struct grid grid;
    int number;                           /* of the face there */
    short index[MAX_POINTS * MAX_POINTS]; /* in that grid, of each point */
};

void face_beyond(const struct space *space, struct face face, int n, struct beyond *beyond);

/* A grid on a face of a cell. */
struct face_side {
    int cell, number;
    const struct grid *grid;
    const short *order; /* NULL, or the place in the grid of each entry */
    double diffusion;   /* that stands for the coefficient, unless it is NaN */
};

/* Adds the cell's outward flux to `jump`, for each field. Leaves the areas in the workspace's
 * `normals`. */
pum_status face_add_flux(const struct integrator *integrator, const struct fields *fields,
                         const struct face_side *side, struct workspace *w, double *jump,
                         pum_error *error);

/* For each field: J times the face's area, on grid_of_face() with n points; and the integral of
 * J^2. */
pum_status face_jump(const struct integrator *integrator, const struct fields *fields,
                     struct face face, int n, struct workspace *workspace, double *jump,
                     double *squares, pum_error *error);

/* h_e / 2 p_e, the face's weight in the hp indicator. */
double face_hp_weight(const struct space *space, struct face face);

#endif
