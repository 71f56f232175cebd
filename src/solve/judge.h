/* How large a cycle's error is, by the dual norm. */
#ifndef PUMICE_SOLVE_JUDGE_H
#define PUMICE_SOLVE_JUDGE_H

#include "solve/run.h"

/* Sets the run's dual norms and verdict for the cycle just solved. */
pum_status judge_cycle(struct run *run, const struct progress *progress, pum_error *error);

/* A state's dual norm, with the verdict's safety. */
double discretisation_error(const struct run *run, int state);

#endif
