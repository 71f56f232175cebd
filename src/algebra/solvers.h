/* A team, and the solvers that work on matrices which are spread over it. */
#ifndef PUMICE_ALGEBRA_SOLVERS_H
#define PUMICE_ALGEBRA_SOLVERS_H

#include "algebra/eigen.h"

/* As linear_solve() and eigen_solve(), but they read and write only the entries of vectors that are
 * owned. `right` has the free rows, and adds up over the team. */
struct solvers {
    pum_status (*linear)(const struct space *space, const struct pattern *pattern,
                         const double *values, const double *right, const struct budget *budget,
                         double *x, bool *definite, pum_error *error);
    pum_status (*eigen)(const struct eigen_problem *problem, struct shift_hint *hint,
                        double *values, double *vectors, pum_error *error);
};

/* The processes of an MPI communicator, given as its Fortran handle, with the solvers of PETSc and
 * SLEPc. NULL is the world; MPI is started unless the host has done so. `options` are PETSc's, and
 * are borrowed. On failure, the message has only the cause. */
pum_status slepc_team_create(struct team **team, const int *communicator, const char *options,
                             pum_error *error);
void slepc_team_destroy(struct team *team);

#endif
