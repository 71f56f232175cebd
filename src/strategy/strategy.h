/* What the driver needs of a way to refine: a table of functions, with state that is private to it.
 */
#ifndef PUMICE_STRATEGY_STRATEGY_H
#define PUMICE_STRATEGY_STRATEGY_H

#include "equation/equation.h"

struct strategy {
    const struct strategy_type *type;
    struct equation *equation;
    void *state;  /* zeroed at first */
    bool resumed; /* the first mesh was refined to match another run's last */
};

/* What a strategy makes of a cycle. */
struct assessment {
    double *indicators; /* eta_K^2 of each cell; the caller gives the array, zeroed */
    double eta;
    double estimate;  /* of the quantity that the tolerance bounds; NaN while it cannot tell */
    bool at_rounding; /* no refinement can lower it */
};

/* The functions that are marked optional may be NULL. */
struct strategy_type {
    const char *name;    /* in a problem file */
    bool raises_degrees; /* up to the method's highest */
    size_t state_size;
    void (*destroy)(void *state); /* optional */

    pum_status (*estimate)(struct strategy *strategy, struct discretisation *discretisation,
                           const struct solution *solution, struct assessment *assessment,
                           pum_error *error);

    /* Sets marks for discretisation_refine(), which start as PUM_KEEP. A limit if none would help.
     */
    pum_status (*mark)(const struct strategy *strategy, const struct discretisation *discretisation,
                       const struct solution *solution, int *marks, pum_error *error);

    /* Optional. Chooses the box and the first mesh, where the problem does not, and makes that
     * mesh. */
    pum_status (*lay_out)(struct strategy *strategy, struct discretisation *discretisation,
                          struct solution *solution, pum_error *error);

    /* Optional. Comes after an estimate, before the marks are applied. It may change the
     * quadrature; or make a new first mesh, and set *restarted. */
    pum_status (*review)(struct strategy *strategy, struct discretisation *discretisation,
                         struct solution *solution, bool *restarted, pum_error *error);
    /* Optional. Comes when the solution's certificate has shares, which it may follow. */
    void (*heed_bounds)(struct strategy *strategy, const struct solution *solution);
};

/* All strategies, up to a NULL. The first is the default, and the second splits every cell. */
extern const struct strategy_type *const STRATEGIES[];

#endif
