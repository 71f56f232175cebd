/* Assertions and seeded choices for all tests. */
#ifndef PUMICE_TESTS_CHECK_H
#define PUMICE_TESTS_CHECK_H

#include "base/error.h"
#include "base/numbers.h"
#include "base/random.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each test runs in a process of its own, so one will do for all. */
extern pum_error error;

/* Criterion reports every passed assertion to its runner, which is too slow for inner loops. */
void check_failed(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4), noreturn));

#define CHECK_THAT(condition, ...)                                                                 \
    ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, __VA_ARGS__))
#define CHECK(condition) CHECK_THAT(condition, "%s is false", #condition)
#define CHECK_OK(call) CHECK_THAT((call) == PUM_OK, "%s failed: %s", #call, error.message)

#define CHECK_BETWEEN(value, low, high) check_between(__FILE__, __LINE__, #value, value, low, high)
#define CHECK_NEAR(value, expected, tolerance)                                                     \
    CHECK_BETWEEN(value, (expected) - (tolerance), (expected) + (tolerance))
#define CHECK_RATIO(value, expected, tolerance) CHECK_NEAR((value) / (expected), 1, tolerance)
#define CHECK_EQUAL(value, expected) CHECK_BETWEEN(value, expected, expected)
#define CHECK_CONTAINS(text, part) check_contains(__FILE__, __LINE__, text, part)

void check_between(const char *file, int line, const char *what, double value, double low,
                   double high);
void check_contains(const char *file, int line, const char *text, const char *part);

/* A budget with workspaces for that many threads, and no crew or limit. */
#define THREADS(count) (&(struct budget){.threads = (count)})

/* Its missing coordinates are 0. */
#define POINT(...) ((const double[3]){__VA_ARGS__})

/* Runs the statement that follows with each of those numbers. */
#define FOR_EACH(name, ...)                                                                        \
    for (const double name##_list[] = {__VA_ARGS__}, *name##_at = name##_list;                     \
         name##_at < name##_list + COUNT_OF(name##_list); name##_at++)                             \
        for (const double name = *name##_at, *name##_once = &name; name##_once != NULL;            \
             name##_once = NULL)

/* Uniform in [0, count). */
int random_below(uint64_t *seed, int count);
double random_between(uint64_t *seed, double low, double high);

/* Zeroed, and freed when the test ends. */
void *scratch(size_t count, size_t size);
#define SCRATCH(type, count) ((type *)scratch((size_t)(count), sizeof(type)))

/* A formatted string, likewise. */
char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
