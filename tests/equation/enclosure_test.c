/* Two-sided bounds of eigenvalues, through the public calls. */
#include "equation/completeness.h"
#include "support/cells.h"

enum { MOST_TRUTHS = 5 };

static pum_solution *bounded(const char *description)
{
    return solution_of(problem_of(text("%s | method.bounds = yes", description)));
}

/* The truth, which is known to within `doubt`, lies within the bounds of every cycle. Returns the
 * last one's widest. */
static double check_encloses(const pum_solution *solution, const double *truth, double doubt)
{
    double widest = 0;
    for (int state = 0; state < pum_solution_states(solution) && state < MOST_TRUTHS; state++) {
        for (int cycle = 0; cycle < pum_solution_cycles(solution); cycle++) {
            const double lower = pum_solution_lower_bound(solution, cycle, state),
                         upper = pum_solution_upper_bound(solution, cycle, state);
            CHECK_THAT(!(lower > truth[state] + doubt) && !(upper < truth[state] - doubt),
                       "cycle %d: %.14g is not within %.14g to %.14g", cycle, truth[state], lower,
                       upper);
        }
        const double width = pum_solution_upper_bound(solution, -1, state) -
                             pum_solution_lower_bound(solution, -1, state);
        widest = isnan(width) ? INFINITY : fmax(widest, width);
    }
    return widest;
}

static pum_solution *check_converges(const char *description, double tolerance, const double *truth)
{
    pum_solution *solution = bounded(
        text("method.refinement = auto | stop.tolerance = %g | %s", tolerance, description));
    CHECK_THAT(pum_solution_outcome(solution) == PUM_CONVERGED, "%s: %s", description,
               pum_solution_reason(solution));
    CHECK_BETWEEN(check_encloses(solution, truth, 1e-4 * tolerance), 0, tolerance);
    return solution;
}

Test(enclosure, of_oscillators_in_all_of_space_with_their_levels)
{
    check_converges("problem.potential = x^2/2 | problem.states = 3", 1e-9,
                    (double[MOST_TRUTHS]){0.5, 1.5, 2.5});
    check_converges("problem.potential = (x^2 + y^2)/2 | problem.states = 4", 1e-6,
                    (double[MOST_TRUTHS]){1, 2, 2, 3});
}

Test(enclosure, of_hydrogen_in_space_and_in_the_plane)
{
    const pum_solution *solution =
        check_converges("problem.nucleus = H 0.3 0 0", 1e-4, (double[MOST_TRUTHS]){-0.5});
    CHECK_EQUAL(pum_solution_cycles(solution), 1);
    check_converges("problem.potential = -1/r", 1e-3, (double[MOST_TRUTHS]){-0.5});
    check_converges("problem.nucleus = 1 0 0", 1e-4, (double[MOST_TRUTHS]){-2});
}

/* The L-shape's is from Jones (2015). */
Test(enclosure, in_boxes_with_cuts_and_free_walls)
{
    const pum_solution *solution =
        check_converges("problem.mass = 0.5 | domain.box = -1 1, -1 1 | domain.cut = 0 1, -1 0",
                        1e-4, (double[MOST_TRUTHS]){9.639723844021941});
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_UNKNOWNS), 1, 2500);
    check_converges("domain.box = 0 1, 0 1 | problem.states = 2 | boundary.a.where = 1 | "
                    "boundary.a.type = neumann",
                    1e-7, (double[MOST_TRUTHS]){0, PI * PI / 2});
    check_converges("domain.box = 0 2*pi | domain.periodic = x | problem.states = 2", 1e-8,
                    (double[MOST_TRUTHS]){0, 0.5});
}

