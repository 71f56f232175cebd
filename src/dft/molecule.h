/* A molecule as the sum of its lone atoms.
 *
 * That sum has nearly all the density near the nuclei, and its potential is known. So only the
 * difference from it is left to the finite elements. */
#ifndef PUMICE_DFT_MOLECULE_H
#define PUMICE_DFT_MOLECULE_H

#include "coefficient/coefficients.h"
#include "dft/atom.h"
#include "space/space.h"

struct molecule {
    const struct nucleus *nuclei;
    int nucleus_count;
    double electrons;
    const struct functional *functional;
    struct atom *atoms[HEAVIEST_ATOM + 1]; /* by their charge; NULL for those that it lacks */
    struct function energy_density;        /* an energy density, for the quadrature */
    double binding;                        /* the sum of the atoms' levels, roughly its size */
    double lowest, highest;                /* of those levels */
};

/* Solves the atoms, among which a positive charge is shared in proportion to theirs. The molecule
 * must not be moved afterwards, and borrows the rest. */
pum_status molecule_create(struct molecule *molecule, const struct coefficients *coefficients,
                           double electrons, const struct functional *functional, pum_error *error);
void molecule_destroy(struct molecule *molecule);

static inline const struct atom *molecule_atom(const struct molecule *molecule, int nucleus)
{
    return molecule->atoms[(int)molecule->nuclei[nucleus].charge];
}

/* The least box beyond which no atom has more than that kinetic energy, if they swell by that
 * factor. */
struct bounds molecule_box(const struct molecule *molecule, double energy, double dilation);

/* Makes the atoms' densities end within the box. */
void molecule_confine(struct molecule *molecule, const struct bounds *box);

/* Sets the sum of the atoms' densities, or else of their potentials, at the points of a grid. */
void molecule_sum(const struct molecule *molecule, bool densities, int n, const double *points,
                  double *out);

double molecule_repulsion(const struct molecule *molecule);

/* The atoms' orbitals as vectors of a space, and with them a p function for each outermost s shell.
 * Where the space has a shell's table as an enrichment they are exact, and otherwise linear. */
int molecule_guess_count(const struct molecule *molecule);
void molecule_guess(const struct molecule *molecule, const struct space *space, double *vectors);

#endif
