/* A Poisson problem on a body that nothing holds: with no Dirichlet face, Robin term or reaction,
 * it fixes u only up to a constant, and only if its source and boundary flux add up to zero. */
#ifndef PUMICE_SOLVE_FLOATING_H
#define PUMICE_SOLVE_FLOATING_H

#include "assemble/system.h"

/* A body is a set of coarse cells that vertices join. */
struct floating {
    int *tree_body; /* NONE unless it floats, as is the next */
    int *body;      /* of each unknown */
    double *masses; /* the integral of each basis function */
    struct balance {
        double volume, load,
            size; /* of a body: the integrals of 1, of its data, and of their size */
    } * balances;
    struct pin {
        int unknown; /* or NONE, if another rank has it */
        double kept; /* its diagonal entry */
    } * pins;
    int count;
};

/* Finds the bodies, and refuses one whose data do not balance. */
pum_status floating_find(struct floating *floating, struct integrator *integrator,
                         const struct space *space, const struct system *system, pum_error *error);
void floating_destroy(struct floating *floating);

/* Spreads what is left of the imbalance evenly, and makes the matrix definite. */
void floating_pin(struct floating *floating, const struct space *space, struct system *system);

/* Gives the matrix back. */
void floating_unpin(const struct floating *floating, struct system *system);

/* Gives the solution a mean of zero on each body. */
pum_status floating_center(struct floating *floating, const struct space *space, double *x,
                           pum_error *error);

/* For each cell, NONE or a number below that of the cells, the same for those of one body; or NULL
 * if nothing floats. The caller frees it. */
pum_status floating_cells(const struct floating *floating, const struct space *space, int **bodies,
                          pum_error *error);

#endif
