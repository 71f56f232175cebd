/* The box and the cells of a problem that leaves them out, where no layout is made for it. */
#ifndef PUMICE_INITIAL_DEFAULTS_H
#define PUMICE_INITIAL_DEFAULTS_H

#include "problem/problem.h"

/* A box around the nuclei that lifts no wanted eigenvalue by more than a hundredth of the
 * tolerance. It allows for a constant mass, and for no potential but theirs. */
void default_box(struct problem *problem, double mass);

/* Nearly square cells, and enough of them for the states; as few as can be if `coarse`. */
void default_cells(struct problem *problem, bool coarse);

#endif
