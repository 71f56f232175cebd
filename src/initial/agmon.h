/* How far the states below an energy E extend.
 *
 * Where V > E, a state decays about as exp(-S), for the action S: the integral of kappa = sqrt((V -
 * E) / a) along the cheapest path (Agmon 1982). That path is followed outwards from each site,
 * along each axis. */
#ifndef PUMICE_INITIAL_AGMON_H
#define PUMICE_INITIAL_AGMON_H

#include "initial/sites.h"

struct reach {
    struct bounds box;
    bool closed;  /* the states were well on their way to decaying on every side */
    double decay; /* the slowest rate kappa at its edges, far from any nucleus */
};

/* The box at whose faces the states have decayed by exp(-action); but no more
 * than `limit`. */
struct reach agmon_reach(const struct potential *potential, const struct sites *sites,
                         double energy, double action, const struct bounds *limit);

#endif
