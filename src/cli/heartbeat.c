#include "heartbeat.h"

#include <stdio.h>
#include <time.h>

/* The seconds of silence before a line, and the share of the time so far by which they grow. Less
 * would crowd a log. By judgement. */
static const double SILENCE = 2, GROWTH = 0.2, NANOSECOND = 1e-9;

/* By the clock that a timed wait follows. */
static double now(void)
{
    struct timespec time = {0};
    clock_gettime(CLOCK_REALTIME, &time);
    return (double)time.tv_sec + NANOSECOND * (double)time.tv_nsec;
}

static void set_due(struct heartbeat *heartbeat)
{
    heartbeat->due = now() + SILENCE + GROWTH * (now() - heartbeat->began);
}

static void *beat(void *context)
{
    struct heartbeat *heartbeat = context;
    pthread_mutex_lock(&heartbeat->lock);
    while (heartbeat->problem != NULL) {
        if (now() >= heartbeat->due) {
            const char *activity = pum_problem_activity(heartbeat->problem);
            fprintf(stderr, "  %.0f s: %s\n", now() - heartbeat->began,
                    activity[0] != '\0' ? activity : "reading the problem");
            set_due(heartbeat);
        }
        const time_t seconds = (time_t)heartbeat->due;
        (void)pthread_cond_timedwait(
            &heartbeat->stopped, &heartbeat->lock,
            &(struct timespec){seconds, (long)((heartbeat->due - (double)seconds) / NANOSECOND)});
    }
    pthread_mutex_unlock(&heartbeat->lock);
    return NULL;
}

void heartbeat_start(struct heartbeat *heartbeat, const pum_problem *problem)
{
    *heartbeat = (struct heartbeat){problem, now(), .lock = PTHREAD_MUTEX_INITIALIZER,
                                    PTHREAD_COND_INITIALIZER};
    set_due(heartbeat);
    if (problem != NULL && pthread_create(&heartbeat->thread, NULL, beat, heartbeat) != 0)
        heartbeat->problem = NULL;
}

void heartbeat_postpone(struct heartbeat *heartbeat)
{
    pthread_mutex_lock(&heartbeat->lock);
    set_due(heartbeat);
    pthread_mutex_unlock(&heartbeat->lock);
}

void heartbeat_stop(struct heartbeat *heartbeat)
{
    if (heartbeat->problem == NULL)
        return;
    pthread_mutex_lock(&heartbeat->lock);
    heartbeat->problem = NULL;
    pthread_cond_signal(&heartbeat->stopped);
    pthread_mutex_unlock(&heartbeat->lock);
    pthread_join(heartbeat->thread, NULL);
}
