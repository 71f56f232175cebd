/* An upper bound of the dual norm of residuals, from any fluxes through the ports (Prager and Synge
 * 1947).
 *
 * Let P be a form that is at least the cells' and the walls' own. For the residual r of the
 * combination x of the fields, and every u,
 *
 *   |r(u)| <= (sqrt(x^T G x) + sum_k |x_k| rest_k) sqrt(P(u, u)).
 *
 * For a single field, |r(u)| is also at most the root of the sum of its shares, times that root. */
#ifndef PUMICE_FLUX_DUAL_BOUND_H
#define PUMICE_FLUX_DUAL_BOUND_H

#include "flux/loads.h"

/* P(u, u) is the integral of share * (a |grad u|^2 + max(c - level, 0) u^2) + mass * u^2, and the
 * walls' terms. */
struct positive_form {
    double share, level, mass;
};

struct dual_bound {
    int count;
    double *gram;   /* G */
    double *rests;  /* [field] */
    double *shares; /* [cell][field] */
    /* Set on one cell of each body where the cells' forms vanish on the constants. The bounds then
     * hold only if the residual vanishes on them too. */
    bool *adrift;
};

/* The form of one cell. */
struct cube_form cube_form_of(const struct cell_range *range, int dimension,
                              struct positive_form form);

/* The least that it can be, as a multiple of |u|^2 on a face across that axis. */
double cube_form_conductance(const struct cube_form *form, int axis);

/* For the first `count` fields, with the best fluxes. The walls' conductances must be set, and the
 * ranges positive. The loads are used up. */
pum_status dual_bound_create(struct dual_bound *bound, struct skeleton *skeleton,
                             struct positive_form form, struct loads *loads, int count,
                             const struct budget *budget, pum_error *error);

/* The same with the given fluxes, once the ports are numbered. */
pum_status dual_bound_of_fluxes(struct dual_bound *bound, const struct skeleton *skeleton,
                                struct positive_form form, struct loads *loads, int count,
                                const double *fluxes, pum_error *error);
void dual_bound_destroy(struct dual_bound *bound);

/* The part of the bound on one cell that comes from what is no polynomial. `degree` is that of the
 * volume's load, and `face_degree` that of the faces'. */
double rest_bound(const struct load_rest *rest, const struct cube_form *form, int dimension,
                  int degree, int face_degree);

#endif
