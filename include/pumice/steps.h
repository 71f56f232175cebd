/* The adaptive loop in separate calls. A cycle is
 *
 *     space, assemble, solve (or accept), estimate, mark (if wanted), refine,
 *
 * and pum_solve() runs the same code. Refine may come at any point, and starts the next cycle.
 * A call that is out of order or has a wrong argument changes nothing. After any other failure,
 * only the message and the solution are left. Include <pumice/pumice.h>.
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PUMICE_STEPS_H
#define PUMICE_STEPS_H

#include "base.h"

typedef struct pum_steps pum_steps;

typedef enum pum_matrix {
    PUM_OPERATOR = 0, /* the Hamiltonian, or the stiffness matrix with its reaction term */
    PUM_MASS = 1,     /* of an eigenproblem */
    PUM_TRANSPOSE = 2 /* of the operator; it differs only if there is a velocity */
} pum_matrix;

/* A cell's mark is one of these, or a number of degrees to add. */
enum { PUM_KEEP = 0, PUM_SPLIT = -1 };

/* Makes the first mesh of the problem as it now stands, in *steps. On failure that is NULL, and the
 * problem has the message. The problem may then be changed or destroyed. */
PUM_API pum_status pum_steps_create(pum_problem *problem, pum_steps **steps);

/* Frees the steps, with their solution and arrays. */
PUM_API void pum_steps_destroy(pum_steps *steps);

/* Why the last call on these steps failed; "" if it did not. */
PUM_API const char *pum_steps_message(const pum_steps *steps);

/* How many cells the mesh has. They are numbered anew by pum_steps_refine(). */
PUM_API int pum_steps_cells(const pum_steps *steps);

/* How many vectors pum_steps_accept() takes: the states, or 1 for a Poisson problem. */
PUM_API int pum_steps_states(const pum_steps *steps);

/* A cell's centre, its diameter and its degree. Any of the three may be NULL. */
PUM_API pum_status pum_steps_cell(pum_steps *steps, int cell, double center[3], double *diameter,
                                  int *degree);

/* Builds the space on the mesh, and gives its dimension in *unknowns unless that is NULL. */
PUM_API pum_status pum_steps_space(pum_steps *steps, int *unknowns);

/* Computes the matrices, and the load. */
PUM_API pum_status pum_steps_assemble(pum_steps *steps);

/* The upper triangle of a matrix, in compressed columns: column j has the entries from
 * starts[j] to before starts[j + 1], with rising rows. Indices count from 0, and the unknowns that
 * Dirichlet data fix are left out. With a velocity the operator is not symmetric, and
 * PUM_TRANSPOSE gives its lower triangle. The arrays last until the next refinement. */
PUM_API pum_status pum_steps_matrix(pum_steps *steps, pum_matrix matrix, const int64_t **starts,
                                    const int64_t **rows, const double **values);

/* Writes the right-hand side of a Poisson problem, its boundary data included: a number for each
 * unknown. */
PUM_API pum_status pum_steps_load(pum_steps *steps, double *load);

/* Solves the linear system or the eigenproblem. */
PUM_API pum_status pum_steps_solve(pum_steps *steps);

/* Takes a host's own result in place of that: the vector of a Poisson problem, or those of all the
 * states, one after the other. The states need only be independent: Pumice takes the best
 * eigenvectors in their span, and trusts that no lower state was missed. */
PUM_API pum_status pum_steps_accept(pum_steps *steps, const double *vectors);

/* Writes a state's vector, or with state 0 that of a Poisson problem: a number for each unknown. */
PUM_API pum_status pum_steps_vector(pum_steps *steps, int state, double *vector);

/* Estimates the error, and adds the cycle to the solution. Unless `indicators` is NULL, it gets
 * each cell's share of eta squared. */
PUM_API pum_status pum_steps_estimate(pum_steps *steps, double *indicators);

/* Writes the mark that the problem's method would give each cell. */
PUM_API pum_status pum_steps_mark(pum_steps *steps, int *marks);

/* Changes each cell as its mark says, and splits as many more as keep neighbours within one level.
 * Under `refinement = auto`, a chosen box that has proved too small is widened and meshed anew
 * instead. If the estimate has found that lower states may lack, cells are refined for them too. */
PUM_API pum_status pum_steps_refine(pum_steps *steps, const int *marks);

/* The cycles estimated so far. Its outcome is PUM_RUNNING until [stop] is met. It belongs to the
 * steps: pum_solution_destroy() leaves it alone. */
PUM_API pum_solution *pum_steps_solution(pum_steps *steps);

#endif
