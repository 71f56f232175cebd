/* How the lines of a file become keys, and keys a text again. */
#include "api/handles.h"
#include "support/host.h"

static const char *echo_of(const char *file)
{
    pum_problem *problem = problem_of("stop.cycles = 1");
    char *echo = NULL;
    CHECK_OK(pum_problem_set(problem, "stop.cycles", ""));
    CHECK_OK(pum_problem_set(problem, "method.refinement", ""));
    CHECK_THAT(pum_problem_read(problem, file_with(file)) == PUM_OK, "%s",
               pum_problem_message(problem));
    CHECK_OK(settings_text(&problem->settings, &echo, &error));
    const char *copy = text("%s", echo);
    free(echo);
    return copy;
}

Test(statements, go_on_in_an_indented_line_unless_that_assigns)
{
    CHECK_CONTAINS(
        echo_of(
            "[constants]\n  a = 1 +\n  b == 2\n\n  * 3\n  c =4\n  d= 5 -\n x\ng = 2 *\n f >= 1"),
        "[constants]\na = 1 + b == 2 * 3\nc = 4\nd = 5 - x\ng = 2 * f >= 1\n");
    CHECK_CONTAINS(echo_of("[constants]\na = 1 +\nb = 2\n[domain]\n  box = 0 \\\n1"),
                   "[constants]\na = 1 +\nb = 2\n[domain]\nbox = 0");
    CHECK_CONTAINS(echo_of("[constants]\na = x >\n = 1\n"), "a = x > = 1\n");
}

Test(statements, are_written_again_under_their_sections_and_names)
{
    const char *file =
        "[problem]\nstates = 2\nmass = 3\n[boundary.a]\ntype = neumann\n[boundary.b]\n"
        "type = robin\nalpha = 1\n[enrichment.b]\nfunction = r\n[stop]\n";
    CHECK_CONTAINS(echo_of(file), file);
    CHECK_EQUAL(strlen(echo_of(file)), strlen(file));
}

Test(statements, of_a_velocity_or_a_tensor_need_all_their_axes)
{
    static const struct {
        const char *key;
        int axes;
    } keys[] = {{"velocity_x", 1},   {"velocity_y", 2},   {"velocity_z", 3},
                {"diffusion_xx", 1}, {"diffusion_yy", 2}, {"diffusion_zz", 3},
                {"diffusion_xy", 2}, {"diffusion_xz", 3}, {"diffusion_yz", 3}};
    for (int k = 0; k < COUNT_OF(keys); k++)
        for (int dimension = 1; dimension <= 3; dimension++) {
            pum_problem *problem = problem_of(text(
                "problem.equation = poisson | problem.source = 1 | domain.cells = 2 | stop.cycles "
                "= 1 | domain.box = %.*s | problem.%s = 0.5",
                5 * dimension - 2, "0 1, 0 1, 0 1", keys[k].key));
            if (dimension >= keys[k].axes)
                CHECK_EQUAL(pum_solution_cycles(solution_of(problem)), 1);
            else
                CHECK_CONTAINS(failure_of(problem, PUM_ERROR_INPUT),
                               text("does not apply to a %dD problem", dimension));
        }
}

/* With one free side, the box has the level of one twice as long. */
Test(statements, name_each_side_of_a_box_wherever_it_lies)
{
    static const char *const sides[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    for (int face = 0; face < 6; face++) {
        double level = 0;
        for (int d = 0; d < 3; d++)
            level += square(PI / ((d + 1) * (d == face / 2 ? 2 : 1))) / 2;
        CHECK_RATIO(lowest_of(problem_of(
                        text("domain.box = 5 6, -9 -7, 0 3 | domain.cells = 1 | "
                             "method.degree = 4 | stop.cycles = 1 | boundary.%s.type = neumann",
                             sides[face]))),
                    level, 1e-4);
    }
    CHECK_CONTAINS(failure_of(problem_of("problem.nucleus = H 0 0 | boundary.a.where = 1 | "
                                         "boundary.a.type = neumann"),
                              PUM_ERROR_INPUT),
                   "= neumann needs a boundary");
}

Test(statements, are_read_from_utf16_with_characters_of_two_bytes)
{
    static const char file[] = "[\0c\0o\0n\0s\0t\0a\0n\0t\0s\0]\0\n\0a\0=\0002\0\xd7\0003\0";
    pum_problem *problem =
        problem_of("problem.potential = a | domain.box = 0 pi | domain.cells = 1 | "
                   "method.degree = 4 | stop.cycles = 1");
    CHECK_OK(pum_problem_read(problem, temporary_file(file, sizeof file - 1)));
    CHECK_NEAR(lowest_of(problem), 6.5, 1e-4);
}
