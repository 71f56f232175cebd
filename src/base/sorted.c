#include "base/sorted.h"

int64_t sorted_search(const int64_t *items, int64_t begin, int64_t end, int64_t key)
{
    int64_t low = begin, high = end;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (items[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int64_t sorted_insert(int64_t *items, int64_t count, int64_t key)
{
    const int64_t at = sorted_search(items, 0, count, key);
    if (at < count && items[at] == key)
        return count;
    for (int64_t i = count; i > at; i--)
        items[i] = items[i - 1];
    items[at] = key;
    return count + 1;
}
