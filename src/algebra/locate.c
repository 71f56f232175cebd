/* The search that assembly makes for each column of each cell. */
#include "algebra/sparse.h"

#include "base/sorted.h"

/* Most rows are next in the column, or nearly. */
/*@ requires 0 <= at < end <= INT64_MAX - 8 && \valid_read(rows + (at .. end - 1));
    requires rising(rows, at, end);
    requires has(rows, at, end, row);
    assigns \nothing;
    ensures at <= \result < end && rows[\result] == row; */
static inline int64_t find_row(const int64_t *rows, int64_t at, int64_t end, int64_t row)
{
    enum { NEAR = 8 };
    if (rows[at] != row && at + NEAR < end && rows[at + NEAR] < row)
        at = sorted_search(rows, at + NEAR, end, row);
    /*@ loop invariant \at(at, Pre) <= at < end && rows[at] <= row;
        loop assigns at;
        loop variant end - at; */
    while (rows[at] != row)
        at++;
    return at;
}

void pattern_locate(const struct pattern *pattern, int64_t column, const int64_t *rows, int count,
                    int64_t *positions)
{
    const int64_t end = pattern->start[column + 1];
    int64_t at = pattern->start[column];
    /*@ loop invariant 0 <= k <= count && \at(at, LoopEntry) <= at <= end;
        loop invariant \forall integer i; \at(at, LoopEntry) <= i < end ==>
          pattern->row[i] == \at(pattern->row[i], Pre);
        loop invariant \forall integer j; 0 <= j < count ==> rows[j] == \at(rows[j], Pre);
        loop invariant \forall integer j; 0 <= j < k ==> \let p = positions[j];
          \at(at, LoopEntry) <= p < end && \at(pattern->row[p] == rows[j], Pre);
        loop invariant k < count ==> \forall integer i; \at(at, LoopEntry) <= i < at ==>
          \at(pattern->row[i], Pre) < rows[k];
        loop assigns k, at, positions[0 .. count - 1];
        loop variant count - k; */
    for (int k = 0; k < count; k++) {
        const int64_t row = rows[k];
        /*@ assert has{Pre}(\at(pattern->row, Pre), \at(at, LoopEntry), end, row); */
        /*@ assert has{Pre}(\at(pattern->row, Pre), at, end, row); */
        positions[k] = at = find_row(pattern->row, at, end, row);
        at++;
    }
}
