/* Sets of indices kept as strictly increasing arrays: a cell's unknowns, a matrix column's rows. */
#ifndef PUMICE_BASE_SORTED_H
#define PUMICE_BASE_SORTED_H

#include <stdint.h>

/* The first position in [begin, end) whose item is at least `key`, or `end`. */
int64_t sorted_search(const int64_t *items, int64_t begin, int64_t end, int64_t key);

/* Adds `key` unless it is there, and returns the new count. There must be room for one more. */
int64_t sorted_insert(int64_t *items, int64_t count, int64_t key);

#endif
