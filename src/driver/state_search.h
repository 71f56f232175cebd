/* Goes after the states that the count found lacking. */
#ifndef PUMICE_DRIVER_STATE_SEARCH_H
#define PUMICE_DRIVER_STATE_SEARCH_H

#include "equation/solution.h"

/* Refines where they would live, with degrees up to `max_degree`, and makes the next solve a cold
 * one for more states. */
pum_status state_search(struct discretisation *discretisation, int max_degree,
                        struct solution *solution, pum_error *error);

#endif
