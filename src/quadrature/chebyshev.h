/* Tells from samples how many Gauss points a function needs on a piece, by the decay of its
 * Chebyshev coefficients (Trefethen 2008). */
#ifndef PUMICE_QUADRATURE_CHEBYSHEV_H
#define PUMICE_QUADRATURE_CHEBYSHEV_H

#include "coefficient/operator.h"
#include "quadrature/piece.h"
#include "space/boundary.h"

/* More samples would judge the decay better, at the cube of their cost. By judgement. */
enum { SIDE_POINTS = 8, TAIL_TERMS = 4 };

/* Chebyshev points, and the rows that give the four highest coefficients from values there. */
struct chebyshev {
    double point[SIDE_POINTS], weight[SIDE_POINTS], transform[SIDE_POINTS * TAIL_TERMS];
};

void chebyshev_initialise(struct chebyshev *chebyshev);

struct integrand {
    const struct function *function; /* NULL for the source */
    bool squared;                    /* its square is integrated too */

    /* Errors are weighed against the larger of this and the piece's own mean size: the first for
     * the function, the second for its square. */
    double scale[2];
    bool integrable; /* then any piece's integral is part of the cell's, and may raise the scale */
    bool piecewise;
    double tolerance;                                  /* relative */
    double ceiling;                                    /* at which its values are cut off */
    enum { OF_NO_MAP, MAP_TRACE, MAP_DENSITY } metric; /* it may be no function, but the map's */
    int walls; /* a bit for each face of the cell on which the shape functions vanish */
};

/* What the functions tested so far need. */
struct demand {
    int extra[3];   /* as a piece's; above MAX_EXTRA if it should be split along that axis */
    bool rough;     /* it may be cut by a jump, where more points would not help */
    double deficit; /* by what factor the worst unresolved function misses its tolerance */
};

/* A piece without an apex, less that share of each side. */
struct box piece_box(const struct box *cell, const struct piece *piece, double inset);

pum_status chebyshev_test(const struct chebyshev *chebyshev,
                          const struct coefficients *coefficients, const struct box *cell,
                          const struct piece *piece, struct integrand *integrand,
                          struct demand *demand, pum_error *error);

/* The mean of the function's size over the mesh, roughly. */
pum_status mean_over_mesh(const struct coefficients *coefficients, const struct function *function,
                          const struct mesh *mesh, double *mean, pum_error *error);

#endif
