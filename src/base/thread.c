#include "base/thread.h"

#include <signal.h>
#include <time.h>

/* What glibc gives a thread, and so what the BLAS and a host's callbacks are used to. */
enum { STACK_BYTES = 8 << 20 };

bool thread_start(pthread_t *thread, void *(*run)(void *context), void *context)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPROF};
    pthread_attr_t attributes;
    sigset_t blocked, usual;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    (void)sigfillset(&blocked);
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) /* those are the thread's own */
        (void)sigdelset(&blocked, faults[k]);
    (void)pthread_sigmask(SIG_SETMASK, &blocked, &usual);
    const bool started = pthread_create(thread, &attributes, run, context) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &usual, NULL);
    (void)pthread_attr_destroy(&attributes);
    return started;
}

double clock_now(void)
{
    static const double NANOSECOND = 1e-9;
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + NANOSECOND * (double)now.tv_nsec;
}
