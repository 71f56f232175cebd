/* Saved solutions. The files in saved/ were written by earlier versions, and are never made anew.
 */
#include "support/cells.h"
#include "support/command.h"
#include "support/written.h"

#include "formats/binary.h"

#include <stdio.h>
#include <unistd.h>

static pum_status try_to_load(const char *path, pum_solution **solution)
{
    pum_problem *problem = NULL;
    CHECK_OK(pum_problem_create(&problem));
    const pum_status status = pum_solution_load(problem, path, solution);
    error_format(&error, "%s", pum_problem_message(problem));
    pum_problem_destroy(problem);
    CHECK((*solution == NULL) == (status != PUM_OK));
    return status;
}

static pum_solution *loaded(const char *path)
{
    pum_solution **solution = SCRATCH(pum_solution *, 1);
    CHECK_OK(try_to_load(path, solution));
    return *solution;
}

static const char *saved(pum_solution *solution)
{
    const char *path = text("%s/a.pum", temporary_folder());
    CHECK_THAT(pum_solution_save(solution, path) == PUM_OK, "%s", pum_solution_message(solution));
    return path;
}

static pum_problem *trapezoid(void)
{
    pum_problem *problem = problem_of(
        "problem.equation = poisson | problem.exact = exp(x) | stop.cycles = 2 | output.probe = 1 "
        "0.5 | enrichment.a.function = exp(-r) | enrichment.a.center = 0 1");
    CHECK_OK(pum_problem_set_mesh(problem, 2, 4,
                                  (const double[]){0, 0, 0, 2, 0, 0, 1, 1, 0, 0, 1, 0}, 1,
                                  (const int[]){0, 1, 2, 3}));
    return problem;
}

Test(saved, solution_gives_the_same_files_and_values_when_it_is_loaded)
{
    pum_problem *const problems[] = {
        trapezoid(),
        problem_of("method.refinement = auto | problem.nucleus = H 0 0 | problem.nucleus = He 1 2 "
                   "| problem.states = 2 | stop.tolerance = 1e-2"),
        problem_of("domain.box = 0 1 | problem.states = 2 | method.bounds = yes | method.degree = "
                   "3 | stop.cycles = 2 | stop.tolerance = 1e-12 | boundary.a.where = 0"),
        problem_of("domain.box = 0 1, 0 1 | domain.periodic = x | domain.cut = 0.2 0.4, 0.2 0.4 | "
                   "stop.cycles = 3"),
        problem_on(cells_of_type(9, 2, 0.3), "region.far.potential = 9 * y | stop.cycles = 2")};
    for (int k = 0; k < COUNT_OF(problems); k++) {
        pum_solution *first = solution_of(problems[k]), *second = loaded(saved(first));
        const char *folders[] = {written(first), written(second)}, *const names[] = {
                                                                       "history.csv", "report.html",
                                                                       "solution.vtu"};
        for (int name = 0; name < COUNT_OF(names); name++)
            CHECK_THAT(strcmp(file_in(folders[0], names[name]), file_in(folders[1], names[name])) ==
                           0,
                       "%d: %s differs", k, names[name]);
        CHECK(pum_solution_probes(second) == (k == 0) &&
              (k > 0 || pum_solution_probe(second, 0, NULL) == pum_solution_probe(first, 0, NULL)));
        CHECK(k == 2 || k == 4 ||
              value_at(first, 0, 1.6, 0.1, 0) == value_at(second, 0, 1.6, 0.1, 0));
    }
}

#define KEPT(name) loaded(SOURCE_DIR "/tests/formats/saved/" name)

