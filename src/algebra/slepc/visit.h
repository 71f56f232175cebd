/* A visit to PETSc, for one solve.
 *
 * PETSc's state is the process's, so it is entered under the guard, started unless the host has
 * done so, and left as it was found. */
#ifndef PUMICE_ALGEBRA_SLEPC_VISIT_H
#define PUMICE_ALGEBRA_SLEPC_VISIT_H

#include "algebra/solvers.h"

#include <petscksp.h>

struct visit {
    const struct space *space;
    const struct pattern *pattern;
    const struct budget *budget;
    MPI_Comm comm;
    bool factored; /* by MUMPS, since multigrid would not do */
    bool linear;   /* all unknowns are vertices' */
    PetscInt *indices;
    PetscScalar *entries; /* as many as the longest column has */
};

struct errand {
    const char *prefix;    /* of its preconditioner's options */
    int matrices, vectors; /* that it holds at most */
    PetscErrorCode (*run)(struct visit *visit, void *context);
    void (*clean)(void *context); /* even after a failure */
    void *context;
};

/* `visit` comes with its first three members, and with `factored` set if that is wanted anyway. */
pum_status visit_petsc(struct visit *visit, const struct errand *errand, pum_error *error);

/* The sum over the team of a + factor b. `b` may be NULL. MATSBAIJ stores one triangle, and serves
 * only for products. */
PetscErrorCode visit_matrix(const struct visit *visit, const double *a, double factor,
                            const double *b, MatType type, Mat *matrix);

/* Adds all the free entries of a vector to those of PETSc's. */
PetscErrorCode visit_add(const struct visit *visit, const double *vector, Vec sum);

/* Copies the owned entries of a vector to PETSc's; and back. */
PetscErrorCode visit_put(const struct visit *visit, const double *vector, Vec own);
PetscErrorCode visit_take(const struct visit *visit, Vec own, double *vector);

/* Gives the solver MUMPS or multigrid, unless PETSc's options then say otherwise. */
PetscErrorCode visit_precondition(const struct visit *visit, KSP ksp);

/* After the solver's set-up: false if its factor shows that the matrix is not positive definite. */
PetscErrorCode visit_check_factor(KSP ksp, bool *definite);

/* The members of `struct solvers`. */
pum_status petsc_linear_solve(const struct space *space, const struct pattern *pattern,
                              const double *values, const double *right,
                              const struct budget *budget, double *x, bool *definite,
                              pum_error *error);
pum_status slepc_eigen_solve(const struct eigen_problem *problem, struct shift_hint *hint,
                             double *values, double *vectors, pum_error *error);

#endif