/* The values are from spectral elements. */
Test(enclosure, of_wells_with_jumps_cores_and_walls_that_attract)
{
    check_converges("problem.potential = if((x > 0)*(x < 2), x, 20) | problem.states = 2", 1e-6,
                    (double[MOST_TRUTHS]){1.850692825926, 4.639064962807});
    check_converges("problem.potential = 5*cos(x) + 2*cos(1.618034*x) | domain.box = -50 50", 1e-6,
                    (double[MOST_TRUTHS]){-5.45416963749});
    check_converges("problem.potential = x^2 + 1/x^6 | problem.mass = 0.5 | domain.box = 0 10",
                    1e-6, (double[MOST_TRUTHS]){4.659939969574});
    check_converges("problem.potential = 4*4.5e-4*((6.4/r)^12 - (6.4/r)^6) | problem.mass = 1000 | "
                    "domain.box = 0 80",
                    1e-9, (double[MOST_TRUTHS]){-0.0001497797635647});
    check_converges("problem.potential = x^2 | problem.mass = 0.5 | domain.box = -20 20 | "
                    "boundary.a.where = x > 9 | boundary.a.type = robin | boundary.a.alpha = -25",
                    1e-5, (double[MOST_TRUTHS]){-225.7997110745});
}

/* The well has one bound state, so the gap ends where the continuum begins. */
Test(enclosure, of_the_only_bound_state)
{
    check_converges("problem.potential = -1/cosh(x)^2", 1e-8, (double[MOST_TRUTHS]){-0.5});
}

/* Six wells so far apart that their lowest states agree to rounding. */
Test(enclosure, follows_a_cluster_to_its_end)
{
    check_converges("problem.potential = 200*min(min((x-0.5)^2, (x-1.5)^2), min(min((x-2.5)^2, "
                    "(x-3.5)^2), min((x-4.5)^2, (x-5.5)^2))) | "
                    "problem.mass = 25 | domain.box = 0 6",
                    1e-5, (double[MOST_TRUTHS]){2});
}

Test(enclosure, holds_on_the_coarsest_meshes_of_each_strategy)
{
    static const char *const strategies[] = {"global", "h", "hp"};
    const double unit = PI * PI / 2, truth[MOST_TRUTHS] = {2 * unit, 5 * unit, 5 * unit};
    for (int k = 0; k < COUNT_OF(strategies); k++) {
        const pum_solution *solution =
            bounded(text("domain.box = 0 1, 0 1 | domain.cells = 4 | problem.states = 3 | "
                         "method.degree = 2 | stop.unknowns = 600 | method.refinement = %s",
                         strategies[k]));
        CHECK_BETWEEN(check_encloses(solution, truth, 1e-13), 0,
                      12 * (pum_solution_eigenvalue(solution, -1, 2) - truth[2]));
    }
}

static struct scenario *in_all_space(const char *description)
{
    struct scenario *s = scenario_create(
        text("%s | method.max_degree = 9 | stop.cycles = 1 | method.bounds = yes", description), 1);
    s->problem.unbounded = true;
    CHECK_OK(run_to_end(&s->run, &error));
    return s;
}

/* The box of `hp` is chosen for a loose tolerance, and its walls are most of the error. */
Test(enclosure, counts_what_the_walls_of_a_chosen_box_cost)
{
    const pum_solution *solution =
        bounded("problem.nucleus = 1 0 0 | method.refinement = hp | stop.tolerance = 0.1");
    CHECK_BETWEEN(check_encloses(solution, (double[MOST_TRUTHS]){-2}, 0), 0, 0.1);

    struct scenario *s = in_all_space(
        "problem.potential = x^2/2 | domain.box = -2.5 2.5 | domain.cells = 4 | method.degree = 9");
    const struct certificate *certificate = &s->run.solution.certificate;
    const double cost = eigenvalue(s, 0, 0) - 0.5;
    CHECK_BETWEEN(cost, 1e-3, 1e-2);
    CHECK_BETWEEN((eigenvalue(s, 0, 0) - certificate->lower[0]) / cost, 1, 6);
    CHECK_BETWEEN(certificate->wall / cost, 1, 6);
    scenario_destroy(s);
}

Test(enclosure, is_the_same_on_any_number_of_threads)
{
    double lower[2];
    for (int k = 0; k < 2; k++) {
        struct scenario *s =
            scenario_create("problem.potential = x^2 + y^4 | domain.box = -5 5, -3 3 | "
                            "method.degree = 3 | stop.cycles = 2 | method.bounds = yes",
                            1 + 2 * k);
        CHECK_OK(run_to_end(&s->run, &error));
        lower[k] = s->run.solution.certificate.lower[0];
        scenario_destroy(s);
    }
    CHECK_EQUAL(lower[0], lower[1]);
}

