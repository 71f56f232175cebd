/* An error estimate from how the solution has changed over the last cycles. */
#ifndef PUMICE_ADAPT_EXTRAPOLATE_H
#define PUMICE_ADAPT_EXTRAPOLATE_H

/* The error in question falls like eta^2: an eigenvalue's, or the square of the energy error. */
struct progress {
    double unknowns, eta_squared;
    double gain;     /* by how much that error fell since the cycle before */
    double rounding; /* a gain this small cannot be told from none */
};

/* The error of the last of the cycles, or NaN while they are too few to tell. */
double extrapolate_error(const struct progress *cycles, int count, int dimension);

#endif
