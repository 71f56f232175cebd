#include "support/check.h"

#include <stdarg.h>
#include <stdio.h>

pum_error error;

void check_failed(const char *file, int line, const char *format, ...)
{
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    cr_assert_fail("%s:%d: %s", file, line, message);
    abort();
}

void check_between(const char *file, int line, const char *what, double value, double low,
                   double high)
{
    if (!(value >= low && value <= high))
        check_failed(file, line, "%s is %.17g, outside [%.17g, %.17g]", what, value, low, high);
}

void check_contains(const char *file, int line, const char *text, const char *part)
{
    if (text == NULL || strstr(text, part) == NULL)
        check_failed(file, line, "\"%s\" lacks \"%s\"", text == NULL ? "(null)" : text, part);
}

int random_below(uint64_t *seed, int count)
{
    return (int)(random_uniform(seed) * count);
}

double random_between(uint64_t *seed, double low, double high)
{
    return low + (high - low) * random_uniform(seed);
}

/* Blocks stay reachable from here until the process ends, so they are no leaks. */
static struct block {
    struct block *next;
    max_align_t data[];
} * blocks;

void *scratch(size_t count, size_t size)
{
    struct block *block = malloc(sizeof *block + count * size);
    CHECK(block != NULL);
    block->next = blocks;
    blocks = block;
    return memset(block->data, 0, count * size);
}

char *text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *result = scratch(size, 1);
    va_start(arguments, format);
    (void)vsnprintf(result, size, format, arguments);
    va_end(arguments);
    return result;
}
