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

static pum_solution *converged_on(const char *name, const char *more)
{
    pum_solution *solution = solution_of(problem_of(
        text("domain.mesh = " SEEDS "%s.msh | method.refinement = auto | problem.mass = 0.5 | %s",
             name, more)));
    CHECK_THAT(pum_solution_outcome(solution) == PUM_CONVERGED, "%s", name);
    return solution;
}

/* Two triangles and a square, the group 3, fill [0, 2] x [0, 1]. The group 2 has the ends, which
 * are periodic; format 1 has no names. */
Test(gmsh, joins_periodic_faces_and_finds_regions_in_each_format)
{
    static const char *const formats[] = {"22", "22-binary", "22-parametric",
                                          "40", "41-binary", "41-partitioned"};
    for (int k = 0; k < COUNT_OF(formats); k++) {
        const char *name = text("strip-%s", formats[k]);
        pum_solution *ring = converged_on(name, "problem.states = 3 | region.all.potential = 1");
        CHECK_NEAR(pum_solution_eigenvalue(ring, -1, 0), PI * PI + 1, 1e-5);
        CHECK_NEAR(pum_solution_eigenvalue(ring, -1, 2), 2 * PI * PI + 1, 1e-5);
        CHECK_CONTAINS(notes_of(ring), "declares periodic are joined");
        for (int way = 0; way < 2; way++)
            CHECK_NEAR(
                pum_solution_eigenvalue(converged_on(name, way ? "domain.periodic = no"
                                                               : "boundary.ends.type = dirichlet"),
                                        -1, 0),
                1.25 * PI * PI, 1e-5);
    }
    CHECK_NEAR(pum_solution_eigenvalue(
                   converged_on(
                       "strip-1",
                       "boundary.1.type = neumann | region.4.potential = 1 | region.3.mass = 0.5"),
                   -1, 0),
               PI * PI / 4 + 1, 1e-5);
    CHECK_CONTAINS(failure_of(problem_with(SEEDS "strip-22.msh", "problem.nucleus = H 1 0.5"),
                              PUM_ERROR_INPUT),
                   "is periodic, and so cannot be used with bare nuclei");
}

/* A quarter of the unit disc, or of the cylinder on it, has its lowest level at j^2, with j the
 * first zero of J_2. The errors are those of the shapes. */
Test(gmsh, reads_lines_and_curved_cells)
{
    const double sector = square(5.135622301840683);
    CHECK_NEAR(
        pum_solution_eigenvalue(converged_on("lines-41", "boundary.end.type = neumann"), -1, 0),
        PI * PI / 16, 1e-5);
    CHECK_RATIO(pum_solution_eigenvalue(converged_on("sector-order-5", ""), -1, 0), sector, 1e-4);
    CHECK_RATIO(
        pum_solution_eigenvalue(converged_on("prism-order-3", "stop.tolerance = 1e-2"), -1, 0),
        sector + PI * PI, 2e-3);
    CHECK_RATIO(
        pum_solution_eigenvalue(converged_on("tetrahedra-order-2", "stop.tolerance = 0.1"), -1, 0),
        sector + PI * PI, 2e-2);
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
        {"$MeshFormat\n3 0 8\n$EndMeshFormat", ":2: format '3' cannot be read"},
        {"$MeshFormat\n2.2 1 8\n\x01\x01\x01\x01\n$EndMeshFormat", "binary data are damaged"},
        {"$MeshFormat\n2.2 1 8\n\x01", "ends too soon"},
        {HEAD, "the mesh has no cells"},
        {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PartitionedEntities\n2\n0\n2 0 0 0\n"
         "1 0 1 1 2 0 0 0 0\n2 1 1 2 1 2 1 0 0 0\n$EndPartitionedEntities",
         "holds only partition 2 of 2"},
        {WITH("1 3 0 1 2 3 4") "$Periodic\n1\n1 1 2\n2\n1 2\n2 3\n$EndPeriodic",
         "its own neighbour"},
        {HEAD "$NodeData\n", "$NodeData does not end"},
        {HEAD "$Nodes\n1000000000000\n", ":5: the file ends too soon"},
        {HEAD "$Nodes\n2\n1 0 0 0\n$EndNodes", ":7: the file ends too soon"},
        {HEAD "$Nodes\n1\n1 0 0 0\n2 0 0 0\n$EndNodes",
         ":7: $Nodes does not end where its counts say"},
        {HEAD "$Nodes\n1\n1 0 0,5 0\n$EndNodes", ":6: expected a number, not '0,5'"},
        {HEAD "$Nodes\n1\n1.5 0 0 0\n$EndNodes", "expected a whole number"},
        {HEAD "$Nodes\n1\n1 0 1e999 0\n$EndNodes", "not finite"},
        {HEAD "$Elements\n1\n1 3 0 1 2 3 4\n$EndElements", "has no nodes"},
        {WITH("1 7 0 1 2 3 4 5"), ":14: the mesh has pyramids"},
        {WITH("1 34 0"), ":14: cells of type 34 cannot be used"},
        {WITH("1 1 0 1 3"), "put the surface or the volume in one too"},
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
