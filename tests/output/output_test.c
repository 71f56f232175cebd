/* verification/outside reads these files with other people's programs. */
#include "support/written.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>

static void *array(const char *vtu, const char *name)
{
    size_t size;
    unsigned char *bytes = decoded(vtu, text("Name=\"%s\"", name), '\n', &size);
    CHECK_EQUAL(*(uint64_t *)bytes, size - 8);
    return bytes + 8;
}

Test(output, has_the_field_at_the_points_of_lagrange_cells)
{
    static const char *const boxes[] = {"0 3", "0 3, 0 3", "0 3, 0 3, 0 0.3"};
    for (int k = 0; k < 3; k++) {
        const char *folder = written(solution_of(
            problem_of(text("problem.equation = poisson | problem.exact = 1 + x^3 | method.degree "
                            "= 3 | domain.cells = 1 | stop.cycles = 1 | domain.box = %s",
                            boxes[k]))));
        const char *vtu = file_in(folder, "solution.vtu");
        const double *points = array(vtu, "Points"), *u = array(vtu, "u");
        const int count = 4 << 2 * k, first_on_edge = 2 << k;
        CHECK_EQUAL(files_in(folder), 3 + (k == 2));
        CHECK(*(int64_t *)array(vtu, "offsets") == count &&
              *(uint8_t *)array(vtu, "types") == 68 + 2 * k &&
              *(int32_t *)array(vtu, "degree") == 3);
        CHECK(points[3 * first_on_edge] == 1 && points[3 * first_on_edge + 3] == 2);
        for (int i = 0; i < count; i++)
            CHECK_NEAR(u[i], 1 + pow(points[3 * i], 3), 1e-11);
    }
}

Test(output, has_the_levels_enrichments_indicators_and_history)
{
    pum_solution *solution = solution_of(
        problem_of("domain.box = 0 1 | domain.cells = 2 | method.refinement = global | stop.cycles "
                   "= 2 | problem.states = 1 | enrichment.a.function = exp(x)"));
    const char *folder = written(solution), *vtu = file_in(folder, "solution.vtu"),
               *history = file_in(folder, "history.csv");
    const int32_t *level = array(vtu, "level"), *enrichment = array(vtu, "enrichment");
    const double *indicator = array(vtu, "indicator");
    CHECK(level[3] == 1 && enrichment[1] == 1 && enrichment[2] == 0);
    CHECK_NEAR(sqrt(indicator[0] + indicator[1] + indicator[2] + indicator[3]),
               pum_solution_quantity(solution, -1, PUM_ETA), 1e-13);
    CHECK_CONTAINS(history, "cycle,cells,unknowns,eta,");
    CHECK_CONTAINS(history, text("\n1,4,4,%.17g,", pum_solution_quantity(solution, 1, PUM_ETA)));
    CHECK_CONTAINS(history, text(",%.17g\n", pum_solution_eigenvalue(solution, 1, 0)));
}

Test(output, has_a_cube_of_the_whole_orbital_around_its_nucleus)
{
    const char *folder = written(solution_of(problem_of(
        "method.refinement = auto | problem.nucleus = He 1 2 3 | stop.tolerance = 1e-3")));
    char *at = strchr(strchr(file_in(folder, "psi_1.cube"), '\n') + 1, '\n');
    double head[21], norm = 0;
    for (int k = 0; k < COUNT_OF(head); k++)
        head[k] = strtod(at, &at);
    CHECK(head[0] == 1 && head[16] == 2 && head[18] == 1 && head[20] == 3);
    for (int i = 0; i < head[4]; i++)
        for (int j = 0; j < head[8]; j++)
            for (int k = 0; k < head[12]; k++) {
                const double psi = strtod(at, &at),
                             x[3] = {head[1] + i * head[5], head[2] + j * head[10],
                                     head[3] + k * head[15]};
                CHECK_NEAR(psi, sqrt(8 / PI) * exp(-2 * point_distance(x, head + 18)), 5e-3);
                norm += psi * psi * head[5] * head[10] * head[15];
            }
    CHECK_NEAR(norm, 1, 1e-3);
}

