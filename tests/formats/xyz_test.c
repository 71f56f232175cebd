#include "formats/xyz.h"
#include "support/host.h"

#define FIRST "He 0 0 0\n"
#define SECOND "H 0 0.529177210903 -1.058354421806\n"

Test(xyz, reads_the_same_molecule_as_it_is_found)
{
    static const char *const files[][2] = {
        {"2\n2 atoms of HeH+\n" FIRST SECOND, ""},
        {"\xef\xbb\xbf 2 atoms\r\n\r\n2\t0.\t-0\t+0 0.3\r\n\r\n1.0 0 5.29177210903D-1 \xe2\x88\x92"
         "1.058354421806",
         ""},
        {"2\n\ncaf\xe9\n\nHE1 0 0 0\n\nd_a 0 52.9177210903*^-2 -1.058354421806\n1341.3 1341.4 "
         "1562.7 9.1\n7\n[HeH+]",
         ""},
        {"2\nH 1 2 3\n" FIRST SECOND "1\n\nC 0 0 0\n2\nlast\n" SECOND FIRST "3\n\n" FIRST,
         "has 3 frames, and the first is used"},
        {"2\nin Bohr\n" FIRST SECOND, "read as angstrom"},
        {"2\nLattice=\"9 0 0 0 9 0 0 0 9\" Properties=species:S:1:pos:R:3:q:R:1\n" FIRST SECOND,
         "the lattice is ignored"}};
    for (int k = 0; k < COUNT_OF(files); k++) {
        const struct scenario *s = scenario_create(
            text("problem.molecule = %s | domain.box = -3 3, -3 3, -3 3 | domain.cells = 1",
                 file_with(files[k][0])),
            1);
        const struct nucleus *atoms = s->problem.coefficients.nuclei;
        CHECK(s->problem.coefficients.nucleus_count == 2 && atoms[0].charge == 2 &&
              atoms[1].charge == 1);
        CHECK_NEAR(point_distance(atoms[1].position, (const double[3]){0, 1, -2}), 0, 1e-15);
        CHECK_EQUAL(s->history.notes.count, files[k][1][0] != '\0');
        CHECK_CONTAINS(s->history.notes.text[0], files[k][1]);
    }
}

Test(xyz, names_the_line_and_the_cause_of_each_mistake)
{
    static const char *const cases[][2] = {
        {"", ":1: an XYZ file starts with the number of atoms"},
        {"2 0 0 0\n1 0 0 1", ":1: an XYZ file starts"},
        {"3\n\n" FIRST SECOND, ":1: the count is 3, but 2 atoms follow"},
        {"3\n\n" FIRST SECOND "2\n\n" FIRST SECOND, ":1: the count is 3, but 2 atoms follow"},
        {"2\n" FIRST SECOND, "but 1 atom follows; the second line is a comment"},
        {"1\n\n" FIRST SECOND, ":1: the count is 1, but line 4 has one more atom"},
        {"1\n\nXx 0 0 0", ":3: 'Xx' is neither"},
        {"1\n\n119 0 0 0", ":3: '119' is neither"},
        {"1\n\nH 0,5 0 0", ":3: an atom is an element and 3 numbers, parted by spaces and with "
                           "decimal points; but its x is '0,5'"},
        {"1\n\nH 0 0", "but its z is ''"},
        {"1\n\nH 0 1e99 0", "but its y is '1e99'"},
        {"2\n\n" FIRST FIRST, ":4: the nucleus lies on nucleus 1"},
        {"1\nProperties=pos:R:3:Z:I:1\n1 0 0 1", ":2: the columns must start with the element"},
        {"10001\n", "more than 10000 nuclei"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_CONTAINS(failure_of(problem_of(text("problem.molecule = %s", file_with(cases[k][0]))),
                                  PUM_ERROR_INPUT),
                       cases[k][1]);
}
