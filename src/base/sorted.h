/* Sets of indices kept as strictly increasing arrays: a cell's unknowns, a matrix column's rows. */
#ifndef PUMICE_BASE_SORTED_H
#define PUMICE_BASE_SORTED_H

#include <stdint.h>

/*@ predicate rising(int64_t *items, integer begin, integer end) =
      \forall integer i, j; begin <= i < j < end ==> items[i] < items[j];
    predicate has(int64_t *items, integer begin, integer end, integer key) =
      \exists integer i; begin <= i < end && items[i] == key;
*/

/* The first position in [begin, end) whose item is at least `key`, or `end`. */
/*@ requires 0 <= begin <= end && \valid_read(items + (begin .. end - 1));
    requires rising(items, begin, end);
    assigns \nothing;
    ensures begin <= \result <= end;
    ensures \forall integer i; begin <= i < \result ==> items[i] < key;
    ensures \forall integer i; \result <= i < end ==> items[i] >= key; */
int64_t sorted_search(const int64_t *items, int64_t begin, int64_t end, int64_t key);

/* Adds `key` unless it is there, and returns the new count. There must be room for one more. */
/*@ requires 0 <= count < INT64_MAX && \valid(items + (0 .. count)) && rising(items, 0, count);
    assigns items[0 .. count];
    ensures rising(items, 0, \result);
    behavior there:
      assumes has(items, 0, count, key);
      ensures \result == count && \forall integer i; 0 <= i < count ==> items[i] == \old(items[i]);
    behavior new:
      assumes !has(items, 0, count, key);
      ensures \result == count + 1;
      ensures \forall integer i; 0 <= i < count ==>
        items[\old(items[i]) < key ? i : i + 1] == \old(items[i]);
      ensures has(items, 0, count + 1, key);
    complete behaviors;
    disjoint behaviors; */
int64_t sorted_insert(int64_t *items, int64_t count, int64_t key);

#endif
