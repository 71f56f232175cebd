#include "formats/xyz.h"
#include "formats/xyz_comment.h"
#include "support/host.h"

#define FIRST "He 0 0 0\n"
#define SECOND "H 0 0.529177210903 -1.058354421806\n"

Test(xyz, reads_the_same_molecule_as_it_is_found)
{
    static const char *const files[][2] = {
        {"2\n2 atoms of HeH+\n" FIRST SECOND, ""},
        {"5\n\n" FIRST "XX 1 1 1\nDA 1 2 1\ndummy 2 1 1\nT 0 0.529177210903 -1.058354421806",
         "3 ghost or dummy atoms"},
        {"\xef\xbb\xbf 2 atoms\r\n\r\n2\t0.\t-0\t+0 0.3\r\n\r\n1.0 0 5.29177210903D-1 \xe2\x88\x92"
         "1.058354421806",
         ""},
        {"2\n\ncaf\xe9\n\nHE1 0 0 0\n\nd_a 0 52.9177210903*^-2 -1.058354421806\n1341.3 1341.4 "
         "1562.7 9.1\n7\n[HeH+]",
         ""},
        {"2\n\nHE 0 0 0\n" SECOND, "read HE as helium; if that is a force field's label"},
        {"2\nunits=bohr\n" FIRST "H 0 1 -2", "holds HHe, in bohr"},
        {"2 a.u.\n\n" FIRST "H 0 1 -2", "holds HHe, in bohr"},
        {"2\n\nHe 2.0 0 0 0\nH 1 0 0.529177210903 -1.058354421806", "taken as its charge"},
        {"2\n\nHe 0 0 0 2\nH 0 0.529177210903 -1.058354421806 1", "the last column is ignored"},
        {"9\n\n" FIRST
         "@H 1 1 1\nH: 1 2 1\nH : 1 3 1\nGh(O) 2 1 1\nO-Bq 3 1 1\nX 1 1 2\n0 1 1 3\n" SECOND,
         "7 ghost or dummy atoms are left out"},
        {"2\nmy_properties=3 Properties=\"q:R:2:pos:R:3:Z:I:1\"\n5 5 0 0 0 2\n"
         "5 5 0 0.529177210903 -1.058354421806 1",
         ""},
        {"2\nH 1 2 3\n" FIRST SECOND "1\n\nC 0 0 0\n2\nlast\n" SECOND FIRST "3\n\n" FIRST,
         "has 3 frames, and the first is used"},
        {"2\nbond length 1.4 bohr\n" FIRST SECOND, "read as angstrom"},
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
        const struct notes *notes = &s->history.notes;
        const char *all = text("%s %s %s", notes->text[0], notes->text[1], notes->text[2]);
        CHECK_CONTAINS(all, "holds HHe, in ");
        CHECK_CONTAINS(all, files[k][1]);
    }
}

Test(xyz, tells_a_unit_that_is_declared_from_one_that_is_mentioned)
{
    static const char *const comments[][16] = {
        {"", "Niels Bohr's molecule", "converted from bohr", "R = 1.4 bohr", "E = -1.17 a.u.",
         "energy in a.u.", "Au", "not in bohr", "forces in hartree/bohr", "1.4 (bohr)",
         "in Bohr radii", "box in bohr", "dipole units=au"},
        {"bohr", "in Bohr", "(bohr)", "Coordinates are given in bohrs.", "unit: au", "H2, BOHR",
         "geometry in atomic units", "length_unit='bohr'", "from angstrom to bohr"},
        {"in Angstrom", "converted from bohr to angstrom", "units = \xc3\x85"}};
    for (int k = 0; k < 3 * 16; k++)
        if (comments[k / 16][k % 16] != NULL)
            CHECK_THAT(comment_declared_units(span_of(comments[k / 16][k % 16])) ==
                           (k < 16 ? 0 : (k < 32 ? DECLARES_BOHR : DECLARES_ANGSTROM)),
                       "%s", comments[k / 16][k % 16]);
}

/* In Hill's order: with carbon, that and hydrogen come first. */
Test(xyz, gives_the_formula_and_the_atoms_that_it_read)
{
    const char *file = file_with("5\nbohr\nCl 0 0 3\nH 2 0 0\nC 0 0 0\nCA 0 3 0\nH -2 0 0");
    pum_solution *solution = solution_of(problem_of(text(
        "problem.molecule = %s | problem.nucleus = 0.5 1 1 1 | domain.box = -4 4, -4 4, -4 4 | "
        "domain.cells = 2 | stop.cycles = 1",
        file)));
    CHECK_CONTAINS(notes_of(solution), "holds CH2CaCl, in bohr");
    CHECK_CONTAINS(notes_of(solution), "read CA as calcium");
    double charge, at[3];
    CHECK(pum_solution_atoms(solution) == 6 && pum_solution_atom(solution, 6, NULL, NULL) == NULL);
    CHECK(strcmp(pum_solution_atom(solution, 1, &charge, at), "Cl") == 0 && charge == 17 &&
          at[2] == 3);
    CHECK(strcmp(pum_solution_atom(solution, 0, NULL, NULL), "") == 0);
}

