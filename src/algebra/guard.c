#include "algebra/guard.h"

#include "base/thread.h"

#include <cholmod.h>
#include <omp.h>
#include <time.h>

/* NULL unless the BLAS in this process is OpenBLAS. */
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int threads) __attribute__((weak));
extern int openblas_get_parallel(void) __attribute__((weak));

extern int blas_is_num_threads_set_explicitly __attribute__((weak));

/* The OpenMP build is steered through OpenMP alone, whose settings are each thread's own. To set
 * its count would make newer releases ignore OpenMP for good. */
enum blas { BLAS_OTHER, BLAS_PTHREADS, BLAS_OPENMP };

/* A run that waits for a lock looks so many nanoseconds apart. By judgement. */
enum { PAUSE = 50000 };

/* A lock that many may hold: OpenBLAS with its own threads has one count for the whole process. */
static struct {
    pthread_mutex_t mutex;
    int holders, hosts_threads;
} blas_lock = {PTHREAD_MUTEX_INITIALIZER, 0, 0};

static atomic_bool locks[EXCLUSIVES];
static pthread_once_t fork_watch = PTHREAD_ONCE_INIT;

static enum blas blas_kind(void)
{
    return openblas_get_parallel != NULL ? (enum blas)openblas_get_parallel() : BLAS_OTHER;
}

static void set_blas_threads(int threads)
{
    if (openblas_get_num_threads() != threads)
        openblas_set_num_threads(threads);
}

static void hold_still(void)
{
    pthread_mutex_lock(&blas_lock.mutex);
}

static void let_go(void)
{
    pthread_mutex_unlock(&blas_lock.mutex);
}

/* Whoever held a lock is not in the child. */
static void free_in_child(void)
{
    if (blas_lock.holders > 0)
        set_blas_threads(blas_lock.hosts_threads);
    blas_lock.holders = 0;
    for (int library = 0; library < EXCLUSIVES; library++)
        atomic_store(&locks[library], false);
    let_go();
}

static void watch_forks(void)
{
    (void)pthread_atfork(hold_still, let_go, free_in_child);
}

/* For the calling thread. A BLAS that gets fewer threads than it counts on waits for ever, so one
 * on which the host has forced a count gets that. Before version 4, CHOLMOD asks for four threads
 * by number, and only a ban on parallel regions stops them. */
static void steer_openmp(void)
{
    const bool forced = blas_kind() == BLAS_OPENMP && &blas_is_num_threads_set_explicitly != NULL &&
                        blas_is_num_threads_set_explicitly;
    const int threads = forced ? openblas_get_num_threads() : 1;
    omp_set_num_threads(threads);
    omp_set_max_active_levels(CHOLMOD_MAIN_VERSION >= 4 || threads > 1);
}

struct guard guard_enter(void)
{
    const struct guard guard = {omp_get_max_threads(), omp_get_max_active_levels()};
    (void)pthread_once(&fork_watch, watch_forks);
    steer_openmp();
    if (blas_kind() == BLAS_PTHREADS) {
        hold_still();
        if (blas_lock.holders++ == 0)
            blas_lock.hosts_threads = openblas_get_num_threads();
        set_blas_threads(1);
        let_go();
    }
    return guard;
}

void guard_leave(struct guard guard)
{
    if (blas_kind() == BLAS_PTHREADS) {
        hold_still();
        /* Any count but ours is one that the host has set since. */
        if (--blas_lock.holders == 0 && openblas_get_num_threads() == 1)
            set_blas_threads(blas_lock.hosts_threads);
        let_go();
    }
    omp_set_num_threads(guard.openmp_threads);
    omp_set_max_active_levels(guard.openmp_levels);
}

struct threaded {
    int threads;
    void (*job)(void *context);
    void *context;
};

static void set_shared_threads(int threads)
{
    hold_still();
    set_blas_threads(blas_lock.holders == 1 ? threads : 1);
    let_go();
}

static void *run_threaded(void *context)
{
    const struct threaded *own = context;
    steer_openmp();
    set_shared_threads(own->threads);
    own->job(own->context);
    set_shared_threads(1);
    return NULL;
}

/* On a thread of its own, since the threaded BLAS needs a large stack. The OpenMP build stays on
 * one thread: neither GCC's threads nor LLVM's locks would survive a fork(). */
void guard_run_threaded(int threads, void (*job)(void *context), void *context)
{
    struct threaded threaded = {threads, job, context};
    pthread_t thread;
    if (threads > 1 && blas_kind() == BLAS_PTHREADS &&
        thread_start(&thread, run_threaded, &threaded))
        pthread_join(thread, NULL);
    else
        job(context);
}

pum_status guard_lock(enum exclusive library, const struct budget *budget, pum_error *error)
{
    (void)pthread_once(&fork_watch, watch_forks);
    while (atomic_exchange(&locks[library], true)) {
        PUM_TRY(budget_go_on(budget, error));
        (void)nanosleep(&(struct timespec){.tv_nsec = PAUSE}, NULL);
    }
    return PUM_OK;
}

void guard_unlock(enum exclusive library)
{
    atomic_store(&locks[library], false);
}
