/* A problem's boundary sections, as the conditions that a space takes. */
#ifndef PUMICE_PROBLEM_CONDITIONS_H
#define PUMICE_PROBLEM_CONDITIONS_H

#include "problem/problem.h"

/* One for each section, and a last one for all other faces. The caller frees them. */
pum_status conditions_list(const struct problem *problem, struct boundary **conditions,
                           pum_error *error);

/* Gives a box the grid lines at which the condition changes; with `jumps`, also those at which
 * natural data jump. */
pum_status conditions_find_borders(struct problem *problem, bool jumps, pum_error *error);

/* Notes each section that claims nothing, or that was denied a sliver wide enough to be meant. */
void conditions_note(const struct problem *problem, const struct boundary_map *map,
                     struct notes *notes);

#endif
