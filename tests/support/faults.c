#include "support/faults.h"

#include <SuiteSparse_config.h>
#include <stdlib.h>

static long countdown = -1;
static bool struck;

static bool fails(void)
{
    if (countdown < 0 || countdown-- > 0)
        return false;
    return struck = true;
}

/* The linker sends Pumice's calls here. */
/* NOLINTBEGIN(bugprone-reserved-identifier) */
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    return fails() ? NULL : __real_realloc(block, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void *failing_malloc(size_t size)
{
    return fails() ? NULL : malloc(size);
}

void faults_fail_after(long count)
{
    SuiteSparse_config.malloc_func = failing_malloc;
    SuiteSparse_config.calloc_func = __wrap_calloc;
    SuiteSparse_config.realloc_func = __wrap_realloc;
    countdown = count;
    struck = false;
}

bool faults_struck(void)
{
    return struck;
}
