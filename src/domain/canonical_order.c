#include "domain/canonical_order.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Renames the corners so that the least point is first, and its neighbours rise. What follows then
 * sees the same numbers in the same order, however the cell was given. */
static void start_at_least(int dimension, double x[8][3], int order[8])
{
    int first = 0, axes[3] = {0, 1, 2};
    for (int c = 1; c < 1 << dimension; c++)
        first = compare_points(x[c], x[first]) < 0 ? c : first;
    for (int d = 1; d < 3 && d < dimension; d++)
        for (int k = d;
             k > 0 && compare_points(x[first ^ 1 << axes[k]], x[first ^ 1 << axes[k - 1]]) < 0;
             k--) {
            const int kept = axes[k];
            axes[k] = axes[k - 1];
            axes[k - 1] = kept;
        }
    for (int c = 0; c < 1 << dimension; c++)
        order[c] = first ^ (c & 1) << axes[0] ^ (c >> 1 & 1) << axes[1] ^ (c >> 2) << axes[2];
}

/* Of the right-handed ways to name the corners, the one whose mean edges lie best along the axes.
 */
static void align(int dimension, double x[8][3], int order[8])
{
    static const int permutations[6][3] = {{0, 1, 2}, {1, 0, 2}, {2, 0, 1},
                                           {0, 2, 1}, {1, 2, 0}, {2, 1, 0}};
    double edge[3][3] = {{0}}, best = -INFINITY;
    for (int d = 0; d < 3; d++) {
        for (int c = 0; c < 1 << dimension; c++)
            for (int k = 0; k < 3; k++)
                edge[d][k] += d < dimension ? (2 * (c >> d & 1) - 1) * x[order[c]][k] : k == d;
        const double length = point_length(edge[d]);
        for (int k = 0; length > 0 && k < 3; k++)
            edge[d][k] /= length;
    }
    double volume = 0;
    for (int k = 0; k < 3; k++)
        volume += edge[0][k] * (edge[1][(k + 1) % 3] * edge[2][(k + 2) % 3] -
                                edge[1][(k + 2) % 3] * edge[2][(k + 1) % 3]);
    int before[8];
    memcpy(before, order, sizeof before);
    for (int p = 0; p < (dimension == 3 ? 6 : dimension); p++)
        for (int flips = 0; flips < 1 << dimension; flips++) {
            const int *axes = permutations[p];
            double score = 0;
            for (int d = 0; d < dimension; d++)
                score += (flips >> axes[d] & 1 ? -1 : 1) * edge[axes[d]][d];
            if ((p + __builtin_popcount((unsigned)flips) + (volume < 0)) % 2 == 1 ||
                !(score > best))
                continue;
            best = score;
            for (int c = 0; c < 1 << dimension; c++)
                order[c] = before[flips ^ (c & 1) << axes[0] ^ (c >> 1 & 1) << axes[1] ^
                                  (c >> 2) << axes[2]];
        }
}

static void turn_cell(const struct raw_mesh *raw_mesh, struct sorted_cell *cell)
{
    const int count = 1 << raw_mesh->dimension;
    double x[8][3] = {{0}};
    int vertices[8] = {0}, order[8] = {0};
    for (int c = 0; c < count; c++) {
        vertices[c] = cell->nodes[corner_going_round(c)];
        raw_vertex(raw_mesh, vertices[c], x[c]);
    }
    start_at_least(raw_mesh->dimension, x, order);
    align(raw_mesh->dimension, x, order);
    for (int c = 0; c < count; c++) {
        cell->corners[c] = vertices[order[c]];
        for (int d = 0; d < 3; d++)
            cell->center[d] += x[order[c]][d] / count;
    }
}

static pum_status widen_hull(const struct raw_mesh *raw_mesh, const int *corners,
                             struct bounds *hull, pum_error *error)
{
    for (int c = 0; c < 1 << raw_mesh->dimension; c++) {
        double x[3];
        raw_vertex(raw_mesh, corners[c], x);
        for (int d = 0; d < 3; d++)
            if (!(fabs(x[d]) < MAX_COORDINATE))
                return PUM_BAD_INPUT(
                    error, "a vertex has the coordinate %g, beyond what can be resolved", x[d]);
        bounds_include(hull, x, 0);
    }
    return PUM_OK;
}

static uint64_t morton_key(const double x[3], const struct bounds *hull)
{
    enum { BITS = 20 };
    const double size = point_distance(hull->low, hull->high) + TINY;
    uint64_t key = 0;
    for (int d = 0; d < 3; d++) {
        const uint64_t at = (uint64_t)(real_max(x[d] - hull->low[d], 0) / size * ((1 << BITS) - 1));
        for (int bit = 0; bit < BITS; bit++)
            key |= (at >> bit & 1) << (3 * bit + d);
    }
    return key;
}

static int along_the_curve(const void *left, const void *right)
{
    const struct sorted_cell *a = left, *b = right;
    const int order = a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                                       : compare_points(a->center, b->center);
    const int corners = order != 0 ? order : memcmp(a->corners, b->corners, sizeof a->corners);
    return corners != 0 ? corners : a->index - b->index;
}

pum_status sort_cells(const struct raw_mesh *raw_mesh, struct sorted_cell *cells,
                      struct bounds *hull, pum_error *error)
{
    const int *nodes = raw_mesh->cells;
    *hull = EMPTY_BOUNDS;
    for (int k = 0; k < raw_mesh->cell_count; nodes += raw_cell_type(raw_mesh, k++).nodes) {
        cells[k] = (struct sorted_cell){.nodes = nodes, .index = k};
        PUM_TRY(widen_hull(raw_mesh, nodes, hull, error));
        turn_cell(raw_mesh, &cells[k]);
    }
    for (int k = 0; k < raw_mesh->cell_count; k++)
        cells[k].key = morton_key(cells[k].center, hull);
    qsort(cells, (size_t)raw_mesh->cell_count, sizeof *cells, along_the_curve);
    return PUM_OK;
}
