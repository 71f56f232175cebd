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

void bent_point(double bend, const double from[3], double to[3])
{
    to[0] = from[0];
    to[1] = from[1] + bend * square(from[0]);
    to[2] = from[2] + bend * from[0] * from[1];
}

/* Kuhn's simplices: each runs along the cube's edges, taking the axes in one of their orders. */
static void kuhn_node(struct cell_type type, int simplex, int order, const uint8_t *barycentric,
                      int steps[3])
{
    static const int axes[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                   {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
    for (int d = 0; d < type.dimension; d++) {
        const int own = barycentric[d < simplex ? d + 1 : 2 * d - simplex + 2];
        for (int e = d < simplex ? 0 : d; e <= d; e++)
            steps[axes[order][e]] += own;
    }
}

static void add_left_face(struct raw_group *left, struct cell_type type, const int *nodes, int n)
{
    int corners[4] = {NONE, NONE, NONE, NONE}, count = 0;
    for (int c = 0; c < type.corners; c++)
        if (nodes[c] % n == 0)
            corners[count++] = nodes[c];
    if (count >= type.dimension)
        memcpy(left->faces + (left->face_count++ << (type.dimension - 1)), corners,
               sizeof(int) << (type.dimension - 1));
}

struct raw_mesh cells_of_type(int number, int side, double bend)
{
    const struct cell_type type = cell_type_of(number);
    const int simplex = cell_type_is_tensor(type) ? 1 : 2 + (type.shape == SHAPE_TETRAHEDRON),
              parts = simplex == 3 ? 6 : simplex, n = side * type.order + 1,
              cells = parts * tensor_size(type.dimension, side);
    struct raw_mesh mesh = {type.dimension,
                            tensor_size(type.dimension, n),
                            cells,
                            2,
                            .vertices = SCRATCH(double, 3 * n * n * n),
                            .cells = SCRATCH(int, cells *type.nodes),
                            .types = memset(SCRATCH(uint8_t, cells), number, (size_t)cells),
                            .groups = SCRATCH(struct raw_group, 2)};
    struct raw_group *left = mesh.groups, *far = left + 1;
    *left = (struct raw_group){.faces = SCRATCH(int, 4 * cells)};
    *far = (struct raw_group){.cells = SCRATCH(int, cells)};
    for (int k = 0; k < mesh.vertex_count; k++) {
        const int at[3] = {k % n, k / n % n, k / n / n};
        bent_point(bend, POINT(at[0] / (n - 1.0), at[1] / (n - 1.0), at[2] / (n - 1.0)),
                   mesh.vertices + 3 * k);
    }
    uint8_t(*barycentric)[BARYCENTRIC] = scratch(MAX_CELL_NODES, BARYCENTRIC);
    cell_type_nodes(type, barycentric);
    for (int cell = 0; cell < cells; cell++) {
        const int cube = cell / parts;
        int *nodes = mesh.cells + cell * type.nodes;
        for (int k = 0; k < type.nodes; k++) {
            int steps[3] = {cube % side * type.order, cube / side % side * type.order,
                            cube / side / side * type.order};
            kuhn_node(type, simplex, cell % parts, barycentric[k], steps);
            nodes[k] = steps[0] + n * (steps[1] + n * steps[2]);
        }
        add_left_face(left, type, nodes, n);
        if (2 * (cube % side) >= side)
            far->cells[far->cell_count++] = cell;
    }
    return mesh;
}

pum_problem *problem_on(struct raw_mesh mesh, const char *description)
{
    pum_problem *problem = problem_of(description);
    int *types = SCRATCH(int, mesh.cell_count);
    for (int k = 0; mesh.types != NULL && k < mesh.cell_count; k++)
        types[k] = mesh.types[k];
    const pum_status status =
        mesh.types != NULL
            ? pum_problem_set_cells(problem, mesh.dimension, mesh.vertex_count, mesh.vertices,
                                    mesh.cell_count, types, mesh.cells)
            : pum_problem_set_mesh(problem, mesh.dimension, mesh.vertex_count, mesh.vertices,
                                   mesh.cell_count, mesh.cells);
    CHECK_THAT(status == PUM_OK, "%s", pum_problem_message(problem));
    CHECK_OK(pum_problem_add_faces(problem, "Left", mesh.groups->face_count, mesh.groups->faces));
    if (mesh.group_count > 1)
        CHECK_OK(pum_problem_add_region(problem, "Far", mesh.groups[1].cell_count,
                                        mesh.groups[1].cells));
    return problem;
}
