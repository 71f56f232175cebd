/* The exact solutions, as ../proofs/Oracles.v defines them, and the table that Coq proves of them.
 */
#ifndef PUMICE_VERIFICATION_ORACLES_H
#define PUMICE_VERIFICATION_ORACLES_H

#include <stdbool.h>

/* Normalised eigenfunctions. Those that are odd are so in x. */
double hydrogen_1s(const double x[3]);
double hydrogen_2s(const double x[3]);
double hydrogen_2p(const double x[3]);
double oscillator_0(const double x[3]);
double oscillator_1(const double x[3]);

/* -lap potential = 4 pi density: hydrogen's electron, less a Gaussian nucleus of width sigma. */
double density(double sigma, const double x[3]);
double potential(double sigma, const double x[3]);

struct oracle_row {
    char name[32];
    double arguments[7];
    double value, radius;
};

/* Row `index` of the table; false past the end. */
bool oracle_row(int index, struct oracle_row *row);

/* The value in the row with that name and those first two arguments. Without one, the test fails.
 */
double oracle(const char *name, double first, double second);

#endif
