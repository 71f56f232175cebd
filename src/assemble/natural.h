/* The faces on which a du/dn + alpha u = g. */
#ifndef PUMICE_ASSEMBLE_NATURAL_H
#define PUMICE_ASSEMBLE_NATURAL_H

#include "assemble/integrator.h"

struct natural_face {
    const struct integrator *integrator;
    const struct space *space;
    const struct cell *cell;
    int number; /* 2 * axis + side */
    const struct boundary *boundary;
};

/* Sets its boundary. */
pum_status natural_find(struct natural_face *face, pum_error *error);

/* Moves the sampler to a grid of the face, and fills the workspace: `normals` as sampler_normals()
 * does, `diffusion` as seen from inside, `reaction` with alpha and `source` with g. */
pum_status natural_sample(const struct natural_face *face, const struct grid *grid, enum jet jet,
                          struct table_need need, struct workspace *workspace, pum_error *error);

/* Puts a rule for the face in the workspace. */
pum_status natural_rule(const struct natural_face *face, struct workspace *workspace,
                        pum_error *error);

/* Sets the workspace's `normals` and `diffusion` so, on any face that the sampler is on. */
pum_status face_sample(const struct coefficients *coefficients, int number,
                       struct workspace *workspace, pum_error *error);

#endif
