/* The potential of charges, far from a centre near them. */
#ifndef PUMICE_DFT_MULTIPOLE_H
#define PUMICE_DFT_MULTIPOLE_H

#include <complex.h>

/* A higher order would allow nearer walls, and cost more on each cell. By judgement. */
enum { MULTIPOLE_ORDER = 4 };

/* [l][m] is the sum of each charge times the regular solid harmonic r^l P_lm e^(i m phi) / (l + m)!
 * of its offset. Start it zeroed, but for the centre. */
struct multipole {
    double center[3];
    double complex moments[MULTIPOLE_ORDER + 1][MULTIPOLE_ORDER + 1];
};

void multipole_add(struct multipole *multipole, double charge, const double point[3]);
double multipole_potential(const struct multipole *multipole, const double point[3]);

/* The sum of each charge times its coordinate. */
double multipole_dipole(const struct multipole *multipole, int axis);

#endif
