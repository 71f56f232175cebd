/* What `refinement = auto` decides before its first cycle. */
#ifndef PUMICE_SOLVE_LAYOUT_H
#define PUMICE_SOLVE_LAYOUT_H

#include "dft/molecule.h"
#include "solve/problem.h"
#include "solve/reach.h"

/* What scouting aims at. */
enum { ROUGH_DIGITS = 2 };

struct layout {
    const struct problem *problem;

    struct terrain terrain;
    struct sites sites;
    struct bounds box;  /* the domain's */
    struct reach reach; /* the part of it in which the solution matters */
    double energy;      /* at least the highest wanted eigenvalue; infinite while none is known */
    double scale;       /* of the energies, against which the tolerance is weighed; 1 for Poisson */
    double digits;      /* that the first mesh aims at, in an eigenvalue or in a squared error */

    const struct molecule *molecule; /* of Kohn-Sham, as are the next two; else NULL */
    double dilation;                 /* how much farther its orbitals reach than the lone atoms' */
    double first_digits;             /* that the polynomials aim at */
    struct function *enrichments;
    double *reaches; /* of those about a site: how far they matter */

    int enrichment_count;
};

static inline bool layout_needs(const struct layout *layout, const struct site *site)
{
    return site->floor < layout->energy;
}

/* A coarse mesh with grid lines through the sites and along flat interfaces, graded away from them.
 */
pum_status layout_mesh(const struct layout *layout, struct mesh *mesh, pum_error *error);

/* Chooses the enrichments, and gives each cell its degrees. The basis starts with the problem's own
 * enrichments, which are left to the caller. */
pum_status layout_basis(struct layout *layout, const struct mesh *mesh,
                        const struct reference *reference, struct basis *basis, pum_error *error);
void layout_drop_enrichments(struct layout *layout);

/* The degree of a chosen enrichment on a cell whose polynomials have this one. */
int layout_enrichment_degree(const struct layout *layout, int enrichment, const struct box *tree,
                             int degree);

#endif
