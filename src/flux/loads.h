/* The residuals of some fields, as loads on the cells; and the fields' own inner products.
 *
 * By parts, a field's residual is r(u) = sum_K int_K R u + sum_F int_F J u, with
 * R = -div(a grad v) + (c - lambda) v - f. The polynomial parts of R and J become loads on the
 * modes of modes.h. Of the rest, only the norms are kept. */
#ifndef PUMICE_FLUX_LOADS_H
#define PUMICE_FLUX_LOADS_H

#include "assemble/integrator.h"
#include "flux/skeleton.h"
#include "space/field.h"

/* Squared norms, of one field on one cell. Those of R and J are taken on the unit cube. */
struct load_rest {
    double volume,
        faces[3]; /* what R lacks of a polynomial; and J, on the faces across each axis */
    /* In place of the first, on a plane cell with a nucleus, where R^2 has no integral: that of
     * r R^2 in space, times the number of those nuclei. */
    double near_nucleus;
    double misfit;  /* the integral of (a - frozen)^2 |grad v|^2 / a */
    double outflow; /* the integral of J^2 on faces that belong to a chosen box */
};

struct loads {
    int count;
    double *modal;           /* [cell][field][product of modes] */
    struct load_rest *rests; /* [cell][field] */
    /* For an eigenproblem. [field][field]: the form of H, and the inner products. */
    double *energy, *overlap;
    /* [field]: the sum of the sizes of the form's terms; and the kinetic energy, with that of the
     * potential where it exceeds the eigenvalue. */
    double *size, *barrier;
};

/* `eigenvalues` is NULL unless it is an eigenproblem. The integrator is prepared for the space. */
pum_status loads_create(struct loads *loads, const struct skeleton *skeleton,
                        struct integrator *integrator, const struct fields *fields,
                        const double *eigenvalues, pum_error *error);
void loads_destroy(struct loads *loads);

static inline double *loads_on_cell(const struct loads *loads, const struct skeleton *skeleton,
                                    int cell, int field)
{
    const struct skeleton_cell *own = &skeleton->cells[cell];
    return loads->modal + own->offset * (size_t)loads->count +
           (size_t)field * (size_t)tensor_size(skeleton->primal->dimension, own->modes->count);
}

static inline struct load_rest *load_rest_of(const struct loads *loads, int cell, int field)
{
    return &loads->rests[(size_t)cell * (size_t)loads->count + (size_t)field];
}

#endif
