/* Gmsh's types of cell, whose numbers and drawings are in its manual and in GmshDefines.h. */
#include "domain/cell_type.h"
#include "support/check.h"

/* The types of one shape and family have rising orders, and so many nodes. */
Test(nodes, are_as_many_as_gmsh_names_for_each_type)
{
    static const struct {
        enum shape shape;
        int first_order, numbers[9], nodes[9];
    } families[] = {
        {SHAPE_POINT, 1, {15}, {1}},
        {SHAPE_LINE, 1, {1, 8, 26, 27, 28, 62, 63, 64, 65}, {2, 3, 4, 5, 6, 7, 8, 9, 10}},
        {SHAPE_TRIANGLE, 1, {2, 9, 21, 23, 25, 42, 43, 44, 45}, {3, 6, 10, 15, 21, 28, 36, 45, 55}},
        {SHAPE_TRIANGLE, 3, {20, 22, 24, 52, 53, 54, 55}, {9, 12, 15, 18, 21, 24, 27}},
        {SHAPE_QUADRILATERAL,
         1,
         {3, 10, 36, 37, 38, 47, 48, 49, 50},
         {4, 9, 16, 25, 36, 49, 64, 81, 100}},
        {SHAPE_QUADRILATERAL, 2, {16, 39, 40, 41, 57, 58, 59, 60}, {8, 12, 16, 20, 24, 28, 32, 36}},
        {SHAPE_TETRAHEDRON,
         1,
         {4, 11, 29, 30, 31, 71, 72, 73, 74},
         {4, 10, 20, 35, 56, 84, 120, 165, 220}},
        {SHAPE_TETRAHEDRON, 3, {137, 32, 33, 79, 80, 81, 82}, {16, 22, 28, 34, 40, 46, 52}},
        {SHAPE_HEXAHEDRON,
         1,
         {5, 12, 92, 93, 94, 95, 96, 97, 98},
         {8, 27, 64, 125, 216, 343, 512, 729, 1000}},
        {SHAPE_HEXAHEDRON,
         2,
         {17, 99, 100, 101, 102, 103, 104, 105},
         {20, 32, 44, 56, 68, 80, 92, 104}},
        {SHAPE_PRISM,
         1,
         {6, 13, 90, 91, 106, 107, 108, 109, 110},
         {6, 18, 40, 75, 126, 196, 288, 405, 550}},
        {SHAPE_PRISM,
         2,
         {18, 111, 112, 113, 114, 115, 116, 117},
         {15, 24, 33, 42, 51, 60, 69, 78}}};
    int known = 0;
    for (int f = 0; f < COUNT_OF(families); f++)
        for (int k = 0; k < 9 && families[f].numbers[k] > 0; k++, known++) {
            const struct cell_type type = cell_type_of(families[f].numbers[k]);
            CHECK(type.shape == families[f].shape && type.order == families[f].first_order + k);
            CHECK_EQUAL(type.nodes, families[f].nodes[k]);
            CHECK_OK(cell_type_check(families[f].numbers[k], &error));
        }
    for (int number = -1; number < 300; number++) {
        const bool pyramid =
            number == 7 || number == 14 || number == 19 || (number >= 118 && number <= 131);
        known -= cell_type_of(number).nodes > 0;
        if (cell_type_check(number, &error) != PUM_OK)
            CHECK_EQUAL(strstr(error.message, "pyramids") != NULL, pyramid);
    }
    CHECK_EQUAL(known, 0);
}

Test(nodes, are_distinct_points_of_the_lattice_and_on_edges_alone_in_the_serendipity_family)
{
    static const int factors[SHAPE_COUNT][3] = {
        [SHAPE_LINE] = {1},        [SHAPE_TRIANGLE] = {2},         [SHAPE_QUADRILATERAL] = {1, 1},
        [SHAPE_TETRAHEDRON] = {3}, [SHAPE_HEXAHEDRON] = {1, 1, 1}, [SHAPE_PRISM] = {2, 1}};
    uint8_t(*nodes)[BARYCENTRIC] = scratch(MAX_CELL_NODES, BARYCENTRIC);
    for (int number = 1; number < 140; number++) {
        const struct cell_type type = cell_type_of(number);
        if (type.dimension == 0)
            continue;
        memset(nodes, 255, (size_t)MAX_CELL_NODES * BARYCENTRIC);
        cell_type_nodes(type, nodes);
        int before = 0;
        for (int k = 0; k < type.nodes; k++) {
            int spanned = 0; /* the dimension of the least part of the cell that holds the node */
            const uint8_t *at = nodes[k];
            for (const int *f = factors[type.shape]; f < factors[type.shape] + 3 && *f > 0; f++) {
                int sum = 0;
                for (int c = 0; c <= *f; sum += *at++, c++)
                    spanned += *at > 0;
                spanned--;
                CHECK_EQUAL(sum, type.order);
            }
            CHECK_BETWEEN(spanned, before, type.serendipity ? 1 : type.dimension);
            CHECK_EQUAL(spanned == 0, k < type.corners);
            before = spanned;
            for (int j = 0; j < k; j++)
                CHECK(memcmp(nodes[j], nodes[k], BARYCENTRIC) != 0);
        }
    }
}

/* The first inner node of a face lies towards the face's first corner, and the second towards its
 * second. */
Test(nodes, of_each_face_of_a_solid_start_at_the_corners_that_gmsh_starts_at)
{
    static const struct {
        int number, first, faces, inner[6], corners[6][2];
    } solids[] = {{30, 22, 4, {3, 3, 3, 3}, {{0, 2}, {0, 1}, {0, 3}, {3, 1}}},
                  {93, 44, 6, {9, 9, 9, 9, 9, 9}, {{0, 3}, {0, 1}, {0, 4}, {1, 2}, {2, 3}, {4, 5}}},
                  {91, 33, 5, {3, 3, 9, 9, 9}, {{0, 2}, {3, 4}, {0, 1}, {0, 3}, {1, 2}}}};
    uint8_t(*nodes)[BARYCENTRIC] = scratch(MAX_CELL_NODES, BARYCENTRIC);
    for (int s = 0; s < COUNT_OF(solids); s++) {
        const struct cell_type type = cell_type_of(solids[s].number);
        cell_type_nodes(type, nodes);
        for (int k = 0, first = solids[s].first; k < 2 * solids[s].faces; k++) {
            int nearest = 0, most = 0;
            for (int corner = 0; corner < type.corners; corner++) {
                int overlap = 0;
                for (int c = 0; c < BARYCENTRIC; c++)
                    overlap += nodes[corner][c] * nodes[first + k % 2][c];
                nearest = overlap > most ? corner : nearest;
                most = int_max(most, overlap);
            }
            CHECK(nearest == solids[s].corners[k / 2][k % 2]);
            first += k % 2 * solids[s].inner[k / 2];
        }
    }
}
