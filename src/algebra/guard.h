/* The process-wide state of the libraries below us: ARPACK's saved variables, and the thread counts
 * of the BLAS and of CHOLMOD's OpenMP loops. Between enter and leave it is ours alone, so no
 * callback may run there. Afterwards it is as the host left it. */
#ifndef PUMICE_ALGEBRA_GUARD_H
#define PUMICE_ALGEBRA_GUARD_H

struct guard {
    int blas_threads, openmp_threads, openmp_levels;
};

struct guard guard_enter(void);

/* The BLAS starts on one thread. */
void guard_set_blas_threads(int threads);

void guard_leave(struct guard guard);

#endif
