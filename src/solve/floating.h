/* A Poisson problem on a body that nothing holds: with no Dirichlet face, Robin term or reaction,
 * it fixes u only up to a constant, and only if its source and boundary flux add up to zero. */
#ifndef PUMICE_SOLVE_FLOATING_H
#define PUMICE_SOLVE_FLOATING_H

#include "assemble/system.h"

/* A floating body is known by one of its unknowns. */
struct floating {
    int *body;      /* of each unknown; NONE unless it is on one */
    double *one;    /* the vector of the function 1 */
    double *masses; /* the integral of each basis function */
    struct balance {
        double volume, load,
            size;    /* of a body: the integrals of 1, of its data, and of their size */
        double kept; /* the diagonal entry that it is pinned at */
    } * balances;
    int count;
};

/* Finds the bodies, and refuses one whose data do not balance. */
pum_status floating_find(struct floating *floating, struct integrator *integrator,
                         const struct space *space, const struct system *system, pum_error *error);
void floating_destroy(struct floating *floating);

/* Spreads what is left of the imbalance evenly, and makes the matrix definite. */
void floating_pin(struct floating *floating, const struct space *space, struct system *system);

/* Gives the matrix back, and the solution a mean of zero on each body. */
void floating_release(struct floating *floating, const struct space *space, struct system *system,
                      double *x);

/* For each cell, NONE or a number below that of the cells, the same for those of one body; or NULL
 * if nothing floats. The caller frees it. */
pum_status floating_cells(const struct floating *floating, const struct space *space, int **bodies,
                          pum_error *error);

#endif
