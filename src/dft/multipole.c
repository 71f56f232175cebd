#include "dft/multipole.h"

#include "base/numbers.h"

/* Returns the squared distance. */
static double harmonics(const double center[3], const double point[3],
                        double complex out[][MULTIPOLE_ORDER + 1])
{
    const double x = point[0] - center[0], y = point[1] - center[1], z = point[2] - center[2],
                 squared = x * x + y * y + z * z;
    for (int m = 0; m <= MULTIPOLE_ORDER; m++) {
        out[m][m] = m == 0 ? 1 : (x + y * I) / (2 * m) * out[m - 1][m - 1];
        for (int l = m + 1; l <= MULTIPOLE_ORDER; l++)
            out[l][m] =
                ((2 * l - 1) * z * out[l - 1][m] - (l > m + 1 ? squared * out[l - 2][m] : 0)) /
                (double)((l + m) * (l - m));
    }
    return squared;
}

void multipole_add(struct multipole *multipole, double charge, const double point[3])
{
    double complex own[MULTIPOLE_ORDER + 1][MULTIPOLE_ORDER + 1];
    (void)harmonics(multipole->center, point, own);
    for (int l = 0; l <= MULTIPOLE_ORDER; l++)
        for (int m = 0; m <= l; m++)
            multipole->moments[l][m] += charge * own[l][m];
}

/* By the addition theorem, in which m and -m give conjugate terms. */
double multipole_potential(const struct multipole *multipole, const double point[3])
{
    static const double factorial[2 * MULTIPOLE_ORDER + 1] = {1,   1,   2,    6,    24,
                                                              120, 720, 5040, 40320};
    double complex own[MULTIPOLE_ORDER + 1][MULTIPOLE_ORDER + 1];
    const double squared = harmonics(multipole->center, point, own);
    double sum = 0;
    for (int l = MULTIPOLE_ORDER; l >= 0; l--) {
        sum /= squared;
        for (int m = 0; m <= l; m++)
            sum += (m > 0 ? 2 : 1) * factorial[l - m] * factorial[l + m] *
                   creal(conj(multipole->moments[l][m]) * own[l][m]);
    }
    return sum / sqrt(squared);
}

double multipole_dipole(const struct multipole *multipole, int axis)
{
    const double complex *first = multipole->moments[1];
    const double own[3] = {2 * creal(first[1]), 2 * cimag(first[1]), creal(first[0])};
    return own[axis] + creal(multipole->moments[0][0]) * multipole->center[axis];
}
