/* Coefficients that differ from one group of a user's cells to another.
 *
 * A material is a whole set of coefficients, and each coarse cell's box says which one it has. What
 * is done cell by cell reads those, so a jump between two materials costs nothing. The problem's
 * own coefficients become callbacks that look up the cell, for all that knows only a point. */
#ifndef PUMICE_PROBLEM_MATERIALS_H
#define PUMICE_PROBLEM_MATERIALS_H

#include "problem/problem.h"

/* A group of cells, and the functions that replace the problem's there; the others are absent. */
struct material_region {
    const struct group *group;
    struct function functions[COEFFICIENTS];
};

/* Call it once, before the features are found. Regions may share cells, unless they give the same
 * coefficient. From here on the problem must not move. */
pum_status materials_create(struct problem *problem, int count,
                            const struct material_region *regions, pum_error *error);

#endif
