/* Linked into a copy of the command, to bring about what a test cannot time from outside.
 *
 * FAULTY="memory N" fails the allocation after the N-th. FAULTY="stall N" has Ctrl-C come after N
 * cycles, and then hangs like a long factorisation. FAULTY="slow N" makes that cycle take three
 * seconds. */
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_due(const char *kind, long *count)
{
    const char *wish = getenv("FAULTY");
    return wish != NULL && strncmp(wish, kind, strlen(kind)) == 0 &&
           (*count)++ == strtol(wish + strlen(kind), NULL, 10);
}

static bool fails(void)
{
    static long allocations;
    return is_due("memory", &allocations) && fputs("faulty\n", stderr) >= 0;
}

/* NOLINTBEGIN(bugprone-reserved-identifier) */
extern void __gcov_dump(void) __attribute__((weak));
void *__real_calloc(size_t count, size_t size);
char *__real_strdup(const char *text);
FILE *__real_open_memstream(char **text, size_t *size);
_Noreturn void __real__exit(int code);

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

char *__wrap_strdup(const char *text)
{
    return fails() ? NULL : __real_strdup(text);
}

/* The command calls this after each cycle. */
FILE *__wrap_open_memstream(char **text, size_t *size)
{
    static long cycles;
    if (is_due("slow", &cycles))
        sleep(3);
    if (is_due("stall", &cycles) && raise(SIGINT) == 0)
        for (;;)
            pause();
    return fails() ? NULL : __real_open_memstream(text, size);
}

_Noreturn void __wrap__exit(int code)
{
    if (__gcov_dump != NULL)
        __gcov_dump();
    __real__exit(code);
}
/* NOLINTEND(bugprone-reserved-identifier) */
