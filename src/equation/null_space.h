/* The null space of a Poisson problem: the constants on each body that has no Dirichlet face, Robin
 * term or reaction. There u is fixed only up to a constant, and only if its source and boundary
 * flux add up to zero. Under a velocity they have a weight in that sum, which only a solve finds.
 */
#ifndef PUMICE_EQUATION_NULL_SPACE_H
#define PUMICE_EQUATION_NULL_SPACE_H

#include "assemble/system.h"

/* A body is a set of coarse cells that vertices join. */
struct null_space {
    int *tree_body; /* NONE unless it is free, as is the next */
    int *body;      /* of each unknown */
    double *masses; /* the integral of each basis function */
    struct balance {
        double volume, load, size; /* the integrals of 1, of the data, and of their size */
    } * balances;
    struct pin {
        int unknown; /* or NONE, if another rank has it */
        double kept; /* its diagonal entry */
    } * pins;
    int count;
};

/* Finds the bodies, and weighs their data. */
pum_status null_space_find(struct null_space *kernel, struct integrator *integrator,
                           const struct space *space, const struct system *system,
                           pum_error *error);
void null_space_destroy(struct null_space *kernel);

/* Refuses a body whose data do not balance, with that share of their size to spare. */
pum_status null_space_check(const struct null_space *kernel, const struct integrator *integrator,
                            double slack, pum_error *error);

/* Spreads what is left of the imbalance evenly, and makes the matrix definite. */
void null_space_pin(struct null_space *kernel, const struct space *space, struct system *system);

/* Gives the matrix back. */
void null_space_unpin(const struct null_space *kernel, struct system *system);

/* Gives the solution a mean of zero on each body. */
pum_status null_space_center(struct null_space *kernel, const struct space *space, double *x,
                             pum_error *error);

/* For each cell, NONE or a number below that of the cells, the same for those of one body; or NULL
 * if the null space is empty. The caller frees it. */
pum_status null_space_cells(const struct null_space *kernel, const struct space *space,
                            int **bodies, pum_error *error);

#endif