Test(output, has_a_report_that_pictures_the_domain_and_quotes_the_user)
{
    const char *folder = written(solution_of(
        problem_of("l-shape.ini | stop.cycles = 2 | problem.states = 2 | boundary.<a&.where = 0")));
    const char *report = file_in(folder, "report.html");
    CHECK_CONTAINS(report, "Stopped by a limit</b> after 2 cycles");
    CHECK_CONTAINS(report, "boundary.&#60;a&#38;.where");
    CHECK(strstr(report, "http") == NULL && strstr(report, "<circle") != NULL &&
          strstr(report, "aria-label='psi_2'") != NULL);
    static const char *const marks[] = {"aria-label='Mesh'", "aria-label='psi_1'"};
    for (int k = 0; k < COUNT_OF(marks); k++) {
        const unsigned char *picture = decoded(report, marks[k], ',', NULL);
        const int side = picture[18] + 256 * picture[19];
        int outside = 0;
        for (int pixel = 0; pixel < side * side; pixel++)
            outside += picture[54 + 1024 + pixel] == 255;
        CHECK(picture[0] == 'B' && picture[22] == picture[18]);
        CHECK_NEAR((double)outside / side / side, 0.25, 0.005);
    }
    report = file_in(written(solution_of(problem_of(
                         "problem.equation = poisson | domain.box = 0 1 | stop.cycles = 1"))),
                     "report.html");
    CHECK(strstr(report, "nan ") == NULL && strstr(report, "A plot against x") != NULL);
}

Test(output, leaves_a_file_whole_or_as_it_was)
{
    pum_solution *solution = solution_of(problem_of("domain.box = 0 1, 0 1 | stop.cycles = 1"));
    const char *folder = written(solution), *before = file_in(folder, "report.html");
    struct rlimit usual;
    CHECK(getrlimit(RLIMIT_FSIZE, &usual) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    CHECK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){100000, usual.rlim_max}) == 0);
    const pum_status status = pum_solution_write(solution, folder);
    CHECK(setrlimit(RLIMIT_FSIZE, &usual) == 0 && status == PUM_ERROR_OUTPUT);
    CHECK_CONTAINS(pum_solution_message(solution), "report.html: File too large");
    CHECK(files_in(folder) == 3 && strcmp(file_in(folder, "report.html"), before) == 0);
    CHECK_EQUAL(pum_solution_write(solution, text("%s/a/b", folder)), PUM_ERROR_OUTPUT);
    CHECK(pum_solution_write(solution, NULL) == PUM_ERROR_INPUT &&
          pum_solution_write(NULL, "") == PUM_ERROR_INPUT);
}

static const char *output_file(pum_solution *solution, const char *name)
{
    return file_in(written(solution), name);
}

Test(output, has_the_bounds_last_and_only_where_they_were_asked_for)
{
    const char *rod = "domain.box = 0 1 | problem.states = 2 | stop.cycles = 1";
    CHECK_CONTAINS(output_file(solution_of(problem_of(rod)), "history.csv"),
                   ",seconds_estimate,energy,iterations,eigenvalue_1,eigenvalue_2\n");

    pum_solution *solution =
        solution_of(problem_of(text("%s | method.degree = 3 | method.bounds = yes", rod)));
    const double lower = pum_solution_lower_bound(solution, 0, 1),
                 upper = pum_solution_upper_bound(solution, 0, 1);
    const char *table = output_file(solution, "history.csv");
    CHECK_CONTAINS(table,
                   ",eigenvalue_2,lower_bound_1,lower_bound_2,upper_bound_1,upper_bound_2\n");
    CHECK_CONTAINS(table, text(",%.17g,%.17g,%.17g\n", lower,
                               pum_solution_upper_bound(solution, 0, 0), upper));
    CHECK_CONTAINS(output_file(solution, "report.html"),
                   text("<td>%.17g<td>%.17g</table>", lower, upper));
    CHECK_CONTAINS(output_file(solution_of(problem_of(
                                   text("%s | domain.cells = 3 | method.bounds = yes", rod))),
                               "report.html"),
                   "<td>none<td>");

    solution = solution_of(problem_of("manufactured.ini | method.bounds = yes"));
    const double bound = pum_solution_quantity(solution, -1, PUM_ERROR_BOUND);
    CHECK_CONTAINS(output_file(solution, "history.csv"), ",iterations,error_bound\n");
    CHECK_CONTAINS(output_file(solution, "history.csv"), text(",%.17g\n", bound));
    CHECK_CONTAINS(output_file(solution, "report.html"), text("is at most %.17g.", bound));
}

