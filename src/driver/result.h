/* The last finished cycle's fields, in a form that outlasts the run. */
#ifndef PUMICE_DRIVER_RESULT_H
#define PUMICE_DRIVER_RESULT_H

#include "equation/solution.h"
#include "space/snapshot.h"

struct result {
    struct snapshot snapshot;
    double *indicators; /* eta_K^2 of each cell */
    struct frame frame;
    bool unbounded, periodic[3];
    struct bounds box;
    struct nucleus *nuclei; /* in the user's frame, and without their names */
    int nucleus_count;
    double (*probes)[3];
    int probe_count;
    struct shift_hint shift;
    struct observables observables; /* if the snapshot has occupations */
};

/* Sets all but the indicators, in a result that is otherwise zeroed. */
pum_status result_fill(struct result *result, const struct problem *problem,
                       const struct solution *solution, pum_error *error);
void result_destroy(struct result *result);

/* The memory that it holds. */
double result_bytes(const struct result *result);

/* The cell that holds a point in the user's frame, with the fractions of its box; or NONE. */
int result_locate(const struct result *result, const double point[3], double t[3]);

/* The other way. */
void result_point(const struct result *result, int cell, const double t[3], double point[3]);

/* A field's value and, if the jet has it, its gradient at a point, both in the user's frame.
 * Outside the mesh they are NaN, or 0 if the problem is unbounded; along a periodic axis they
 * repeat. */
pum_status result_evaluate(const struct result *result, int field, const double point[3],
                           enum jet jet, double out[JET_GRADIENT], pum_error *error);

/* Refuses a probe at which no result on this mesh would have a value. */
pum_status result_check_probes(const struct problem *problem, const struct mesh *mesh,
                               pum_error *error);

#endif
