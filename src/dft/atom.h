/* The self-consistent shells of a lone, spherical atom or positive ion. They enrich a molecule, as
 * in Sukumar and Pask (2009). */
#ifndef PUMICE_DFT_ATOM_H
#define PUMICE_DFT_ATOM_H

#include "dft/functional.h"
#include "dft/radial_grid.h"

enum { MAX_SHELLS = 5, HEAVIEST_ATOM = 18 };

struct shell {
    int l;
    double occupation, energy;
    double values[GRID_POINTS]; /* R / r^l */
    struct radial orbital;      /* the same */
};

struct atom {
    double charge;
    int shell_count; /* the occupied ones, from the lowest */
    struct shell shells[MAX_SHELLS];
    struct radial_grid grid;
    /* A density like the atom's that ends at some radius, and its electrostatic potential. The tail
     * of that is the density's charge. */
    struct radial density, potential;
};

/* Makes the shells self-consistent. There are no more electrons than the charge, nor more of that
 * than argon's. */
pum_status atom_solve(struct atom *atom, const struct functional *functional, double charge,
                      double electrons, pum_error *error);

/* Sets the density and the potential. */
void atom_confine(struct atom *atom, double radius);

/* The radius beyond which a shell has no more than that kinetic energy. A wall there would cost
 * about twice as much. */
double shell_reach(const struct atom *atom, const struct shell *shell, double energy);

#endif
