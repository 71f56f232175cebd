#include "support/forest.h"

static void turn_at_random(uint64_t *seed, int dimension, struct placement *placement)
{
    for (int d = 0; d < dimension; d++) {
        const int other = random_below(seed, d + 1);
        placement->axis[d] = placement->axis[other];
        placement->axis[other] = d;
        placement->backwards[d] = random_below(seed, 2);
    }
}

static void place_trees(struct forest *forest, uint64_t *seed, int dimension, int side)
{
    int numbers[64] = {0}, vertices[MOST_TREES * 8], count = 0;
    for (int v = 0; v < COUNT_OF(numbers); v++) {
        const int other = random_below(seed, v + 1);
        numbers[v] = numbers[other];
        numbers[other] = v;
    }
    struct box boxes[MOST_TREES] = {0};
    for (int k = 0; k < lround(pow(side, dimension)); k++) {
        if (k > 0 && dimension > 1 && random_below(seed, 6) == 0)
            continue;
        struct placement *placement = &forest->placements[count];
        *placement = (struct placement){.corner = {k % side, k / side % side, k / side / side}};
        turn_at_random(seed, dimension, placement);
        for (int c = 0; c < 1 << dimension; c++) {
            int at[3] = {placement->corner[0], placement->corner[1], placement->corner[2]};
            for (int d = 0; d < dimension; d++) {
                at[placement->axis[d]] += (c >> d & 1) != placement->backwards[d];
                boxes[count].size[d] = 1;
            }
            vertices[(count << dimension) + c] = numbers[at[0] + 4 * at[1] + 16 * at[2]];
        }
        count++;
    }
    CHECK_OK(mesh_create(&forest->mesh, dimension, count, vertices, false, boxes, &error));
}

struct forest *forest_create(uint64_t *seed, int dimension, int side, int rounds)
{
    struct forest *forest = SCRATCH(struct forest, 1);
    place_trees(forest, seed, dimension, side);
    for (int round = 0; round < rounds; round++) {
        bool *marked = SCRATCH(bool, forest->mesh.cell_count);
        for (int k = 0; k < 2; k++)
            marked[random_below(seed, forest->mesh.cell_count)] = true;
        CHECK_OK(mesh_refine(&forest->mesh, marked, &error));
    }
    return forest;
}

void forest_to_space(const struct forest *forest, int cell, const double t[3], double x[3])
{
    const struct node *node = &forest->mesh.nodes[forest->mesh.cells[cell]];
    const struct placement *placement = &forest->placements[node->tree];
    x[0] = x[1] = x[2] = 0;
    CHECK(forest->mesh.dimension <= 3);
    for (int d = 0; d < forest->mesh.dimension; d++) {
        const double s = ldexp((double)node->coordinate[d] + t[d], -node->level);
        x[placement->axis[d]] =
            placement->corner[placement->axis[d]] + (placement->backwards[d] ? 1 - s : s);
    }
}

bool forest_to_cell(const struct forest *forest, int cell, const double x[3], double t[3])
{
    const struct node *node = &forest->mesh.nodes[forest->mesh.cells[cell]];
    const struct placement *placement = &forest->placements[node->tree];
    bool inside = true;
    t[0] = t[1] = t[2] = 0;
    for (int d = 0; d < forest->mesh.dimension; d++) {
        const double s = x[placement->axis[d]] - placement->corner[placement->axis[d]];
        t[d] =
            ldexp(placement->backwards[d] ? 1 - s : s, node->level) - (double)node->coordinate[d];
        inside &= t[d] >= 0 && t[d] <= 1;
    }
    return inside;
}

int forest_contact(const struct forest *forest, int a, int b)
{
    double ends[2][2][3];
    for (int k = 0; k < 4; k++)
        forest_to_space(forest, k / 2 ? b : a, (double[3]){k % 2, k % 2, k % 2},
                        ends[k >> 1][k % 2]);
    int orientation = 0;
    for (int d = 0; d < forest->mesh.dimension; d++) {
        const double low =
            fmax(fmin(ends[0][0][d], ends[0][1][d]), fmin(ends[1][0][d], ends[1][1][d]));
        const double high =
            fmin(fmax(ends[0][0][d], ends[0][1][d]), fmax(ends[1][0][d], ends[1][1][d]));
        if (high < low)
            return -1;
        orientation += high > low;
    }
    return orientation;
}