Test(xyz, names_the_line_and_the_cause_of_each_mistake)
{
    static const char *const cases[][2] = {
        {"", ":1: the file is empty; an XYZ file starts with the number of atoms"},
        {"2 0 0 0\n1 0 0 1", ":1: an XYZ file starts"},
        {"3\n\n" FIRST SECOND, ":1: the count is 3, but 2 atoms follow"},
        {"3\n\n" FIRST SECOND "2\n\n" FIRST SECOND, ":1: the count is 3, but 2 atoms follow"},
        {"2\n" FIRST SECOND, "but 1 atom follows; the second line is a comment"},
        {"1\n\n" FIRST SECOND, ":1: the count is 1, but line 4 has one more atom"},
        {"1\n\nQq 0 0 0", ":3: 'Qq' is neither"},
        {"1\n\nXx 0 0 0", "all atoms are ghosts or dummies, as 'Xx' is"},
        {"1\nunits=bohr, coordinates in angstrom\n" FIRST, ":2: the comment declares both"},
        {"2\n\nH 1 0 0 0.1\nH -1 0 0 -0.1", ":3: it is not clear which columns"},
        {"2\n\nO 6 0 0 0\nH 1 0 0 1", ":3: it is not clear which columns"},
        {"2\n\n1 8 0 0 0\n2 1 0 0 1", ":3: it is not clear which columns"},
        {"1\n\n119 0 0 0", ":3: '119' is neither"},
        {"1\n\nH 0,5 0 0", ":3: an atom is an element and 3 numbers, parted by spaces and with "
                           "decimal points; but its x is '0,5'"},
        {"1\n\nH 0 0", "but its z is ''"},
        {"1\n\nH 0 1e99 0", "but its y is '1e99'"},
        {"2\n\n" FIRST FIRST, ":4: the nucleus lies on nucleus 1"},
        {"1\nProperties=pos:R:3\n0 0 1", ":2: Properties has no column species"},
        {"1\nProperties=species:S:1:pos:R:2\nH 0 1", "has no column pos:R:3"},
        {"1\nProperties=species:S:1:pos:3\n" FIRST, "'pos' needs a type and a count"},
        {"10001\n", "more than 10000 nuclei"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_CONTAINS(failure_of(problem_of(text("problem.molecule = %s", file_with(cases[k][0]))),
                                  PUM_ERROR_INPUT),
                       cases[k][1]);
}

static const char *notes_on(const char *file, double *first_x)
{
    struct coefficients *coefficients = SCRATCH(struct coefficients, 1);
    struct notes *notes = SCRATCH(struct notes, 1);
    if (xyz_parse(file, "f", coefficients, notes, &error) != PUM_OK)
        return error.message;
    *first_x = coefficients->nuclei->position[0] * ANGSTROMS_A_BOHR;
    const char *all = "";
    for (int k = 0; k < notes->count; k++)
        all = text("%s%s\n", all, notes->text[k]);
    return all;
}

Test(xyz, notes_each_doubtful_label_once_and_nothing_of_a_plain_file)
{
    double x = 0;
    CHECK(strcmp(notes_on("1\nunits=bohr\nH 0 0 0", &x), "f holds H, in bohr\n") == 0);
    CHECK_CONTAINS(notes_on("5\n\nCa 0 0 0\nCA 1 0 0\nHE 2 0 0\nCA 3 0 0\nOG 4 0 0", &x),
                   "f: read CA as calcium, HE as helium, OG as oganesson; if");
    CHECK_CONTAINS(notes_on("2\n\nH 0 0 0\nX 1 0 0", &x), "1 ghost or dummy atom is left out");
}

/* A first column that counts up is no element, unless it stands with three numbers alone. */
Test(xyz, takes_numbered_lines_for_elements_only_where_they_can_be_nothing_else)
{
    double x = 0;
    CHECK_CONTAINS(notes_on("2\n\n1 8 0 0\n2 1 0 0", &x), "holds HHe");
    CHECK_NEAR(x, 8, 1e-14);
    CHECK_CONTAINS(notes_on("2\n\nH 8 0 0 0.3\nHe 1.5 0 0 0.1", &x), "holds HHe");
    CHECK_NEAR(x, 8, 1e-14);
    CHECK(strstr(notes_on("2\n\n1 8 0 0 0\n2 1 0 0 1", &x), "holds HHe") == NULL);
}
