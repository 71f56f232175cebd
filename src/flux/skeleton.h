/* The faces of a mesh, and the polynomial fluxes that may be sent through them.
 *
 * The discrete flux a dv/dn jumps by J across a face. A *port* is a whole face of one cell, its
 * owner, with a polynomial y on it. The owner takes y as a load, and each cell beyond takes J - y
 * on its part of the face. Whatever y is, the loads add up to J. Nothing lies beyond a Dirichlet
 * face, a Neumann face has no port, and the port of a Robin face is owned by the wall. */
#ifndef PUMICE_FLUX_SKELETON_H
#define PUMICE_FLUX_SKELETON_H

#include "flux/cell_range.h"
#include "flux/modes.h"
#include "space/space.h"

struct skeleton_face {
    bool owner; /* otherwise it takes J - y */
    int beyond; /* of one that is no owner: the cell that is, or NONE on the boundary */
    int first;  /* of the port's unknowns; NONE without a port */
    int degree; /* of y */
    /* How it lies on the port: the part of each of its axes, as in struct flux_modes. */
    int part[3];
    bool backwards[3], swapped;
    double conductance; /* the wall's form is at least this times |u|^2 on the unit face */
};

struct skeleton_cell {
    struct cell_range range;
    struct skeleton_face faces[6];
    const struct flux_modes *modes;
    size_t offset; /* of its products of modes among those of all cells */
};

struct skeleton {
    const struct space *primal;
    struct space ports; /* it has only the cells' lists of unknowns, for the sparse solver */
    struct skeleton_cell *cells;
    struct flux_modes *modes; /* by degree */
    size_t size;              /* of all products of modes */
};

/* Finds the cells' ranges and modes, and the owners of the inner faces. */
pum_status skeleton_create(struct skeleton *skeleton, const struct coefficients *coefficients,
                           const struct space *space, pum_error *error);
void skeleton_destroy(struct skeleton *skeleton);

/* Once the walls' conductances are set, numbers the ports' unknowns. */
pum_status skeleton_number(struct skeleton *skeleton, pum_error *error);

/* Lists the degrees of each unknown's Legendre polynomial along the port's axes; returns how many
 * there are. */
enum { MOST_PORT_UNKNOWNS = MAX_SHAPES * MAX_SHAPES };
int port_unknowns(int dimension, int degree, int degrees[MOST_PORT_UNKNOWNS][2]);

#endif
