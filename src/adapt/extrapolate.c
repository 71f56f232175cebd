/* If the error fell by a factor q while it lost the sum of the gains, then gains / (q - 1) of it is
 * left. Two guesses at q are at hand: the fall of eta^2, and that of linear elements on an ideal
 * mesh. The first is too hopeful while the mesh is coarse, and the second at a singularity that the
 * mesh ignores, so the smaller is used; and only over cycles that doubled the unknowns and halved
 * eta^2. */
#include "adapt/extrapolate.h"

#include <math.h>

/* The factor on that; more costs cycles. Gains count as rounding only if eta^2 is within the second
 * of it. Tuned. */
static const double SAFETY = 2, NEAR_ROUNDING = 1e6;

double extrapolate_error(const struct progress *cycles, int count, int dimension)
{
    const struct progress *last = &cycles[count - 1];
    double gains = 0;
    for (int first = count - 2; first >= 0; first--) {
        gains += cycles[first + 1].gain;
        const double growth = last->unknowns / cycles[first].unknowns;
        const double fall = cycles[first].eta_squared / last->eta_squared;
        if (!(growth >= 2 && isfinite(growth)))
            continue;
        if (gains <= last->rounding && last->eta_squared <= NEAR_ROUNDING * last->rounding)
            return last->rounding; /* nothing is left to fall */
        if (fall >= 2)
            return fmax(last->rounding,
                        SAFETY * gains / (fmin(fall, pow(growth, 2.0 / dimension)) - 1));
    }
    return NAN;
}
