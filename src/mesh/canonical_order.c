#include "mesh/canonical_order.h"

#include "base/numbers.h"

#include <stdlib.h>

void raw_vertex(const struct raw_mesh *raw_mesh, int vertex, double x[3])
{
    for (int d = 0; d < 3; d++)
        x[d] = d < raw_mesh->dimension ? raw_mesh->vertices[3 * (size_t)vertex + (size_t)d] : 0;
}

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

static void turn_cell(const struct raw_mesh *raw_mesh, int index, struct sorted_cell *cell)
{
    const int count = 1 << raw_mesh->dimension;
    double x[8][3] = {{0}};
    int vertices[8] = {0}, order[8] = {0};
    for (int c = 0; c < count; c++) { /* going round, the third and fourth corners change places */
        vertices[c] = raw_mesh->cells[(size_t)index * (size_t)count + (size_t)(c ^ (c >> 1 & 1))];
        raw_vertex(raw_mesh, vertices[c], x[c]);
    }
    start_at_least(raw_mesh->dimension, x, order);
    align(raw_mesh->dimension, x, order);
    *cell =
        (struct sorted_cell){.label = raw_mesh->labels != NULL ? raw_mesh->labels[index] : index};
    for (int c = 0; c < count; c++) {
        cell->corners[c] = vertices[order[c]];
        for (int d = 0; d < 3; d++)
            cell->center[d] += x[order[c]][d] / count;
    }
}

static pum_status find_hull(const struct raw_mesh *raw_mesh, struct bounds *hull, pum_error *error)
{
    *hull = EMPTY_BOUNDS;
    for (size_t k = 0; k < (size_t)raw_mesh->cell_count << raw_mesh->dimension; k++) {
        double x[3];
        raw_vertex(raw_mesh, raw_mesh->cells[k], x);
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
    return order != 0 ? order : memcmp(a->corners, b->corners, sizeof a->corners);
}

pum_status sort_cells(const struct raw_mesh *raw_mesh, struct sorted_cell *cells, int *count,
                      struct bounds *hull, pum_error *error)
{
    PUM_TRY(find_hull(raw_mesh, hull, error));
    for (int k = 0; k < raw_mesh->cell_count; k++) {
        turn_cell(raw_mesh, k, &cells[k]);
        cells[k].key = morton_key(cells[k].center, hull);
    }
    qsort(cells, (size_t)raw_mesh->cell_count, sizeof *cells, along_the_curve);
    *count = 0;
    for (int k = 0; k < raw_mesh->cell_count; k++)
        if (*count == 0 || along_the_curve(&cells[*count - 1], &cells[k]) != 0)
            cells[(*count)++] = cells[k];
    return PUM_OK;
}
