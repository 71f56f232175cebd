#include "algebra/guard.h"

#include <omp.h>
#include <pthread.h>
#include <stddef.h>

/* NULL unless the BLAS in this process is OpenBLAS. */
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int threads) __attribute__((weak));

static pthread_mutex_t arpack_lock = PTHREAD_MUTEX_INITIALIZER;

void guard_set_blas_threads(int threads)
{
    if (openblas_set_num_threads != NULL && openblas_get_num_threads != NULL &&
        openblas_get_num_threads() != threads)
        openblas_set_num_threads(threads);
}

struct guard guard_enter(void)
{
    pthread_mutex_lock(&arpack_lock);
    const struct guard guard = {openblas_get_num_threads != NULL ? openblas_get_num_threads() : 1,
                                omp_get_max_threads(), omp_get_max_active_levels()};
    /* CHOLMOD asks for four threads by number; only this makes its regions run on one. */
    omp_set_max_active_levels(0);
    guard_set_blas_threads(1);
    return guard;
}

void guard_leave(struct guard guard)
{
    guard_set_blas_threads(guard.blas_threads);
    omp_set_num_threads(guard.openmp_threads); /* an OpenMP build of OpenBLAS changes it */
    omp_set_max_active_levels(guard.openmp_levels);
    pthread_mutex_unlock(&arpack_lock);
}
