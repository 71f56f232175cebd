/* Where the potential lies below a level outside a box.
 *
 * If it does nowhere, the states below that level can be counted within the box, with its walls
 * left free. The search ends at 65,536 times the box's size. */
#ifndef PUMICE_BOUNDS_EXTERIOR_H
#define PUMICE_BOUNDS_EXTERIOR_H

#include "coefficient/coefficients.h"
#include "mesh/geometry.h"

struct exterior {
    struct bounds box; /* the given one, or a larger one */
    /* The potential is above the level beyond that. If not, it has valleys that run off, or its
     * intervals are too loose to tell. */
    bool bounded;
};

struct exterior exterior_enclose(const struct coefficients *coefficients, const struct bounds *box,
                                 double level);

/* Whether the potential also stays above the level from there on, to MAX_COORDINATE. */
bool exterior_is_clear_beyond(const struct coefficients *coefficients, const struct bounds *box,
                              double level);

/* Whether there is room for a state below the level at the far end of the search; if so, where. */
bool exterior_is_open(const struct coefficients *coefficients, const struct bounds *box,
                      double level, double point[3]);

#endif
