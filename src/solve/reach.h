/* How far the states below an energy extend. */
#ifndef PUMICE_SOLVE_REACH_H
#define PUMICE_SOLVE_REACH_H

#include "solve/sites.h"

struct reach {
    struct bounds box;
    bool closed;  /* the states were well on their way to that on every side */
    double decay; /* the slowest rate kappa at its edges, far from any nucleus */
};

/* The box at whose faces the states have decayed by exp(-action), by Agmon's estimate; but no more
 * than `limit`. */
struct reach reach_find(const struct terrain *terrain, const struct sites *sites, double energy,
                        double action, const struct bounds *limit);

#endif
