/* Where a field is shown, in which plane, and on what scale. */
#include "api/handles.h"
#include "output/potential.h"
#include "output/slice.h"
#include "support/written.h"

/* The space holds this paraboloid. Its peak lies between any samples. */
static const struct result *paraboloid(int dimension, const double peak[3], const double widths[3])
{
    const char *formula = "-1";
    for (int d = 0; d < dimension; d++)
        formula = text("%s + ((%c - %.17g) / %g)^2", formula, "xyz"[d], peak[d], widths[d]);
    return &solution_of(problem_of(text("problem.equation = poisson | method.degree = 2 | "
                                        "domain.cells = 1 | stop.cycles = 1 | problem.exact = %s | "
                                        "domain.box = %.*s",
                                        formula, 7 * dimension - 2, "10 12, 20 23, 30 34")))
                ->history.last;
}

Test(extent, has_the_peak_of_a_field_to_many_digits_and_keeps_it_within_the_domain)
{
    for (int dimension = 1; dimension <= 3; dimension++)
        FOR_EACH (x, 10.7371, 12.5) {
            const double peak[3] = {x, 22.1234, 31.4567};
            struct extent extent;
            CHECK_OK(
                extent_find(paraboloid(dimension, peak, POINT(5, 6, 7)), 0, 0.1, &extent, &error));
            CHECK_NEAR(extent.largest, x < 12 ? 1 : 0.99, 1e-11);
            for (int d = 0; d < dimension; d++) {
                CHECK_NEAR(extent.peak[d], fmin(peak[d], 12 + 11 * d), 1e-5);
                CHECK(extent.bounds.low[d] == 10 + 10 * d && extent.bounds.high[d] == 12 + 11 * d);
            }
        }
}

/* A field that is even all over shows most in the largest side. One that falls fast along an axis
 * shows most across it. A tie goes to the last axis. */
Test(slice, is_the_plane_through_the_peak_with_the_most_colour)
{
    static const double widths[][3] = {
        {100, 100, 100}, {100, 1.51, 100}, {100, 100, 2.01}, {1.01, 100, 100}};
    for (int k = 0; k < COUNT_OF(widths); k++) {
        const double peak[3] = {11, 21.5, 32};
        const struct result *result = paraboloid(3, peak, widths[k]);
        struct extent extent = {{{10, 20, 30}, {12, 23, 34}}, {11, 21.5, 32}, 1};
        struct plane plane;
        CHECK_OK(slice_choose(result, 0, &extent, &plane, &error));
        /* The mean of (1 - t^2)^2 is 8/15, and the sides have the areas 12, 8 and 6. */
        const int normal = k == 1 ? 1 : 0;
        CHECK_EQUAL(plane.axes[2], normal);
        CHECK(plane.axes[0] == (normal == 0) && plane.axes[1] == 2);
        CHECK_NEAR(plane.level, peak[normal], 1e-7);
    }
    const struct result *even = paraboloid(3, POINT(11, 21, 31), POINT(1e3, 1e3, 1e3));
    for (int side = 0; side < 2; side++) {
        struct plane plane;
        CHECK_OK(slice_choose(
            even, 0,
            &(struct extent){{{10, 20, 30}, {12, 22, 32.02}}, {11, 21, side ? 32.02 : 30}, 1},
            &plane, &error));
        CHECK(plane.axes[0] == 0 && plane.axes[1] == 1 && plane.axes[2] == 2);
        CHECK_BETWEEN(side ? 32.02 - plane.level : plane.level - 30, 1e-12, 1e-7);
    }
}

Test(shown_range, leaves_out_only_the_few_values_that_dwarf_the_rest)
{
    static const struct {
        double ends[2], low, high;
    } cases[] = {
        {{-90, 190}, -90, 190}, {{-96, 190}, 2, 190}, {{-90, 196}, -90, 98}, {{-1e9, 1e9}, 2, 98}};
    struct shown_range range;
    for (int k = 0; k < COUNT_OF(cases); k++) {
        double values[103] = {cases[k].ends[1], NAN, cases[k].ends[0], -INFINITY};
        for (int i = 1; i < 100; i++)
            values[3 + i] = i * 37 % 100;
        CHECK_OK(shown_range_of(values, 103, &range, &error));
        CHECK(range.low == cases[k].low && range.high == cases[k].high && range.cut == (k > 0));
    }
    double spike[100] = {5, -7};
    CHECK_OK(shown_range_of(spike, 100, &range, &error));
    CHECK(range.low == -7 && range.high == 5 && !range.cut);
    for (int i = 2; i < 100; i++)
        spike[i] = 1e-3 * i;
    CHECK_OK(shown_range_of(spike, 100, &range, &error));
    CHECK(range.low == 2e-3 && range.high == 1e-3 * 99);
}

