#include "domain/vertex_sets.h"

#include "base/memory.h"

#include <stdint.h>

struct vertex_set vertex_set_of(int count, const int *vertices)
{
    struct vertex_set set = {{-1, -1, -1, -1}};
    for (int k = 0; k < count; k++) {
        int carried = vertices[k] < 0 ? -1 : vertices[k];
        for (int at = 0; at < 4; at++)
            if ((unsigned)carried < (unsigned)set.vertex[at]) {
                const int larger = set.vertex[at];
                set.vertex[at] = carried;
                carried = larger;
            }
    }
    return set;
}

int vertex_set_size(const struct vertex_set *set)
{
    int size = 0;
    while (size < 4 && set->vertex[size] >= 0)
        size++;
    return size;
}

/* Where the set is, or would go: by Fibonacci hashing and linear probing. */
static int *slot_of(const struct vertex_sets *sets, const struct vertex_set *set)
{
    uint64_t hash = 0;
    for (int k = 0; k < 4; k++)
        hash = (hash ^ hash >> 32 ^ (uint32_t)set->vertex[k]) * UINT64_C(0x9e3779b97f4a7c15);
    size_t at = (size_t)(hash >> 32) & (sets->slot_count - 1);
    while (sets->slots[at] != 0 && memcmp(&sets->items[sets->slots[at] - 1], set, sizeof *set) != 0)
        at = (at + 1) & (sets->slot_count - 1);
    return &sets->slots[at];
}

pum_status vertex_sets_reserve(struct vertex_sets *sets, size_t count, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(sets->items, sets->capacity, count, error));
    if (2 * count < sets->slot_count)
        return PUM_OK;
    size_t slot_count = 2;
    while (slot_count <= 2 * count)
        slot_count *= 2;
    int *slots;
    PUM_TRY(PUM_ALLOCATE_DENSE(slots, slot_count, error));
    free(sets->slots);
    sets->slots = slots;
    sets->slot_count = slot_count;
    for (int k = 0; k < sets->count; k++)
        *slot_of(sets, &sets->items[k]) = k + 1;
    return PUM_OK;
}

pum_status vertex_sets_add(struct vertex_sets *sets, struct vertex_set set, int *number,
                           pum_error *error)
{
    PUM_TRY(vertex_sets_reserve(sets, (size_t)sets->count + 1, error));
    int *slot = slot_of(sets, &set);
    if (*slot == 0) {
        sets->items[sets->count++] = set;
        *slot = sets->count;
    }
    *number = *slot - 1;
    return PUM_OK;
}

int vertex_sets_find(const struct vertex_sets *sets, struct vertex_set set)
{
    return sets->count > 0 ? *slot_of(sets, &set) - 1 : -1;
}

void vertex_sets_destroy(struct vertex_sets *sets)
{
    free(sets->items);
    free(sets->slots);
    *sets = (struct vertex_sets){0};
}