Test(output, labels_an_axis_at_round_numbers)
{
    const char *page = output_file(solution_of(problem_of("domain.box = 0 3000 | stop.cycles = 1")),
                                   "report.html");
    for (int tick = 0; tick <= 3000; tick += 500)
        CHECK_CONTAINS(page, text("text-anchor='middle'>%d</text>", tick));
}

Test(output, lists_the_points_of_each_cell_in_the_order_of_vtk)
{
    /* In thirds: the first point of each edge, of each face, and of the interior. */
    static const char *const firsts[] = {"100", "310", "130", "010", "103", "313",
                                         "133", "013", "001", "301", "031", "331"};
    const char *vtu = output_file(
        solution_of(problem_of("problem.equation = poisson | method.degree = 3 | domain.cells = 2 "
                               "1 1 | stop.cycles = 1 | domain.box = 0 6, 0 3, 0 3")),
        "solution.vtu");
    const double(*points)[3] = array(vtu, "Points");
    const int64_t *connectivity = array(vtu, "connectivity"), *offsets = array(vtu, "offsets");
    bool seen[64] = {false};
    for (int k = 0; k < 64; k++) {
        CHECK_NEAR(
            point_distance(points[64 + k], POINT(points[k][0] + 3, points[k][1], points[k][2])), 0,
            1e-14);
        seen[lround(points[k][0] + 4 * points[k][1] + 16 * points[k][2])] = true;
        CHECK_EQUAL(connectivity[2 * k], 2 * k);
    }
    CHECK(memchr(seen, 0, sizeof seen) == NULL && offsets[1] == 128);
    for (int edge = 0; edge < 12; edge++)
        for (int d = 0; d < 3; d++)
            CHECK_NEAR(points[8 + 2 * edge][d], firsts[edge][d] - '0', 1e-14);
    CHECK(points[33][1] == 2 && points[34][2] == 2 && points[57][0] == 2 && points[60][2] == 2);
    CHECK_CONTAINS(vtu, "byte_order=\"LittleEndian\"");
    CHECK_CONTAINS(vtu, "NumberOfPoints=\"128\" NumberOfCells=\"2\"");
    CHECK_CONTAINS(vtu, "Name=\"Points\" NumberOfComponents=\"3\" format");
    CHECK_CONTAINS(vtu, "Name=\"u\" format");
    static const char *const others[] = {"types",      "degree",    "level",
                                         "enrichment", "indicator", "u"};
    for (int k = 0; k < COUNT_OF(others); k++)
        CHECK_CONTAINS(vtu,
                       text("Name=\"%s\" format", array(vtu, others[k]) != NULL ? others[k] : ""));
    vtu =
        output_file(solution_of(problem_of("domain.box = 0 1 | domain.cells = 2 | stop.cycles = 1 "
                                           "| method.degree = 2 | enrichment.a.function = exp(x)")),
                    "solution.vtu");
    CHECK_EQUAL(*(int64_t *)array(vtu, "offsets"), 5);
}

Test(output, has_a_cube_of_nearly_cubic_voxels_in_rows_of_six)
{
    const char *cube = output_file(
        solution_of(problem_of("problem.equation = poisson | problem.exact = 1e-120 | domain.cells "
                               "= 1 | stop.cycles = 1 | domain.box = 0 8, 1 2, 0 0.0008")),
        "u.cube");
    CHECK_CONTAINS(
        cube, "Z\n    0  0.05000000  1.05000000  0.00005000\n"
              "   80  0.10000000  0.00000000  0.00000000\n"
              "   10  0.00000000  0.10000000  0.00000000\n"
              "    8  0.00000000  0.00000000  0.00010000\n"
              "  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00\n"
              "  0.00000E+00  0.00000E+00\n");
    CHECK_EQUAL(strlen(strstr(cube, "  0.00000E")), 80 * 10 * (8 * 13 + 2));
    cube = output_file(solution_of(problem_of("problem.states = 11 | domain.cells = 12 2 2 | "
                                              "stop.cycles = 1 | domain.box = 0 48, 0 1, 0 1")),
                       "psi_11.cube");
    CHECK_CONTAINS(cube, "\n   48    1.000000    0.000000    0.000000\n");
}
