#include "base/parallel.h"

#include <omp.h>
#include <stdatomic.h>

/* Runs long enough to hide the scheduling, yet many enough to even out the costly cells. By
 * judgement. */
enum { RUNS_A_THREAD = 64 };

pum_status parallel_for(const struct budget *budget, int begin, int end, parallel_task task,
                        void *context, pum_error *error)
{
    atomic_int first_failure = end;
    pum_status status = PUM_OK;
    omp_lock_t lock;
    omp_init_lock(&lock);

#pragma omp parallel for num_threads(budget->threads)                                              \
    schedule(dynamic, 1 + (end - begin) / (RUNS_A_THREAD * budget->threads))
    for (int index = begin; index < end; index++) {
        if (index > atomic_load_explicit(&first_failure, memory_order_relaxed))
            continue;
        pum_error own;
        const pum_status result = budget_is_cancelled(budget)
                                      ? budget_go_on(budget, &own)
                                      : task(context, omp_get_thread_num(), index, &own);
        if (result == PUM_OK)
            continue;
        omp_set_lock(&lock);
        if (index < atomic_load(&first_failure)) {
            atomic_store(&first_failure, index);
            status = result;
            *error = own;
        }
        omp_unset_lock(&lock);
    }
    omp_destroy_lock(&lock);
    return status;
}

int parallel_default_threads(void)
{
    return omp_get_max_threads();
}
