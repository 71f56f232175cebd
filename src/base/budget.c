#include "base/budget.h"

#include "base/numbers.h"
#include "base/print.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* A run may use this share of the memory, since its foresight is rough; more risks being killed.
 * The threads' address space is what the C library and OpenBLAS map, rounded up. */
static const double USABLE_SHARE = 0.8, FIRST_THREAD_BYTES = 140e6, THREAD_BYTES = 215e6,
                    MEGABYTE = 1e6;

enum { LONGEST_GROUP = 1024 };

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

/* From a group, such as "/a/b", up to the root. Within a container the root is its own group, and
 * the longer paths may lead nowhere. */
static double least_limit(const char *root, const char *controller, char *group, const char *name)
{
    double least = INFINITY;
    for (char *end = group + strlen(group); end != NULL; end = strrchr(group, '/')) {
        char path[2 * LONGEST_GROUP];
        *end = '\0';
        print_into(path, sizeof path, "%s%s%s/%s", root, controller, group, name);
        least = real_min(least, number_in(path, INFINITY));
    }
    return least;
}

/* A line is "ID:CONTROLLERS:GROUP". Version 2 of control groups names no controllers. */
double budget_of_container(const char *groups, const char *root)
{
    char line[LONGEST_GROUP];
    double least = INFINITY;
    FILE *file = fopen(groups, "r");
    while (file != NULL && fgets(line, sizeof line, file) != NULL) {
        char *controllers = strchr(line, ':'),
             *group = controllers != NULL ? strchr(++controllers, ':') : NULL;
        if (group == NULL)
            continue;
        *group++ = '\0';
        group[strcspn(group, "\n")] = '\0';
        if (controllers[0] == '\0')
            least = real_min(least, least_limit(root, "", group, "memory.max"));
        else if (strstr(controllers, "memory") != NULL)
            least = real_min(least, least_limit(root, "/memory", group, "memory.limit_in_bytes"));
    }
    if (file != NULL)
        (void)fclose(file);
    return least;
}

struct budget budget_make(int threads, double memory, struct signals *signals, struct team *team)
{
    const double page = (double)sysconf(_SC_PAGESIZE),
                 installed = page * (double)sysconf(_SC_PHYS_PAGES);
    const double container = budget_of_container("/proc/self/cgroup", "/sys/fs/cgroup");
    const double allowed =
        real_min(USABLE_SHARE * real_min(installed > 0 ? installed : INFINITY, container) /
                     (team != NULL ? team->neighbours : 1),
                 address_space(threads, page));
    return (struct budget){
        threads, memory > 0 ? real_min(memory, allowed) : allowed, 0, signals, team, NULL};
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
