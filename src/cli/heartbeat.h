/* Says on standard error what a run is doing, whenever it has shown nothing for some seconds. */
#ifndef PUMICE_CLI_HEARTBEAT_H
#define PUMICE_CLI_HEARTBEAT_H

#include <pthread.h>
#include <pumice/pumice.h>
#include <stdbool.h>

struct heartbeat {
    const pum_problem *problem; /* NULL unless it beats */
    double began, due;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t stopped;
};

/* For no problem, it stays silent. */
void heartbeat_start(struct heartbeat *heartbeat, const pum_problem *problem);

/* Other progress has been shown. */
void heartbeat_postpone(struct heartbeat *heartbeat);

void heartbeat_stop(struct heartbeat *heartbeat);

#endif
