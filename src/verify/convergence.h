/* Pumice's own orders of convergence on a problem whose solution is known. */
#ifndef PUMICE_VERIFY_CONVERGENCE_H
#define PUMICE_VERIFY_CONVERGENCE_H

#include "driver/run.h"
#include "verify/study.h"

/* Refines evenly until the orders settle, and adds them to the study. The problem was read for this
 * use, and gets what follows from its exact solution. The history is the observer's to look at. */
pum_status convergence_study(struct problem *problem, struct budget budget, struct history *history,
                             struct observer observer, struct study *study, pum_error *error);

#endif
