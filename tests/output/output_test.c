/* verification/outside reads these files with other people's programs. */
#include "support/host.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>

static const char *written(pum_solution *solution)
{
    const char *folder = text("%s/new", temporary_folder());
    CHECK_THAT(pum_solution_write(solution, folder) == PUM_OK, "%s",
               pum_solution_message(solution));
    return folder;
}

static char *file_in(const char *folder, const char *name)
{
    return contents_of(text("%s/%s", folder, name), NULL);
}

/* The base 64 that follows the mark, and then the character `opening`. */
static unsigned char *decoded(const char *file, const char *mark, char opening)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    CHECK_CONTAINS(file, mark);
    const char *code = strchr(strstr(file, mark), opening) + 1;
    const size_t length = strspn(code, digits);
    unsigned char *bytes = scratch(length + 8, 1);
    CHECK((length + strspn(code + length, "=")) % 4 == 0);
    for (size_t bit = 0; bit < 6 * length; bit++)
        bytes[bit / 8] |=
            (unsigned char)(((strchr(digits, code[bit / 6]) - digits) >> (5 - bit % 6) & 1)
                            << (7 - bit % 8));
    return bytes;
}

static void *array(const char *vtu, const char *name)
{
    return decoded(vtu, text("Name=\"%s\"", name), '\n') + 8;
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
          strstr(report, "alt='psi_2'") != NULL);
    static const char *const marks[] = {"alt='Mesh'", "alt='psi_1'"};
    for (int k = 0; k < COUNT_OF(marks); k++) {
        const unsigned char *picture = decoded(report, marks[k], ',');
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
    const char *folder = temporary_folder();
    CHECK_OK(pum_solution_write(solution, folder));
    return contents_of(text("%s/%s", folder, name), NULL);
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