Test(saved, files_of_version_1_open_whole)
{
    pum_solution *well = KEPT("1-oscillator.pum"), *pair = KEPT("1-pair.pum"),
                 *plate = KEPT("1-trapezoid.pum"), *helium = KEPT("1-helium.pum");
    double integral, at[3];
    CHECK(pum_solution_outcome(well) == PUM_CONVERGED && pum_solution_states(well) == 2 &&
          pum_solution_has_bounds(well));
    CHECK_BETWEEN(1.5, pum_solution_lower_bound(well, -1, 1),
                  pum_solution_upper_bound(well, -1, 1));
    CHECK_NEAR(pum_solution_eigenvalue(well, -1, 1), 1.5, 1e-6);
    CHECK_NEAR(value_at(well, 0, 1, 0, 0), exp(-0.5) / pow(PI, 0.25), 1e-3);

    /* In 2D, two protons 20 apart bind an electron by 2 + 1/20, as exp(-2r) about one or the other.
     */
    CHECK_NEAR(pum_solution_eigenvalue(pair, -1, 0), -2.05, 1e-2);
    CHECK_NEAR(square(value_at(pair, 0, 13, 18.5, 0)) + square(value_at(pair, 1, 13, 18.5, 0)),
               8 / PI * exp(-2), 1e-2);

    CHECK_NEAR(pum_solution_probe(plate, 0, at), exp(1), 1e-3);
    CHECK(at[1] == 0.5 && isnan(value_at(plate, 0, 1.9, 0.9, 0)) &&
          pum_solution_cycles(plate) == 2);
    CHECK(pum_solution_outcome(plate) == PUM_LIMIT &&
          pum_solution_quantity(plate, 1, PUM_CELLS) == 4);
    CHECK_CONTAINS(pum_solution_reason(plate), "limit of 2 cycles");
    CHECK_CONTAINS(notes_of(plate), "boundary.a");

    /* Kotochigova and others (1997), whose correlation differs by less than the tolerance. */
    CHECK_NEAR(pum_solution_energy(helium, PUM_ENERGY_TOTAL), -2.834836, 1e-2);
    CHECK(pum_solution_occupation(helium, 0) == 2 &&
          pum_solution_iteration(helium, 0, NULL, NULL) == 0);
    CHECK_OK(pum_solution_integrate(helium, PUM_DENSITY, NULL, 0, "1", &integral));
    CHECK_NEAR(integral, 2, 1e-4);
    CHECK_NEAR(value_at(loaded(saved(helium)), PUM_DENSITY, 0.5, 0, 0),
               value_at(helium, PUM_DENSITY, 0.5, 0, 0), 0);
}

/* The first is the sector of tests/fuzz/seeds with the potential 3 by a region, whose level is 3
 * plus the square of the first zero of J_2. The second is H2+ along a diagonal. */
Test(saved, files_of_version_2_open_whole)
{
    pum_solution *sector = KEPT("2-sector.pum"), *ion = KEPT("2-ion.pum");
    double charge, at[3];
    CHECK_RATIO(pum_solution_eigenvalue(sector, -1, 0), 3 + square(5.135622301840683), 1e-4);
    CHECK(value_at(sector, 0, 0.7, 0.7, 0) > 0 && isnan(value_at(sector, 0, 0.71, 0.71, 0)));
    const char *report = report_on(sector);
    CHECK_CONTAINS(report, "[region.1]\npotential = 3\n");
    CHECK_CONTAINS(report, "The tolerance of 0.001 was met.");
    CHECK_CONTAINS(report, "y='16'>3</text>");
    CHECK_NEAR(pum_solution_eigenvalue(ion, -1, 0), -1.1026342, 1e-2);
    CHECK(strcmp(pum_solution_atom(ion, 1, &charge, at), "H") == 0 && at[0] == 1.2 && at[2] == 1.6);
}

