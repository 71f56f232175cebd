/* The verdict on errors from ever finer meshes. */
#ifndef PUMICE_VERIFY_ORDER_H
#define PUMICE_VERIFY_ORDER_H

#include "pumice/pumice.h"

#include <stdbool.h>

struct series {
    int count; /* at least 1 */
    const double *h, *errors,
        *floors;         /* coarsest first; an error up to its floor may be rounding */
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
