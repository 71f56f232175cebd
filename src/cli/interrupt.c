#include "interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

/* The microseconds for which a cancelled solve may finish its work; longer would feel like a hang.
 * By judgement. */
enum { PATIENCE = 300000 };

/* A handler may run on any thread. Whoever exchanges `kept` owns its text. */
static char taken[1];
static _Atomic(pum_problem *) watched;
static _Atomic(char *) kept;
static atomic_int signals;
static atomic_bool waits;

static void give_up(int signal_number)
{
    (void)signal_number;
    char *text = atomic_load(&kept);
    if (text == NULL || text == taken || !atomic_compare_exchange_strong(&kept, &text, taken))
        return;
    size_t left = strlen(text);
    for (ssize_t written; left > 0 && (written = write(STDOUT_FILENO, text, left)) > 0;
         text += written)
        left -= (size_t)written;
    static const char message[] = "pumice: interrupted\n";
    _exit(write(STDERR_FILENO, message, sizeof message - 1) < 0 || left > 0 ? 3 : 1);
}

static void cancel(int signal_number)
{
    pum_problem_cancel(atomic_load(&watched));
    if (atomic_fetch_add(&signals, 1) > 0)
        give_up(signal_number);
    else if (!atomic_load(&waits))
        (void)setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = PATIENCE}, NULL);
}

static void handle(int signal_number, void (*handler)(int))
{
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = handler;
    (void)sigaction(signal_number, &action, NULL);
}

void interrupt_watch(pum_problem *problem, bool patient)
{
    atomic_store(&watched, problem);
    atomic_store(&waits, patient);
    interrupt_keep(calloc(1, 1));
    handle(SIGALRM, give_up);
    handle(SIGINT, cancel);
    handle(SIGTERM, cancel);
}

void interrupt_keep(char *text) /* NOLINT(readability-non-const-parameter): it is freed later */
{
    char *old = atomic_load(&kept);
    while (old == taken || !atomic_compare_exchange_strong(&kept, &old, text))
        if (old == taken) /* a handler is about to exit */
            pause();
    free(old);
}

void interrupt_release(void)
{
    interrupt_keep(NULL);
    atomic_store(&watched, NULL);
}
