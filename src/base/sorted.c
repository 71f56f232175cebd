#include "base/sorted.h"

int64_t sorted_search(const int64_t *items, int64_t begin, int64_t end, int64_t key)
{
    int64_t low = begin, high = end;
    /*@ loop invariant begin <= low <= high <= end;
        loop invariant \forall integer i; begin <= i < low ==> items[i] < key;
        loop invariant \forall integer i; high <= i < end ==> items[i] >= key;
        loop assigns low, high;
        loop variant high - low; */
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
    /*@ loop invariant at <= i <= count;
        loop invariant \forall integer k; 0 <= k < i ==> items[k] == \at(items[k], Pre);
        loop invariant \forall integer k; i < k <= count ==> items[k] == \at(items[k - 1], Pre);
        loop assigns i, items[at + 1 .. count];
        loop variant i; */
    for (int64_t i = count; i > at; i--)
        items[i] = items[i - 1];
    items[at] = key;
    /*@ assert items[at] == key; */
    /*@ assert rising(items, 0, at) && \forall integer k; 0 <= k < at ==> items[k] < key; */
    /*@ assert \forall integer k; at < k <= count ==> key < items[k] == \at(items[k - 1], Pre); */
    /*@ assert rising(items, at + 1, count + 1); */
    return count + 1;
}
