/* Numbers sets of up to four vertices, such as edges and faces, as they come: a hash table. */
#ifndef PUMICE_DOMAIN_VERTEX_SETS_H
#define PUMICE_DOMAIN_VERTEX_SETS_H

#include "base/error.h"

#include <stddef.h>

/* Its vertices rise, and negative numbers fill what is left. */
struct vertex_set {
    int vertex[4];
};

/* Of the four least among those that are not negative. */
struct vertex_set vertex_set_of(int count, const int *vertices);
int vertex_set_size(const struct vertex_set *set);

/* A zeroed one is empty. */
struct vertex_sets {
    struct vertex_set *items;
    int count;
    int *slots; /* 1 + a number, or 0 */
    size_t capacity, slot_count;
};

/* Makes room for so many in all, which spares the table from growing step by step. */
pum_status vertex_sets_reserve(struct vertex_sets *sets, size_t count, pum_error *error);

/* The number of a set. One that is new gets the next. */
pum_status vertex_sets_add(struct vertex_sets *sets, struct vertex_set set, int *number,
                           pum_error *error);

/* The same, or a negative number if it is not there. */
int vertex_sets_find(const struct vertex_sets *sets, struct vertex_set set);

void vertex_sets_destroy(struct vertex_sets *sets);

#endif