static const struct history *history_of(const char *keys)
{
    return &solution_of(problem_of(text("domain.cells = 3 | stop.cycles = 1 | %s", keys)))->history;
}

Test(posed_potential, is_the_formula_with_all_nuclei_and_is_drawn_unless_it_is_zero)
{
    const struct history *history =
        history_of("domain.box = -3 3, -3 3, -3 3 | problem.potential = x + 2 * y^2 + z^3 | "
                   "problem.nucleus = 2 0 0 1 | problem.nucleus = 3 0 1 0");
    CHECK_NEAR(posed_potential_at(history, POINT(2, 1, -1)), 3 - 2.0 / 3 - 3 / sqrt(5), 1e-14);
    CHECK(isnan(posed_potential_at(history, POINT(2, 1, -4))));
    static const char *const keys[] = {
        "problem.potential = 0", "problem.equation = poisson | problem.reaction = 1",
        "problem.potential = 1", "problem.potential = x", "problem.nucleus = 1 0 0"};
    for (int k = 0; k < COUNT_OF(keys); k++)
        CHECK_EQUAL(potential_kind_of(history_of(text("domain.box = -3 3, -3 3 | %s", keys[k]))),
                    k < 2 ? POTENTIAL_NONE : POTENTIAL_KNOWN);
}

/* The frame is 520 by 330, with its top left corner at (70, 12); and the axes are 0 to 4 and 0 to
 * 40. */
Test(report, draws_each_level_across_the_potential_of_a_line)
{
    const pum_solution *solution = solution_of(
        problem_of("domain.box = 0 4 | problem.potential = 10 * x | problem.states = 3 | "
                   "domain.cells = 16 | stop.cycles = 1"));
    const char *report = report_on(solution), *levels = "";
    for (int k = 0; k < 3; k++) {
        const double y = 342 - 330 * pum_solution_eigenvalue(solution, -1, k) / 40;
        levels = text("%s M70.0 %.1f L590.0 %.1f", levels, y, y);
    }
    CHECK_CONTAINS(report, text("h16%s'/>", levels));
    CHECK_CONTAINS(report, "h16 M70.0 342.0 L71.0 341.4 L72.0 340.7");
    CHECK_CONTAINS(report, "L589.0 12.6 L590.0 12.0'/>");
    CHECK(strstr(report, "Each plane passes") == NULL && strstr(report, "The nuclei") == NULL);
}

Test(report, lists_the_bounds_the_notes_and_the_nuclei_and_counts_the_states_left_out)
{
    const pum_solution *solution = solution_of(
        problem_of("domain.box = 0 1 | problem.states = 7 | domain.cells = 8 | method.degree = 4 | "
                   "stop.cycles = 1 | method.bounds = yes"));
    const char *report = report_on(solution);
    for (int k = 0; k < 7; k++)
        CHECK_CONTAINS(report,
                       text("<tr><td>%d<td>%#.12g<td>%.17g<td>%.17g%s", k + 1,
                            pum_solution_eigenvalue(solution, -1, k),
                            pum_solution_lower_bound(solution, -1, k),
                            pum_solution_upper_bound(solution, -1, k), k < 6 ? "\n" : "</table>"));
    CHECK_CONTAINS(report, "2 of the 7 states are not drawn");

    solution = solution_of(problem_of(
        "domain.box = -3 3, -3 3 | domain.cells = 2 | stop.cycles = 1 | problem.nucleus = 2 0 1 | "
        "problem.nucleus = 3 1 0 | boundary.a.where = x > 9 | boundary.b.where = y > 9"));
    report = report_on(solution);
    CHECK_CONTAINS(report,
                   "<td>He<td>2<td>0.000000<td>1.000000<td>0.000000\n<tr><td>Li<td>3<td>1.0");
    for (int k = 0; k < 2; k++)
        CHECK_CONTAINS(report, text("<p>%s</p>", pum_solution_note(solution, k)));
}

/* The longer side is 360 long, from (70, 12). */
Test(picture, names_its_axes_at_their_middles_and_has_the_middle_of_its_scale)
{
    const char *report =
        report_on(solution_of(problem_of("domain.box = 0 4, 0 3 | problem.potential = 2 + 3 * (x > "
                                         "1) | domain.cells = 4 | stop.cycles = 1")));
    CHECK_CONTAINS(report,
                   "<text x='250' y='320' text-anchor='middle'><tspan font-style='italic'>x<");
    CHECK_CONTAINS(report, "<text x='8' y='151'><tspan font-style='italic'>y<");
    CHECK_CONTAINS(report, "viewBox='0 0 530 328' role='img' aria-label='Potential'");
    CHECK_CONTAINS(report, "<stop offset='0.5' stop-color='#21918c'/><stop offset='1' stop-color");
    CHECK_CONTAINS(report, "y='151'>3.5</text>");
}
