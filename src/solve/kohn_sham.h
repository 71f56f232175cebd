/* What the loop needs of the Kohn-Sham equations, beyond their solve. */
#ifndef PUMICE_SOLVE_KOHN_SHAM_H
#define PUMICE_SOLVE_KOHN_SHAM_H

#include "solve/run.h"

/* Solves the lone atoms, and from them sets the states to follow and the layout. */
pum_status kohn_sham_create(struct run *run, pum_error *error);
void kohn_sham_destroy(struct run *run);

/* For a new first mesh: fits the atoms to its box, and returns the accuracy of its quadrature. */
struct accuracy kohn_sham_start(struct run *run);

/* Once the run has its fields, lets the estimators see the electrons' own potential. */
void kohn_sham_couple(struct run *run);

/* Sets the run's norms to those of the total energy. */
pum_status kohn_sham_dual_norms(struct run *run, pum_error *error);

/* Completes a result that has its snapshot. */
pum_status kohn_sham_report(const struct run *run, struct result *result, pum_error *error);

/* A limit if the last cycle did not become self-consistent. */
pum_status kohn_sham_check(const struct run *run, pum_error *error);

/* Gives the layout a wider box; a limit if none would hold the electrons. */
pum_status kohn_sham_widen(struct run *run, pum_error *error);

#endif