Test(enclosure, ends_as_a_limit_where_a_hypothesis_cannot_be_checked)
{
    static const char *const cases[][2] = {
        {"problem.potential = x^2*y^2", "far from the wells"},
        {"problem.potential = x^2 - 1e-20*x^4", "far from the wells"},
        {"problem.potential = -1/x | domain.box = 0 40", "no lower bound near"},
        {"problem.mass = 1/x | domain.box = 0 1", "cannot be shown to be positive"},
        {"domain.box = 0 1, 0 1, 0 1 | boundary.a.where = x^2 + y^2 < 0.2 | boundary.a.type = "
         "neumann | "
         "method.refinement = h | domain.cells = 3",
         "changes within a face"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const pum_solution *solution = bounded(text("method.refinement = auto | %s", cases[k][0]));
        CHECK_THAT(pum_solution_outcome(solution) == PUM_LIMIT, "%s", cases[k][0]);
        CHECK_CONTAINS(pum_solution_reason(solution), "there are no bounds, since");
        CHECK_CONTAINS(pum_solution_reason(solution), cases[k][1]);
        CHECK(isnan(pum_solution_lower_bound(solution, -1, 0)));
    }
}

Test(enclosure, is_not_given_unless_it_is_asked_for)
{
    const pum_solution *plain = solution_of(problem_of("domain.box = 0 1 | stop.cycles = 1")),
                       *asked = bounded("domain.box = 0 1 | stop.cycles = 1");
    CHECK(!pum_solution_has_bounds(plain) && pum_solution_has_bounds(asked));
    CHECK(isnan(pum_solution_lower_bound(plain, -1, 0)) &&
          isnan(pum_solution_upper_bound(NULL, 0, 0)));
    CHECK(isnan(pum_solution_upper_bound(asked, 1, 0)) &&
          isnan(pum_solution_upper_bound(asked, 0, 1)) &&
          isnan(pum_solution_upper_bound(asked, 0, -1)));
    CHECK(isnan(pum_solution_quantity(asked, 0, PUM_ERROR_BOUND)));
}

Test(enclosure, is_refused_for_what_has_no_bound)
{
    static const char *const cases[][2] = {
        {"problem.equation = kohn-sham | problem.nucleus = He 0 0 0", "no bound is known"},
        {"domain.box = 0 1 | method.quadrature = gauss", "not controlled"},
        {"problem.nucleus = H 0 0 0 | domain.cut = 1 2, 1 2, 1 2", "where there is a 'cut'"},
        {"domain.box = -1 1 | enrichment.a.function = abs(x)", "smooth enrichments"},
        {"domain.box = -1 1, -1 1 | enrichment.a.function = exp(-r)", "smooth enrichments"},
        {"domain.box = -1 1, -1 1, -1 1 | enrichment.a.function = sqrt(r)", "smooth enrichments"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_CONTAINS(
            failure_of(problem_of(text("%s | method.bounds = yes", cases[k][0])), PUM_ERROR_INPUT),
            cases[k][1]);
    CHECK_CONTAINS(
        failure_of(problem_on(cells_of_cube(2, 2, 0.1, 1), "method.bounds = yes"), PUM_ERROR_INPUT),
        "boxes along the axes");
}

Test(enclosure, takes_a_users_enrichment_and_cells_that_are_boxes)
{
    const pum_solution *solution = bounded(
        "problem.nucleus = H 0 0 0 | domain.box = -12 12, -12 12, -12 12 | domain.cells = 4 | "
        "enrichment.a.function = exp(-r) | enrichment.a.radius = 30 | stop.cycles = 1");
    CHECK_BETWEEN(check_encloses(solution, (double[MOST_TRUTHS]){-0.5}, 1e-7), 0, 0.05);
    solution = solution_of(problem_on(cells_of_cube(2, 3, 0, 1),
                                      "method.bounds = yes | method.refinement = auto | "
                                      "method.quadrature = gauss | stop.tolerance = 1e-6"));
    CHECK_BETWEEN(check_encloses(solution, (double[MOST_TRUTHS]){PI * PI}, 1e-14), 0, 1e-6);
}

/* The first two have a kink along x = -y on both sides of their jumps, and the last its cusp on
 * one. */
Test(enclosure, enriches_a_jump_only_where_that_adds_no_kink)
{
    static const char *const potentials[] = {"min(x + y, 0) + x*x < 0.5",
                                             "sqrt((x + y)^2) + x > 0.5", "r > 0.5"};
    for (int k = 0; k < COUNT_OF(potentials); k++) {
        struct scenario *s =
            scenario_create(text("problem.potential = 5 * (%s) | domain.box = -1 1, -1 1 | "
                                 "method.refinement = auto | method.bounds = yes",
                                 potentials[k]),
                            1);
        CHECK_EQUAL(s->run.discretisation.basis.component_count, 1 + (k == 2));
        scenario_destroy(s);
    }
}

Test(enclosure, gives_no_lower_bound_without_a_state_beyond_the_wanted_ones)
{
    const pum_solution *solution =
        bounded("domain.box = 0 1 | domain.cells = 3 | problem.states = 2 | stop.cycles = 1");
    CHECK(isnan(pum_solution_lower_bound(solution, 0, 0)));
    CHECK_NEAR(pum_solution_upper_bound(solution, 0, 0), 5.4, 1e-10);
}

/* The twelve wells' lowest states agree to rounding, and the run is taken to have searched enough.
 */
Test(enclosure, ends_as_a_limit_where_there_is_no_gap)
{
    struct scenario *s =
        scenario_create("problem.potential = 2000 * sin(x)^2 | domain.box = -pi/2 23*pi/2 | "
                        "method.refinement = auto | method.bounds = yes",
                        1);
    s->run.solution.completeness.searches = MOST_SEARCHES;
    CHECK_OK(run_to_end(&s->run, &error));
    CHECK_CONTAINS(s->history.reason.message, "finds no gap");
    scenario_destroy(s);
}

/* The first mesh sees only the wide well. Each is Poschl and Teller's, and the narrow one is
 * deeper. */
Test(enclosure, is_of_the_true_lowest_state_though_the_first_mesh_misses_it)
{
    check_converges("problem.potential = -3 / cosh(x)^2 - 75 / cosh(sinh(x / 1e4 - 3) * 5e4)^2",
                    1e-2, (double[MOST_TRUTHS]){-50});
}

Test(enclosure, is_not_given_for_a_well_that_leaks)
{
    pum_solution *solution = NULL;
    const pum_status status =
        pum_solve(problem_of("problem.potential = x^2/2 - 1e-6 * x^4 | method.refinement = auto | "
                             "method.bounds = yes"),
                  &solution);
    CHECK(status != PUM_OK || pum_solution_outcome(solution) == PUM_LIMIT);
    CHECK(isnan(pum_solution_lower_bound(solution, -1, 0)));
    pum_solution_destroy(solution);
}

/* The first two levels are 10 + pi^2 / 2 and 10 + 2 pi^2. A reserve takes that share of the kinetic
 * part. */
Test(enclosure, has_a_separator_only_below_the_next_weakened_state)
{
    struct scenario *s =
        scenario_solve("domain.box = 0 1 | problem.potential = 10 | method.degree = 4 | "
                       "stop.cycles = 1 | method.bounds = yes");
    struct solution *solution = &s->run.solution;
    const struct separator separator = solution->certificate.separator;
    CHECK_EQUAL(separator.count, 1);
    CHECK_BETWEEN(separator.level, 10 + PI * PI / 2,
                  separator.form.level - separator.form.mass + 1e-14);
    CHECK_BETWEEN(separator.form.level, 0, 10 + (1 - separator.form.share) * 2 * PI * PI);
    for (int above = 0; above < 2; above++) {
        const struct count_question question = {1, 10 + PI * PI * (above ? 1.001 : 0.9), 0.5, 0.9};
        CHECK_OK(completeness_ask(&s->run.discretisation, solution, &question, &error));
        CHECK_EQUAL(solution->completeness.verdict, above ? STATES_LACKING : STATES_COMPLETE);
    }
    scenario_destroy(s);
}

static double upper_margin(const char *description)
{
    const pum_solution *solution =
        bounded(text("%s | method.degree = 4 | stop.cycles = 1", description));
    return pum_solution_upper_bound(solution, 0, 0) / pum_solution_eigenvalue(solution, 0, 0) - 1;
}

/* The rules aim at 1e-9, are exact for polynomials, and cut off a core. */
Test(enclosure, raises_the_upper_bound_by_what_the_quadrature_may_lose)
{
    CHECK_BETWEEN(upper_margin("problem.potential = cosh(x) | domain.box = -4 4"), 3e-9, 3.1e-9);
    CHECK_BETWEEN(upper_margin("problem.potential = x^4 | domain.box = -4 4"), 1e-13, 1e-11);
    CHECK_BETWEEN(
        upper_margin("problem.potential = 1e-4 / x^3 | domain.box = 0 1 | domain.cells = 4"), 0.5,
        INFINITY);
}

/* Only one wall is near. The problem is a product, and turning it over changes nothing. */
Test(enclosure, counts_the_cost_of_each_wall_alike)
{
    static const char *const boxes[] = {"-2.25 5.25, -5 5", "-5.25 2.25, -5 5", "-5 5, -2.25 5.25",
                                        "-5 5, -5.25 2.25"};
    const struct scenario *on_a_line =
        in_all_space("problem.potential = r^2/2 | domain.box = -2.25 5.25 | domain.cells = 5 | "
                     "method.degree = 7");
    const struct certificate *line = &on_a_line->run.solution.certificate, *first = NULL;
    for (int k = 0; k < COUNT_OF(boxes); k++) {
        const struct scenario *s = in_all_space(text(
            "problem.potential = r^2/2 | domain.box = %s | domain.cells = 5 | method.degree = 7",
            boxes[k]));
        const struct certificate *own = &s->run.solution.certificate;
        first = k == 0 ? own : first;
        CHECK_BETWEEN(1, own->lower[0], own->upper[0]);
        CHECK_RATIO(own->width, first->width, 1e-4);
        CHECK_RATIO(own->wall, first->wall, 1e-4);
        CHECK_BETWEEN(own->wall / line->wall, 0.5, 2);
        CHECK_BETWEEN((own->wall + own->discretisation + own->floor) / own->width, 1 - 1e-12, 1.2);
    }
}

/* The highest state has the widest bounds, and the cells' shares tell where they come from. */
Test(enclosure, shares_its_width_out_among_the_cells)
{
    struct scenario *s = scenario_solve(
        "problem.states = 3 | domain.box = 0 1 | domain.cells = 8 | method.degree = 4 | "
        "problem.potential = 30 * x | stop.cycles = 1 | method.bounds = yes");
    const struct certificate *certificate = &s->run.solution.certificate;
    double widths = 0, shares = 0;
    for (int k = 0; k < 3; k++)
        widths += certificate->upper[k] - certificate->lower[k];
    for (int cell = 0; cell < 8; cell++)
        shares += certificate->shares[cell];
    CHECK_EQUAL(certificate->width, certificate->upper[2] - certificate->lower[2]);
    CHECK_RATIO(certificate->discretisation, certificate->width, 0.02);
    CHECK_RATIO(shares, widths, 0.02);
    CHECK_EQUAL(certificate->wall, 0);
    CHECK_BETWEEN(certificate->floor, 2 * (certificate->upper[2] - eigenvalue(s, -1, 2)) / 1.5,
                  1e-9);
    scenario_destroy(s);
}

/* The radial equation of hydrogen's p states, as it is usually written. */
Test(enclosure, of_a_centrifugal_barrier_with_a_factor_in_its_divisor)
{
    const pum_solution *solution = bounded(
        "problem.potential = 2 / (2 * x^2) - 1 / x | domain.box = 0 90 | problem.states = 2 | "
        "stop.tolerance = 1e-7");
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    CHECK_BETWEEN(check_encloses(solution, (double[MOST_TRUTHS]){-1.0 / 8, -1.0 / 18}, 0), 0, 1e-7);
}
