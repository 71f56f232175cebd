/* A problem on a mesh: its basis, its quadrature, and the space and matrices of the current cycle.
 */
#ifndef PUMICE_INITIAL_DISCRETISATION_H
#define PUMICE_INITIAL_DISCRETISATION_H

#include "assemble/system.h"
#include "initial/layout.h"
#include "space/construction.h"

/* The caller sets the first four members, and zeroes the rest. Its parts point at each other, so it
 * must not be moved. */
struct discretisation {
    const struct problem *problem;
    struct budget *budget;
    struct notes *notes;
    struct reference *reference;
    struct layout *layout; /* from which it was made; or NULL, if it is as the problem gives it */
    struct mesh mesh;
    struct boundary *boundaries;
    struct basis basis;
    struct integrator integrator;
    struct space spaces[2], *space; /* this cycle's and the one before, in turn; and the former */
    struct system system;
};

/* Makes a first mesh, in place of any that it had. The layout may be NULL, and is borrowed. */
pum_status discretisation_start(struct discretisation *self, struct layout *layout,
                                struct accuracy accuracy, pum_error *error);

/* Frees all but the first four members. */
void discretisation_destroy(struct discretisation *self);

/* Each cell's mark is PUM_SPLIT, or a number of degrees to add. The space stays valid. */
pum_status discretisation_refine(struct discretisation *self, const int *marks, pum_error *error);

#endif
