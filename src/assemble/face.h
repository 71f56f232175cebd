/* The data on a cell's boundary faces, where u = g or n . A grad u + alpha u = g. */
#ifndef PUMICE_ASSEMBLE_FACE_H
#define PUMICE_ASSEMBLE_FACE_H

#include "assemble/integrator.h"

struct boundary_face {
    const struct integrator *integrator;
    const struct space *space;
    const struct cell *cell;
    int number; /* 2 * axis + side */
    const struct boundary *boundary;
    bool mixed; /* other conditions hold on parts of it */
};

/* Sets the last two. */
pum_status face_find_condition(struct boundary_face *face, pum_error *error);

/* The part of the face that a grid covers. */
struct face_part face_part_of_grid(const struct boundary_face *face, const struct grid *grid);

/* Moves the sampler to a grid of the face, and fills the workspace: `normals` as sampler_normals()
 * does, `diffusion` and `conormals` as seen from inside, `conditions` with each point's, `reaction`
 * with alpha and `source` with g. Dirichlet data may have no value at a point. */
pum_status face_sample_data(const struct boundary_face *face, const struct grid *grid, enum jet jet,
                            struct table_need need, struct workspace *workspace, pum_error *error);

/* Sets the workspace's `normals`, `diffusion` and `conormals` so, on any face that the sampler is
 * on. */
pum_status face_sample(const struct coefficients *coefficients, int number,
                       struct workspace *workspace, pum_error *error);

#endif
