/* Disjoint sets of indices, as an array of parents. A set's root is its least member. */
#ifndef PUMICE_BASE_UNION_FIND_H
#define PUMICE_BASE_UNION_FIND_H

#include "base/numbers.h"

static inline int union_root(int *parent, int i)
{
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

static inline void union_join(int *parent, int i, int j)
{
    const int a = union_root(parent, i), b = union_root(parent, j);
    parent[int_max(a, b)] = int_min(a, b);
}

#endif