/* H2+ with the bond 3 along (0, 0.6, 0.8), one electron of spin down, and a little smearing. */
Test(saved, files_of_version_3_open_whole)
{
    pum_solution *ion = KEPT("3-cation.pum");
    for (int pass = 0; pass < 2; pass++, ion = loaded(saved(ion))) {
        CHECK(pum_solution_spin(ion, 0) == -1 && pum_solution_energy(ion, PUM_ENERGY_ENTROPY) < 0);
        CHECK_RATIO(pum_solution_force(ion, 0, 1), 0.75 * pum_solution_force(ion, 0, 2), 1e-3);
        CHECK_RATIO(pum_solution_force(ion, 1, 2), -pum_solution_force(ion, 0, 2), 1e-3);
    }
    const char *report = report_on(ion);
    CHECK_CONTAINS(report, text("<td>%.6f</table>", pum_solution_force(ion, 1, 2)));
    CHECK_CONTAINS(report, "as -TS<td>-0.0");
    CHECK_CONTAINS(report, " down\n");
    const pum_solution *older = KEPT("1-helium.pum");
    CHECK(pum_solution_spin(older, 0) == 0 && isnan(pum_solution_force(older, 0, 0)) &&
          pum_solution_energy(older, PUM_ENERGY_ENTROPY) == 0);
}

Test(saved, checksum_is_the_usual_crc32)
{
    CHECK_EQUAL(binary_checksum((const unsigned char *)"123456789", 9), 0xcbf43926);
}

