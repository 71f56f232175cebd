#include "support/cells.h"

#include <stdio.h>

#define SEEDS SOURCE_DIR "/tests/fuzz/seeds/"

static pum_problem *problem_with(const char *path, const char *more)
{
    return problem_of(
        text("domain.mesh = %s | method.degree = 2 | stop.cycles = 1 | %s", path, more));
}

/* These files were saved by Gmsh 4.8. */
Test(gmsh, reads_one_mesh_from_each_format)
{
    static const char *const formats[] = {"22", "22-binary", "41", "41-binary"};
    static const double vertices[] = {0, 0, 0, 1, 0, 0, 2, 0, 0, 2.2, 1, 0, 1.1, 1, 0, 0, 1, 0};
    pum_problem *host =
        problem_of("method.degree = 2 | stop.cycles = 1 | boundary.wall.type = neumann");
    CHECK_OK(pum_problem_set_mesh(host, 2, 6, vertices, 2, (const int[]){0, 1, 4, 5, 1, 2, 3, 4}));
    CHECK_OK(pum_problem_add_faces(host, "wall", 4, (const int[]){0, 1, 2, 1, 2, 3, 1, 4}));
    for (int k = 0; k < COUNT_OF(formats); k++) {
        CHECK_NEAR(lowest_of(problem_with(text(SEEDS "quadrilaterals-%s.msh", formats[k]),
                                          "boundary.WALL.type = neumann")),
                   lowest_of(host), 1e-10);
        /* The floor is z = 0, and the group 5 the side from (2, 0) to (2.2, 1). */
        pum_problem *problem =
            problem_with(text(SEEDS "hexahedra-%s.msh", formats[k]),
                         "problem.equation = poisson | boundary.floor.value = 7");
        CHECK_NEAR(value_at(solution_of(problem), 0, 0.5, 0.5, 0), 7, 0.5);
        problem = problem_with(
            text(SEEDS "quadrilaterals-%s.msh", formats[k]),
            "problem.equation = poisson | boundary.5.value = 7 | boundary.wall.type = neumann");
        CHECK_NEAR(value_at(solution_of(problem), 0, 2, 0, 0), 7, 1e-12);
    }
}

struct writer {
    FILE *file;
    int bytes; /* of a count; 0 for text */
};

/* Most significant byte first. */
static void put(struct writer w, int bytes, int64_t number)
{
    if (w.bytes == 0)
        fprintf(w.file, "%lld ", (long long)number);
    for (int k = bytes - 1; w.bytes > 0 && k >= 0; k--)
        fputc((int)(number >> 8 * k & 255), w.file);
}

static void put_real(struct writer w, double x)
{
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    if (w.bytes == 0)
        fprintf(w.file, "%.17g\r\n", x);
    else
        put(w, 8, bits);
}

static void put_block(struct writer w, int dimension, int entity, int kind, int count)
{
    put(w, 4, dimension);
    put(w, 4, entity);
    put(w, 4, kind);
    put(w, w.bytes, count);
}

/* Format 4.1, with gaps in the tags, parametric nodes, and "left" as two groups of one name. */
static const char *written(struct raw_mesh d, int bytes)
{
    const char *path = temporary_file("", 0);
    const struct writer w = {fopen(path, "wb"), bytes};
    const int top = d.dimension, faces = d.groups->face_count;
    fprintf(w.file, "$MeshFormat\n4.1 %d %d\n", bytes > 0, bytes > 0 ? bytes : 8);
    if (bytes > 0)
        put(w, 4, 1);
    fprintf(w.file,
            "\n$EndMeshFormat\n$Comments\n$Nodes\n$EndComments\n$PhysicalNames\n3\n%d 1 "
            "\"Left\"\n%d 2 left\n%d 1 \"body\"\n$EndPhysicalNames\n$Entities\n",
            top - 1, top - 1, top);
    for (int k = 0; k < 4; k++)
        put(w, bytes, k == top - 1 ? 2 : 0);
    for (int entity = 1; entity <= 2; entity++) {
        put(w, 4, entity);
        for (int k = 0; k < 6; k++)
            put_real(w, INFINITY);
        put(w, bytes, 1);
        put(w, 4, entity == 1 ? 1 : -2);
        put(w, bytes, 0);
    }
    fputs("\n$EndEntities\n$Nodes\n", w.file);
    for (int k = 0; k < 4; k++)
        put(w, bytes, 1);
    put_block(w, 2, 1, 1, d.vertex_count);
    for (int k = 0; k < d.vertex_count; k++)
        put(w, bytes, 9000 - 7 * k);
    for (int k = 0; k < 5 * d.vertex_count; k++)
        put_real(w, d.vertices[k / 5 * 3 + k % 5 % 3]);
    fputs("\n$EndNodes\n$Elements\n", w.file);
    for (int k = 0; k < 4; k++)
        put(w, bytes, 4);
    for (int block = 0; block < 4; block++) {
        const int dimension = block == 3 ? 0 : top - (block > 0),
                  counts[] = {d.cell_count, 1, faces - 1, 1};
        const int *corners = block == 0 ? d.cells : d.groups->faces + ((block == 2) << dimension);
        put_block(w, dimension, block, dimension == 0 ? 15 : 2 * dimension - 1, counts[block]);
        for (int k = 0; k < counts[block]; k++) {
            put(w, bytes, k + 1);
            for (int c = 0; c < 1 << dimension; c++)
                put(w, bytes, 9000 - 7 * *corners++);
        }
    }
    CHECK(fputs("\n$EndElements", w.file) >= 0 && fclose(w.file) == 0);
    return path;
}

