/* The one threaded loop. */
#ifndef PUMICE_BASE_PARALLEL_H
#define PUMICE_BASE_PARALLEL_H

#include "base/budget.h"

/* `thread` is below the loop's thread count, and picks the workspace. */
typedef pum_status (*parallel_task)(void *context, int thread, int index, pum_error *error);

/* Runs the task for each index in [begin, end). The failure reported is that of the lowest index,
 * whatever the number of threads. */
pum_status parallel_for(const struct budget *budget, int begin, int end, parallel_task task,
                        void *context, pum_error *error);

/* OpenMP's own choice: OMP_NUM_THREADS, or else the number of processors. */
int parallel_default_threads(void);

#endif
