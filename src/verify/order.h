/* The observed order of convergence, from errors on ever finer meshes, and the verdict on it
 * (Roache 2002). */
#ifndef PUMICE_VERIFY_ORDER_H
#define PUMICE_VERIFY_ORDER_H

#include "pumice/pumice.h"

#include <stdbool.h>

struct series {
    int count; /* at least 1 */
    /* Coarsest first. An error up to its floor may be rounding. */
    const double *h, *errors, *floors;
    bool floors_guessed; /* then errors that fall steadily below them still count */
    double expected, slack;
};

struct finding {
    pum_verdict verdict;
    double order;  /* NaN if none can be measured */
    double before; /* the order one mesh earlier, likewise */
    bool floored;  /* the last error is rounding */
    bool settled;  /* finer meshes should not change the verdict */
};

struct finding order_assess(const struct series *series);

#endif
