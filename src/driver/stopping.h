/* The stopping rule: when a run ends, and with which outcome. */
#ifndef PUMICE_DRIVER_STOPPING_H
#define PUMICE_DRIVER_STOPPING_H

#include "driver/history.h"

/* Sets the history's outcome after a cycle. `at_rounding` says that no refinement would help. */
void stopping_check(const struct stop *stop, const struct solution *solution, bool at_rounding,
                    struct history *history);

/* Sets it after a step has failed. */
void stopping_note_failure(const struct solution *solution, pum_status status,
                           const pum_error *error, struct history *history);

#endif
