#include "base/budget.h"

#include "base/numbers.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* A run may use this share of the memory, since its foresight is rough; more risks being killed.
 * The threads' address space is what the C library and OpenBLAS map, rounded up. */
static const double USABLE_SHARE = 0.8, FIRST_THREAD_BYTES = 140e6, THREAD_BYTES = 215e6,
                    MEGABYTE = 1e6;

/* The whole number that starts a file of the kernel's, or `otherwise`. */
static double number_in(const char *path, double otherwise)
{
    char line[64] = "";
    FILE *file = fopen(path, "r");
    if (file != NULL) {
        if (fgets(line, sizeof line, file) == NULL)
            line[0] = '\0';
        (void)fclose(file);
    }
    const double number = (double)strtoull(line, NULL, 10);
    return number > 0 ? number : otherwise;
}

/* Under a limit on address space, room is left for each thread's stack, heap and BLAS buffer.
 * OpenBLAS never returns if it cannot map that buffer. */
static double address_space(int threads, double page)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    const double left = (double)limit.rlim_cur - page * number_in("/proc/self/statm", 0);
    return real_max(1, USABLE_SHARE * (left - FIRST_THREAD_BYTES - THREAD_BYTES * (threads - 1)));
}

struct budget budget_make(int threads, double memory, const atomic_bool *cancelled,
                          struct team *team)
{
    const double page = (double)sysconf(_SC_PAGESIZE),
                 installed = page * (double)sysconf(_SC_PHYS_PAGES);
    const double container =
        real_min(number_in("/sys/fs/cgroup/memory.max", INFINITY),
                 number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", INFINITY));
    const double allowed =
        real_min(USABLE_SHARE * real_min(installed > 0 ? installed : INFINITY, container) /
                     (team != NULL ? team->neighbours : 1),
                 address_space(threads, page));
    return (struct budget){threads, memory > 0 ? real_min(memory, allowed) : allowed, 0, cancelled,
                           team};
}

pum_status budget_foresee(const struct budget *budget, double bytes, const char *what,
                          pum_error *error)
{
    if (budget->memory == 0 || budget->held + bytes <= budget->memory)
        return budget_go_on(budget, error);
    return PUM_FAIL(error, PUM_ERROR_LIMIT,
                    "%s would take the memory to %.0f MB, and the limit is %.0f MB", what,
                    ceil((budget->held + bytes) / MEGABYTE), floor(budget->memory / MEGABYTE));
}
