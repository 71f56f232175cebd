/* The coefficients of the one operator, -div(A grad u) + b . grad u + c u, and its source f. */
#ifndef PUMICE_COEFFICIENT_COEFFICIENTS_H
#define PUMICE_COEFFICIENT_COEFFICIENTS_H

#include "coefficient/function.h"
#include "formula/features.h"
#include "formula/symmetric.h"

struct nucleus {
    double charge, position[3];
    char *name; /* for messages */
};

struct coefficients {
    int dimension;
    struct function diffusion; /* A is this times the identity, unless it is anisotropic */
    struct function tensor[TENSOR_ROWS]; /* then its entries; an absent one is the identity's */
    struct function velocity[3];         /* b; an absent component is 0 */
    bool anisotropic, convective;        /* here, or in any of the materials */
    struct function weight;              /* w, on the right of an eigenproblem; 1 if absent */
    struct function reaction;            /* c, to which each nucleus adds -Z / r */
    struct nucleus *nuclei;
    int nucleus_count;
    bool eigenproblem;      /* there is a mass matrix, and no source */
    struct function source; /* if absent, f is the operator applied to `exact` */
    struct function exact;
    struct features features; /* of all those formulas */
    int diffusion_interfaces; /* the first so many are the diffusion's */

    /* If there are any, these hold on the cells, as each one's box says. They borrow the nuclei. */
    struct coefficients *materials;
    int material_count;
    int (*material_at)(const void *mesh, const double x[3]); /* for all that knows only a point */
    const void *mesh;
};

enum coefficient {
    COEFFICIENT_REACTION,
    COEFFICIENT_SOURCE,
    COEFFICIENT_WEIGHT,
    COEFFICIENT_VELOCITY,
    COEFFICIENT_DIFFUSION = COEFFICIENT_VELOCITY + 3,
    COEFFICIENT_TENSOR,
    COEFFICIENTS = COEFFICIENT_TENSOR + TENSOR_ROWS
};

/* As with strchr(), it may be changed if the coefficients may. */
struct function *coefficient_of(const struct coefficients *coefficients, int which);

/* How many materials there are, at least 1; and what holds in one of them. */
static inline int coefficients_materials(const struct coefficients *coefficients)
{
    return coefficients->material_count > 0 ? coefficients->material_count : 1;
}

static inline const struct coefficients *coefficients_in(const struct coefficients *coefficients,
                                                         int material)
{
    return coefficients->material_count > 0 ? &coefficients->materials[material] : coefficients;
}

/* Call it once the formulas are complete. It sets `anisotropic` and `convective` too. */
pum_status coefficients_find_features(struct coefficients *coefficients, pum_error *error);

void coefficients_destroy(struct coefficients *coefficients);

/* c, with the nuclei, and its polynomial degree. */
pum_status reaction_evaluate(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error);
int reaction_degree(const struct coefficients *coefficients);

#endif
