/* Nested dissection from the geometry.
 *
 * Each cell has four coordinates: the ranks of its centre along x, y and z, and of its size. An
 * unknown covers the range of these over the cells that it lives on. Two unknowns on opposite sides
 * of a cut share no cell, so those that straddle it separate them. A cut by size is a shell around a
 * point of refinement, where any plane would pass through the finest cells. */
#include "space/space.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <limits.h>
#include <math.h>

enum { AXES = 4, BINS = 128, SMALLEST_SET = 12 };

struct reach {
    int low[AXES], high[AXES];
    int unknown;
};

struct keyed {
    double key;
    int cell;
};

static int by_key(const void *left, const void *right)
{
    const double a = ((const struct keyed *)left)->key, b = ((const struct keyed *)right)->key;
    return (a > b) - (a < b);
}

static void measure_reaches(const struct space *space, struct keyed *cells, struct reach *reaches)
{
    const struct mesh *mesh = space->basis->mesh;
    for (int i = 0; i < space->free_count; i++)
        reaches[i] = (struct reach){{INT_MAX, INT_MAX, INT_MAX, INT_MAX}, {0}, i};
    for (int axis = 0; axis < AXES; axis++) {
        for (int cell = 0; cell < space->cell_count; cell++) {
            const struct box box = mesh_node_box(mesh, space->nodes[cell]);
            cells[cell] = (struct keyed){axis < 3 ? box.origin[axis] + box.size[axis] / 2
                                                  : mesh->nodes[space->nodes[cell]].level,
                                         cell};
        }
        qsort(cells, (size_t)space->cell_count, sizeof *cells, by_key);
        for (int k = 0, rank = 0; k < space->cell_count; k++) {
            rank += k > 0 && cells[k].key > cells[k - 1].key;
            const struct cell_start *start = &space->start[cells[k].cell];
            for (size_t at = start[0].unknown; at < start[1].unknown; at++) {
                if (space->unknowns[at] >= space->free_count)
                    break;
                struct reach *reach = &reaches[space->unknowns[at]];
                reach->low[axis] = int_min(reach->low[axis], rank);
                reach->high[axis] = rank;
            }
        }
    }
}

/* Unknowns whose range ends before `position` lie to the left; those that start at it, to the right. */
struct cut {
    int axis, position;
    double cost;
};

static void improve_cut(const struct reach *set, int count, int axis, struct cut *best)
{
    int least = INT_MAX, most = 0, shift = 0;
    for (int i = 0; i < count; i++) {
        least = int_min(least, set[i].low[axis]);
        most = int_max(most, set[i].high[axis]);
    }
    while ((most - least) >> shift >= BINS)
        shift++;
    const int bins = ((most - least) >> shift) + 1;
    int starts[BINS] = {0}, ends[BINS] = {0};
    for (int i = 0; i < count; i++) {
        starts[(set[i].low[axis] - least) >> shift]++;
        ends[(set[i].high[axis] - least) >> shift]++;
    }
    for (int bin = 1, left = 0, right = count; bin < bins; bin++) {
        left += ends[bin - 1];
        right -= starts[bin - 1];
        if (left == 0 || right == 0)
            continue;
        /* The sparsest cut; the 1 keeps free cuts even too, and so the recursion shallow. */
        const double cost = (1.0 + count - left - right) / ((double)left * right);
        if (cost < best->cost)
            *best = (struct cut){axis, least + (bin << shift), cost};
    }
}

static void swap(struct reach *a, struct reach *b)
{
    const struct reach kept = *a;
    *a = *b;
    *b = kept;
}

/* Orders the set as left, right, separator. */
static void dissect(struct reach *set, int count)
{
    while (count > SMALLEST_SET) {
        struct cut cut = {NONE, 0, INFINITY};
        for (int axis = 0; axis < AXES; axis++)
            improve_cut(set, count, axis, &cut);
        if (cut.axis == NONE)
            return;
        int left = 0, both = count;
        for (int i = 0; i < both;) {
            if (set[i].high[cut.axis] < cut.position)
                swap(&set[i++], &set[left++]);
            else if (set[i].low[cut.axis] >= cut.position)
                i++;
            else
                swap(&set[i], &set[--both]);
        }
        /* Only the smaller side takes stack. */
        const bool left_is_smaller = left < both - left;
        dissect(left_is_smaller ? set : set + left, int_min(left, both - left));
        set += left_is_smaller ? left : 0;
        count = int_max(left, both - left);
    }
}

pum_status space_dissect(const struct space *space, int64_t *order, pum_error *error)
{
    struct keyed *cells = NULL;
    struct reach *reaches = NULL;
    pum_status status = PUM_ALLOCATE(cells, space->cell_count, error);
    if (status == PUM_OK)
        status = PUM_ALLOCATE(reaches, space->free_count, error);
    if (status == PUM_OK) {
        measure_reaches(space, cells, reaches);
        dissect(reaches, space->free_count);
        for (int k = 0; k < space->free_count; k++)
            order[k] = reaches[k].unknown;
    }
    free(cells);
    free(reaches);
    return status;
}
