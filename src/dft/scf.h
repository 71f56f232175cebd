/* The self-consistent field on one space. */
#ifndef PUMICE_DFT_SCF_H
#define PUMICE_DFT_SCF_H

#include "dft/hartree.h"

enum { ENERGY_PARTS = PUM_ENERGY_REPULSION + 1 };

/* The electrons' state. The arrays are the caller's. */
struct orbitals {
    int count, occupied; /* the second is 0 while the vectors are unknown */
    /* The occupied ones are another run's, and give only the first density. The atoms' orbitals
     * join them as guesses, since a level may have come down that they lack. */
    bool resumed;
    double *vectors, *eigenvalues, *occupations;
    double energy[ENERGY_PARTS]; /* indexed by pum_energy */
    double dipole[3];            /* of nuclei and electrons */
    double residual;             /* roughly, the energy that self-consistency would still gain */
};

struct scf_goal {
    double residual;
    int iterations; /* at most */
    /* Called after each iteration. */
    pum_status (*observe)(void *context, double energy, double residual, pum_error *error);
    void *context;
};

/* How many orbitals to follow: those that the electrons need, and room for a degenerate level. */
int scf_orbital_count(const struct molecule *molecule);

/* Iterates from the orbitals, or else from the lone atoms, until the goal or its limit. The system
 * has the kinetic energy and the nuclei. `hartree` starts zeroed, and is left with the last
 * potential. */
pum_status scf_solve(const struct molecule *molecule, struct integrator *integrator,
                     const struct space *space, const struct system *system,
                     const struct scf_goal *goal, struct hartree *hartree,
                     struct orbitals *orbitals, pum_error *error);

#endif
