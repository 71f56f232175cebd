#include "support/cells.h"

static int *shuffled(int count, uint64_t *seed)
{
    int *order = SCRATCH(int, count);
    for (int k = 0; k < count; k++) {
        const int other = random_below(seed, k + 1);
        order[k] = order[other];
        order[other] = k;
    }
    return order;
}

/* The corners of a cell or a face, going round. Its own axis d is `axes[d]`, run backwards if bit d
 * of `flips` is set. */
static void go_round(int dimension, const int *axes, int flips, int first, int side,
                     const int *names, int *corners)
{
    for (int c = 0; c < 1 << dimension; c++) {
        const int bits = (c ^ (c >> 1 & 1)) ^ flips;
        int vertex = first;
        for (int d = 0; d < dimension; d++)
            vertex += (bits >> d & 1) * tensor_size(axes[d], side + 1);
        corners[c] = names[vertex];
    }
}

struct raw_mesh cells_of_cube(int dimension, int side, double wobble, uint64_t seed)
{
    dimension = int_min(dimension, 3);
    const int n = side + 1, vertices = tensor_size(dimension, n),
              cells = tensor_size(dimension, side);
    const int *names = shuffled(vertices, &seed), *order = shuffled(cells, &seed);
    struct raw_mesh raw_mesh = {.dimension = dimension,
                                .vertex_count = vertices,
                                .cell_count = cells,
                                .group_count = 1,
                                .vertices = SCRATCH(double, 3 * vertices),
                                .cells = SCRATCH(int, cells << dimension),
                                .groups = SCRATCH(struct raw_group, 1)};
    struct raw_group *left = raw_mesh.groups;
    *left = (struct raw_group){.name = text("left"), .faces = SCRATCH(int, cells << dimension)};
    uint64_t shape = 7;
    for (int k = 0; k < vertices; k++)
        for (int d = 0; d < dimension; d++) {
            const int at = k / tensor_size(d, n) % n;
            raw_mesh.vertices[3 * names[k] + d] =
                (at + (at % side != 0) * random_between(&shape, -wobble, wobble)) / side;
        }
    for (int k = 0; k < cells; k++) {
        const int first = k % side + n * (k / side % side + n * (k / side / side));
        go_round(dimension, shuffled(dimension, &seed), random_below(&seed, 1 << dimension), first,
                 side, names, raw_mesh.cells + (order[k] << dimension));
        if (k % side == 0)
            go_round(dimension - 1, (const int[3]){1, 2}, 0, first, side, names,
                     left->faces + (left->face_count++ << (dimension - 1)));
    }
    return raw_mesh;
}

pum_problem *problem_on(struct raw_mesh raw_mesh, const char *description)
{
    pum_problem *problem = problem_of(description);
    CHECK_THAT(pum_problem_set_mesh(problem, raw_mesh.dimension, raw_mesh.vertex_count,
                                    raw_mesh.vertices, raw_mesh.cell_count,
                                    raw_mesh.cells) == PUM_OK,
               "%s", pum_problem_message(problem));
    CHECK_OK(pum_problem_add_faces(problem, "Left", raw_mesh.groups->face_count,
                                   raw_mesh.groups->faces));
    return problem;
}