static pum_status try_bytes(const char *path, const unsigned char *bytes, size_t size,
                            pum_solution **solution)
{
    FILE *file = fopen(path, "wb");
    CHECK(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return try_to_load(path, solution);
}

Test(saved, file_that_is_cut_or_altered_anywhere_is_refused)
{
    const char *path =
        saved(solution_of(problem_of("domain.box = 0 1 | domain.cells = 2 | stop.cycles = 1")));
    size_t size;
    unsigned char *bytes = (unsigned char *)contents_of(path, &size);
    pum_solution *none;
    for (size_t at = 0; at < size; at++) {
        CHECK_EQUAL(try_bytes(path, bytes, at, &none), PUM_ERROR_INPUT);
        CHECK_CONTAINS(error.message,
                       at > 0 ? "a.pum: the file is cut short" : "no saved solution");
        bytes[at] ^= (unsigned char)(1 << at % 8);
        CHECK_EQUAL(try_bytes(path, bytes, size, &none), PUM_ERROR_INPUT);
        CHECK_CONTAINS(error.message, at < 8 ? "no saved solution"
                                             : (at / 8 == 2 ? "and should have" : "its checksum"));
        bytes[at] ^= (unsigned char)(1 << at % 8);
    }
    CHECK_EQUAL(try_bytes(path, bytes, size + 1, &none), PUM_ERROR_INPUT);
    CHECK_CONTAINS(error.message, "is altered: it has");
    binary_set_word(bytes + 8, 99);
    binary_set_word(bytes + size - 8, binary_checksum(bytes, size - 8));
    CHECK_EQUAL(try_bytes(path, bytes, size, &none), PUM_ERROR_INPUT);
    CHECK_CONTAINS(error.message, "format version 99");
}

/* Under the sanitizers, this shows that no count or index is trusted. */
static void spoil_each_word(pum_problem *problem)
{
    static const uint64_t wrong[] = {0, 1, 2, 5, 40, 1 << 27, UINT64_MAX, 0x7ff0000000000000};
    const char *path = saved(solution_of(problem));
    size_t size;
    unsigned char *bytes = (unsigned char *)contents_of(path, &size);
    int refused = 0;
    for (size_t at = 24; at + 8 < size; at += 8) {
        const uint64_t right = binary_word_at(bytes + at);
        for (int k = 0; k < COUNT_OF(wrong); k++) {
            pum_solution *solution;
            double value, gradient[3];
            binary_set_word(bytes + at, wrong[k]);
            binary_set_word(bytes + size - 8, binary_checksum(bytes, size - 8));
            const pum_status status = try_bytes(path, bytes, size, &solution);
            CHECK(status == PUM_OK || status == PUM_ERROR_INPUT);
            refused += status != PUM_OK;
            (void)pum_solution_evaluate(solution, 0, 1, POINT(0.1, 0.9), &value, gradient);
            CHECK(status != PUM_OK || pum_solution_cycles(solution) == 2);
            pum_solution_destroy(solution);
        }
        binary_set_word(bytes + at, right);
    }
    CHECK(refused > 200);
}

Test(saved, file_with_a_right_checksum_and_a_wrong_number_is_refused_or_harmless)
{
    spoil_each_word(trapezoid());
    spoil_each_word(problem_on(cells_of_type(10, 1, 0.3),
                               "problem.potential = x | method.degree = 2 | stop.cycles = 2"));
}

Test(saved, solution_goes_through_a_link_and_fails_with_the_cause)
{
    pum_solution *solution = solution_of(problem_of("domain.box = 0 1 | stop.cycles = 1"));
    const char *folder = temporary_folder(), *link = text("%s/link", folder);
    CHECK(symlink("target", link) == 0 && pum_solution_save(solution, link) == PUM_OK);
    CHECK_EQUAL(pum_solution_cycles(loaded(text("%s/target", folder))), 1);
    CHECK_EQUAL(pum_solution_save(solution, folder), PUM_ERROR_OUTPUT);
    CHECK_EQUAL(pum_solution_save(solution, text("%s/a/b", folder)), PUM_ERROR_OUTPUT);
    CHECK_CONTAINS(pum_solution_message(solution), "a/b: No such file");
    CHECK(files_in(folder) == 2 && try_to_load(folder, &solution) == PUM_ERROR_INPUT);
}

Test(saved, run_of_the_command_restarts_with_its_mesh_and_meets_a_finer_tolerance)
{
    const char *path = text("%s/new/a.pum", temporary_folder()),
               *solve = "solve l-shape.ini --json --set stop.tolerance";
    const cJSON *cycles = field(parse(run(text("%s=1e-3 --save %s", solve, path)).out), "cycles");
    const struct ending again = run(text("%s=1e-4 --restart %s --save %s", solve, path, path));
    const cJSON *json = parse(again.out);
    CHECK(again.code == 0 &&
          field(cJSON_GetArrayItem(field(json, "cycles"), 0), "unknowns")->valuedouble >=
              field(cJSON_GetArrayItem(cycles, cJSON_GetArraySize(cycles) - 1), "unknowns")
                  ->valuedouble);
    CHECK_NEAR(pum_solution_eigenvalue(loaded(path), -1, 0), 9.6397238440219,
               1e-4); /* Trefethen and Betcke (2006) */
    CHECK_CONTAINS(run(text("solve hydrogen.ini --set stop.cycles=1 --restart %s", path)).err,
                   "is in 2D, so it was not used");
    CHECK_EQUAL(run("solve l-shape.ini --restart l-shape.ini").code, 2);
    CHECK(run("solve l-shape.ini --save .").code == 3 &&
          run("solve l-shape.ini --save l-shape.ini/a").out[0] == '\0');
}

Test(saved, orbitals_keep_their_spins)
{
    FOR_EACH (spin, 1, -1) {
        pum_solution *first = solution_of(problem_of(
            text("problem.equation = kohn-sham | problem.nucleus = Li 0 0 0 | problem.spin = %g | "
                 "domain.box = -9 9, -9 9, -9 9 | domain.cells = 2 | method.degree = 2 | "
                 "stop.tolerance = 1e-3 | stop.cycles = 1",
                 spin)));
        const pum_solution *second = loaded(saved(first));
        double sum = 0;
        for (int k = 0; k < pum_solution_states(first); k++) {
            CHECK_EQUAL(pum_solution_spin(second, k), pum_solution_spin(first, k));
            sum += pum_solution_spin(second, k) * pum_solution_occupation(second, k);
        }
        CHECK_NEAR(sum, spin, 1e-12);
    }
}
