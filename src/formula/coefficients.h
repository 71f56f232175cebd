/* The one operator, -div(a grad u) + c u, and its source f. */
#ifndef PUMICE_FORMULA_COEFFICIENTS_H
#define PUMICE_FORMULA_COEFFICIENTS_H

#include "formula/features.h"
#include "formula/function.h"

struct nucleus {
    double charge, position[3];
    char *name; /* for messages */
};

struct coefficients {
    int dimension;
    struct function diffusion; /* a */
    struct function reaction;  /* c, to which each nucleus adds -Z / r */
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
};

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

/* Call it once the formulas are complete. */
pum_status coefficients_find_features(struct coefficients *coefficients, pum_error *error);

void coefficients_destroy(struct coefficients *coefficients);

/* c, with the nuclei, and its polynomial degree. */
pum_status reaction_evaluate(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error);
int reaction_degree(const struct coefficients *coefficients);

/* -div(a grad u) + c u, for u = `exact`. */
pum_status operator_on_exact(const struct coefficients *coefficients, int n, const double *points,
                             double *out, pum_error *error);

/* f, and its polynomial degree. */
pum_status source_evaluate(const struct coefficients *coefficients, int n, const double *points,
                           double *out, pum_error *error);
int source_degree(const struct coefficients *coefficients);

/* How far rounding may have moved f at a point of a region of that length. */
double source_rounding(const struct coefficients *coefficients, const double point[3],
                       double length);

/* out = -a lap u - grad a . grad u + c u, from the jets of a and u. With a constant, its jet is the
 * value alone, and the gradient of u is not read. */
void operator_apply(const struct coefficients *coefficients, int n, const double *a,
                    const double *c, const double *u, double *out);

static inline enum jet diffusion_jet(const struct coefficients *coefficients)
{
    return function_is_constant(&coefficients->diffusion) ? JET_VALUE : JET_GRADIENT;
}

#endif
