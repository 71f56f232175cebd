/* Fans of quadrilaterals about the origin, or the prisms on them. */
#include "api/handles.h"
#include "initial/ridges.h"
#include "io/read_problem.h"
#include "support/host.h"

enum { MOST_SECTORS = 6 };

/* Sector k ends at angles[k], in right angles, and is of the second material if its bit is set. */
struct fan {
    double angles[MOST_SECTORS];
    unsigned second;
    bool singular;
};

static pum_problem *problem_on_fan(const struct fan *fan, int dimension)
{
    int sectors = 0, cells[MOST_SECTORS * 8], types[MOST_SECTORS], region[MOST_SECTORS], size = 0;
    while (sectors < MOST_SECTORS && fan->angles[sectors] > 0)
        sectors++;
    const int rays = sectors + (fan->angles[sectors - 1] < 4), layer = 1 + 2 * rays;
    double(*x)[3] = scratch(2 * (size_t)layer, sizeof *x);
    for (int k = 0; k < 2 * rays; k++) {
        const double from = k >= 2 ? fan->angles[k / 2 - 1] : 0,
                     to = k / 2 < sectors ? fan->angles[k / 2] : from,
                     angle = (k % 2 ? (from + to) / 2 : from) * PI / 2;
        memcpy(x[1 + k], POINT(cos(angle), sin(angle)), sizeof *x);
    }
    for (int k = 0; k < layer; k++)
        memcpy(x[layer + k], POINT(x[k][0], x[k][1], 1), sizeof *x);
    for (int k = 0; k < sectors; k++) {
        const int corners[4] = {0, 1 + 2 * k, 2 + 2 * k, 1 + 2 * ((k + 1) % rays)};
        for (int c = 0; c < 1 << dimension; c++)
            cells[(k << dimension) + c] = corners[c % 4] + c / 4 * layer;
        types[k] = dimension == 2 ? PUM_QUADRILATERAL : PUM_HEXAHEDRON;
        if (fan->second >> k & 1)
            region[size++] = k;
    }
    pum_problem *problem = problem_of("problem.equation = poisson | problem.source = 1");
    CHECK_OK(pum_problem_set_cells(problem, dimension, 2 * layer, *x, sectors, types, cells));
    if (size > 0) {
        CHECK_OK(pum_problem_add_region(problem, "second", size, region));
        CHECK_OK(pum_problem_set(problem, "region.second.diffusion", "2"));
    }
    return problem;
}

/* After one split, whether the cells at the origin are flagged. They must all agree. */
static bool centre_is_singular(const struct fan *fan, int dimension, bool jumps)
{
    struct problem *read = SCRATCH(struct problem, 1);
    struct mesh mesh = {0};
    CHECK_OK(read_problem(&problem_on_fan(fan, dimension)->settings, USE_SOLVE, read, &error));
    CHECK_OK(domain_mesh(&read->domain, &mesh, &error));
    CHECK_OK(mesh_refine(&mesh, memset(SCRATCH(bool, MOST_SECTORS), 1, MOST_SECTORS), &error));
    bool *singular = SCRATCH(bool, mesh.cell_count);
    int flagged = 0, touching = 0;
    CHECK_OK(ridges_find_singular(&mesh, jumps, singular, &error));
    for (int cell = 0; cell < mesh.cell_count; cell++) {
        const struct box box = mesh_node_box(&mesh, mesh.cells[cell]);
        for (int corner = 0; corner < 1 << dimension; corner++) {
            double x[3];
            box_point(&box, CORNER_OF_CELL(corner), x);
            const bool there = hypot(x[0], x[1]) < 1e-9 && fabs(x[2] - 0.5 * (dimension - 2)) < 0.1;
            touching += there;
            flagged += there && singular[cell];
        }
    }
    CHECK(touching == mesh.tree_count * (dimension - 1) && (flagged == 0 || flagged == touching));
    mesh_destroy(&mesh);
    return flagged > 0;
}

/* A wall is harmless up to a straight angle. A material is so up to a right angle at a wall, and
 * where its border runs straight on inside. */
Test(ridges, are_singular_beyond_the_angles_at_which_a_solution_stays_smooth)
{
    static const struct fan fans[] = {
        {{1, 2.05}, 0, false},      {{1, 2.15}, 0, true},       {{1, 2}, 1, false},
        {{1.03, 2}, 2, false},      {{1.1, 2}, 1, true},        {{0.9, 2}, 1, true},
        {{0.5, 1.2, 2}, 0, false},  {{0.3, 0.6, 0.9}, 2, true}, {{0.5, 1, 1.5}, 4, false},
        {{1, 2, 3, 4}, 0, false},   {{1, 2, 3, 4}, 3, false},   {{1, 2.05, 3, 4}, 12, false},
        {{1, 2.15, 3, 4}, 3, true}, {{1, 1.85, 3, 4}, 3, true}, {{1, 2, 3, 4}, 4, true},
        {{1, 2, 3, 4}, 5, true}};
    for (int dimension = 2; dimension <= 3; dimension++)
        for (int k = 0; k < COUNT_OF(fans); k++) {
            CHECK_THAT(centre_is_singular(&fans[k], dimension, true) == fans[k].singular, "fan %d",
                       k);
            CHECK_EQUAL(centre_is_singular(&fans[k], dimension, false), k == 1);
        }
}
