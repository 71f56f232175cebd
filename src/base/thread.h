/* Threads of the library's own, and the clock. */
#ifndef PUMICE_BASE_THREAD_H
#define PUMICE_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* Starts one with an ample stack, which takes none of the host's signals. False if the system has
 * none to give. */
bool thread_start(pthread_t *thread, void *(*run)(void *context), void *context);

/* Seconds, from any start. */
double clock_now(void);

#endif