Test(gmsh, reads_odd_but_ordinary_files)
{
    for (int k = 0; k < 6; k++) {
        const struct raw_mesh raw_mesh = cells_of_cube(2 + k % 2, 2, 0.2, (uint64_t)k);
        CHECK_EQUAL(
            lowest_of(problem_with(written(raw_mesh, k / 2 * 4), "boundary.left.type = neumann")),
            lowest_of(problem_on(
                raw_mesh, "method.degree = 2 | stop.cycles = 1 | boundary.left.type = neumann")));
    }
}

#define HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES HEAD "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 0 1 1\n$EndNodes\n"
#define WITH(element) NODES "$Elements\n1\n" element "\n$EndElements\n"

Test(gmsh, says_what_to_do_about_each_mesh_that_it_cannot_use)
{
    static const char *const cases[][2] = {
        {"Point(1) = {0, 0, 0};", ":1: this is no Gmsh mesh"},
        {"$MeshFormat\n4 0 8\n$EndMeshFormat", ":2: format '4' cannot be read"},
        {"$MeshFormat\n2.2 1 8\n\x01\x01\x01\x01\n$EndMeshFormat", "binary data are damaged"},
        {"$MeshFormat\n2.2 1 8\n\x01", "ends too soon"},
        {HEAD "$PartitionedEntities\n", "save it whole"},
        {HEAD "$NodeData\n", "$NodeData does not end"},
        {HEAD "$Nodes\n1000000000000\n", ":5: the file ends too soon"},
        {HEAD "$Nodes\n2\n1 0 0 0\n$EndNodes", ":7: the file ends too soon"},
        {HEAD "$Nodes\n1\n1 0 0 0\n2 0 0 0\n$EndNodes",
         ":7: $Nodes does not end where its counts say"},
        {HEAD "$Nodes\n1\n1 0 0,5 0\n$EndNodes", ":6: expected a number, not '0,5'"},
        {HEAD "$Nodes\n1\n1.5 0 0 0\n$EndNodes", "expected a whole number"},
        {HEAD "$Nodes\n1\n1 0 1e999 0\n$EndNodes", "not finite"},
        {HEAD "$Elements\n1\n1 3 0 1 2 3 4\n$EndElements", "has no nodes"},
        {WITH("1 2 0 1 2 3"), ":14: the mesh has triangles, and only quadrilaterals and hexahedra "
                              "can be used; in Gmsh, set Mesh.RecombineAll"},
        {WITH("1 4 0 1 2 3 5"), "has tetrahedra, and only quadrilaterals and hexahedra can be "
                                "used; in Gmsh, set Mesh.SubdivisionAlgorithm = 2"},
        {WITH("1 10 0"), "type 10 are curved or of higher order, and cannot be used; mesh with "
                         "Mesh.ElementOrder = 1"},
        {WITH("1 92 0"), "type 92 are curved"},
        {WITH("1 1 0 1 2"), "put the surface or the volume in one too"},
        {WITH("1 3 0 1 2 3 5"), "do not lie in one plane"},
        {WITH("8 3 0 1 2 3 9"), "element 8 has node 9, which"},
        {WITH("8 3 0 1 3 2 4"), "cell 8, at (0.5, 0.5, 0), is tangled"},
        {WITH("1 3 0 1 2 3 4") "$Nodes\n1\n4 0 0 0\n$EndNodes", "two nodes have the tag 4"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const char *path = file_with(cases[k][0]),
                   *message = failure_of(problem_with(path, ""), PUM_ERROR_INPUT);
        CHECK_CONTAINS(message, cases[k][1]);
        CHECK(strstr(message, path) == message);
    }
    const char *plain = file_with(WITH("1 3 0 4 3 2 1"));
    CHECK_NEAR(lowest_of(problem_with(plain, "")), 10, 1e-12); /* of x (1 - x) y (1 - y) */
    CHECK_CONTAINS(failure_of(problem_with(plain, "boundary.a.type = neumann"), PUM_ERROR_INPUT),
                   "has no physical groups");
    CHECK_CONTAINS(failure_of(problem_with(plain, "domain.periodic = x"), PUM_ERROR_INPUT),
                   "needs a 'box'");
    CHECK_CONTAINS(
        failure_of(problem_with(SEEDS "quadrilaterals-41.msh", "boundary.wal.type = neumann"),
                   PUM_ERROR_INPUT),
        "no group 'wal' on its boundary, but it has wall and 5");
    CHECK_CONTAINS(
        failure_of(problem_with(file_with(text(HEAD "$PhysicalNames\n10001\n%30000d", 1)), ""),
                   PUM_ERROR_INPUT),
        "more than 10000 physical groups");
}

Test(gmsh, is_found_beside_the_problem_file_and_replaces_its_box_only_if_set)
{
    const char *name = strrchr(file_with(WITH("1 3 0 1 2 3 4")), '/') + 1;
    pum_problem *problem = problem_of("method.degree = 2 | stop.cycles = 1");
    CHECK_OK(pum_problem_read(problem, file_with(text("[domain]\nmesh = \"%s\"", name))));
    CHECK_NEAR(lowest_of(problem), 10, 1e-12);
    CHECK_OK(pum_problem_read(problem, file_with("[domain]\nbox = 0 1\ncells = 9")));
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_INPUT), ":2: 'box' does not go with a mesh");
    CHECK_OK(pum_problem_set(problem, "domain.mesh", name));
    CHECK_NEAR(lowest_of(problem), 10, 1e-12);
}
