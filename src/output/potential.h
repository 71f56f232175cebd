/* The potential of a finished eigenproblem, for drawing. */
#ifndef PUMICE_OUTPUT_POTENTIAL_H
#define PUMICE_OUTPUT_POTENTIAL_H

#include "driver/history.h"

/* A callback's is unknown, since a solution outlasts it. */
enum potential_kind { POTENTIAL_NONE, POTENTIAL_KNOWN, POTENTIAL_UNKNOWN };
enum potential_kind potential_kind_of(const struct history *history);

/* With the nuclei's, at a point in the user's frame. It is NaN outside the domain. */
double posed_potential_at(const struct history *history, const double point[3]);

struct shown_range {
    double low, high;
    bool cut; /* some values lie beyond it */
};

/* All the finite values, but for a pole's few that would leave no contrast to the rest. */
pum_status shown_range_of(const double *values, int count, struct shown_range *range,
                          pum_error *error);

#endif
