/* pum_verify and pum_manufacture. verification/catalogue has the larger cases. */
#include "support/host.h"

#define LINE "domain.box = 0 1 | "
#define POISSON LINE "problem.equation = poisson | "

static const pum_study *check_verdict(const char *description, int check, pum_verdict verdict)
{
    const pum_study *study = study_of(problem_of(description));
    CHECK_THAT(pum_study_verdict(study, check) == verdict, "%s: %s", description,
               pum_study_summary(study, check));
    CHECK_EQUAL(pum_study_passed(study), verdict <= PUM_EXACT);
    return study;
}

Test(verify, sees_the_orders_of_the_theory)
{
    for (int degree = 1; degree <= 3; degree++) {
        const pum_study *study = check_verdict(
            text(POISSON
                 "problem.exact = sin(9 * x) | problem.diffusion = 1 + x | method.degree = %d",
                 degree),
            0, PUM_ORDER_MET);
        CHECK_NEAR(pum_study_order(study, 0), degree + 1, 0.1);
        CHECK_NEAR(pum_study_order(study, 1), degree, 0.1);
    }
    const pum_study *study =
        check_verdict(LINE "problem.eigenvalues = pi^2/2 2*pi^2 4.5*pi^2", 0, PUM_ORDER_MET);
    CHECK_CONTAINS(pum_study_name(study, 0), "eigenvalues");
    CHECK_NEAR(pum_study_order(study, 0), 2, 0.01);
}

Test(verify, derives_the_potential_or_the_eigenvalue_from_a_ground_state)
{
    static const char *const problems[] = {
        LINE "problem.exact = x * (1 - x) * exp(x) | problem.mass = 1 + x",
        LINE "problem.exact = -sin(pi * x) * exp(x) | problem.eigenvalues = 7",
        LINE "problem.exact = sin(pi * x) | problem.potential = 3",
        LINE
        "problem.exact = cos(pi * x / 2) | boundary.a.type = neumann | boundary.a.where = x < 0.5",
        "domain.box = -8 8 | problem.exact = exp(-x^2/2) | problem.potential = x^2/2 | "
        "problem.eigenvalues = 0.5"};
    for (int k = 0; k < COUNT_OF(problems); k++)
        CHECK_NEAR(pum_study_order(check_verdict(problems[k], 2, PUM_ORDER_MET), 2), 2, 0.05);
}

Test(verify, passes_what_the_space_holds_and_what_reaches_rounding)
{
    check_verdict(POISSON "problem.exact = 1 + x^2 | method.degree = 2", 0, PUM_EXACT);
    check_verdict(POISSON "problem.exact = 1e9 * x^2 | problem.source = -2e9 | method.degree = 2 | "
                          "boundary.a.where = x > 0.5 | boundary.a.value = 1e9",
                  1, PUM_EXACT);
    const pum_study *study =
        check_verdict(POISSON "problem.exact = sin(3 * x) | method.degree = 6", 0, PUM_ORDER_MET);
    CHECK_CONTAINS(pum_study_summary(study, 0), "down to rounding");
}

Test(verify, fails_a_singular_solution_with_its_order)
{
    const char *singular = POISSON "problem.exact = x^1.25 | method.degree = 2";
    CHECK_NEAR(pum_study_order(check_verdict(singular, 1, PUM_ORDER_MISSED), 1), 0.75, 0.05);
    check_verdict(text("%s | verify.order = 0.75", singular), 1, PUM_ORDER_MET);
    check_verdict(text("%s | verify.slack = 1.4", singular), 1, PUM_ORDER_MET);
}

Test(verify, names_the_datum_that_contradicts_the_solution)
{
    static const char *const cases[][2] = {
        {POISSON "problem.exact = sin(x) | problem.source = sin(x) + 1e-3", "source"},
        {POISSON "problem.exact = sin(x) | problem.density = sin(x)", "source"},
        {LINE "problem.exact = sin(pi * x) | problem.potential = x", "potential"},

        {LINE "problem.exact = 1 + x", "boundary"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const pum_study *study = study_of(problem_of(cases[k][0]));
        const int last = pum_study_checks(study) - 1;
        CHECK_THAT(pum_study_verdict(study, last) == PUM_INCONSISTENT, "%s", cases[k][0]);
        CHECK_CONTAINS(pum_study_name(study, last), cases[k][1]);
    }
    check_verdict(POISSON "problem.exact = sin(x) | boundary.a.where = 1 | boundary.a.value = 1", 0,
                  PUM_NOT_FALLING);
    check_verdict(LINE
                  "problem.exact = sin(pi * x) | problem.potential = 0 | problem.eigenvalues = 5",
                  2, PUM_NOT_FALLING);
}

static int stop(const pum_solution *solution, void *context)
{
    (void)context;
    return pum_solution_cycles(solution) == 2;
}

static const char *refusal(pum_problem *problem, pum_status status)
{
    pum_study *study = NULL;
    CHECK(pum_verify(problem, &study) == status && study == NULL);
    return pum_problem_message(problem);
}

Test(verify, says_why_it_cannot_and_judges_what_fits)
{
    CHECK_CONTAINS(refusal(problem_of(POISSON), PUM_ERROR_INPUT), "give 'exact' in");
    CHECK_CONTAINS(refusal(problem_of(LINE), PUM_ERROR_INPUT), "'exact' or 'eigenvalues'");
    CHECK_CONTAINS(
        refusal(problem_of(LINE "problem.exact = sin(2 * pi * x) * exp(x)"), PUM_ERROR_INPUT),
        "sign");
    pum_problem *problem = problem_of("manufactured.ini");
    CHECK(pum_verify(problem, NULL) == PUM_ERROR_INPUT &&
          pum_verify(NULL, NULL) == PUM_ERROR_INPUT);
    pum_problem_set_memory_limit(problem, 10 << 20);
    CHECK(pum_study_passed(study_of(problem)));
    pum_problem_set_progress(problem, stop, NULL);
    CHECK_CONTAINS(refusal(problem, PUM_ERROR_CANCELLED), "cancelled");
}

Test(manufacture, gives_the_source_that_is_derived_by_hand)
{
    enum { COUNT = 300 };
    pum_problem *problem = problem_of("problem.equation = poisson | problem.exact = x^3 * y | "
                                      "problem.diffusion = 2 + y | problem.reaction = 5");
    double points[3 * COUNT], values[COUNT], gradients[3 * COUNT], sources[COUNT];
    uint64_t seed = 1;
    for (int i = 0; i < 3 * COUNT; i++)
        points[i] = i % 3 == 2 ? NAN : random_uniform(&seed);
    CHECK_OK(pum_manufacture(problem, COUNT, points, values, NULL, NULL));
    CHECK_OK(pum_manufacture(problem, COUNT, points, NULL, gradients, sources));
    for (int i = 0; i < COUNT; i++) {
        const double x = points[3 * i], y = points[3 * i + 1];
        CHECK_NEAR(values[i], x * x * x * y, 1e-15);
        CHECK_NEAR(gradients[3 * i] + gradients[3 * i + 2], 3 * x * x * y, 1e-14);
        CHECK_NEAR(sources[i], -(2 + y) * 6 * x * y - x * x * x + 5 * x * x * x * y, 1e-13);
    }
    CHECK_OK(pum_problem_set(problem, "problem.exact", ""));
    CHECK_EQUAL(pum_manufacture(problem, 1, points, values, NULL, NULL), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "give 'exact'");
    CHECK(pum_manufacture(problem, 1, NULL, NULL, NULL, NULL) != PUM_OK &&
          pum_manufacture(NULL, 0, NULL, NULL, NULL, NULL) != PUM_OK);
}

/* The summary of the last check. */
static const char *last_word(const char *description)
{
    const pum_study *study = study_of(problem_of(text("%s | verify.unknowns = 300", description)));
    return pum_study_summary(study, pum_study_checks(study) - 1);
}

Test(verify, says_when_the_exact_solution_has_a_kink_or_a_jump)
{
    CHECK_CONTAINS(last_word(POISSON "problem.exact = abs(x - 0.4) * exp(x - 0.4)"),
                   "has a kink at x = 0.4, where its flux jumps by 2;");
    CHECK_CONTAINS(
        last_word(POISSON "domain.box = 0 1, 0 1 | problem.exact = abs(x - 0.4) * sin(y)"),
        "has a kink at (0.4, ");
    CHECK_CONTAINS(last_word(POISSON "problem.exact = x | problem.diffusion = 1 + (x > 0.5)"),
                   "kink");
    CHECK_CONTAINS(last_word(POISSON "problem.exact = x + (x > 0.3)"), "jumps at x = 0.3");
    CHECK_CONTAINS(last_word(LINE "problem.exact = min(x, 1 - x)"), "the potential leaves out");
    /* A weak singularity has none, nor has a kink that the diffusion makes up for, or one in a cut.
     */
    CHECK_CONTAINS(last_word(POISSON "problem.exact = abs(x - 0.4)^1.2"), "order");
    CHECK_CONTAINS(
        last_word(POISSON
                  "problem.exact = min(x, (x + 0.5) / 2) | problem.diffusion = 1 + (x > 0.5)"),
        "exact:");
    CHECK_CONTAINS(last_word(POISSON "problem.exact = abs(x - 0.5) | domain.cut = 0.4 0.6"),
                   "exact:");
}

Test(verify, finds_a_side_whatever_the_rounding_of_its_coordinate)
{
    check_verdict("problem.equation = poisson | problem.exact = cos(pi * y) * cos(x - 0.1) | "
                  "domain.box = 0.1 0.7, 0 1 | domain.cells = 3 | boundary.a.where = x >= 0.7 | "
                  "boundary.b.where = 1 | boundary.b.type = neumann | boundary.b.value = 0 | "
                  "verify.unknowns = 3000",
                  0, PUM_ORDER_MET);
}

static int meshes_of(const char *description)
{
    return pum_study_rows(study_of(problem_of(description)), 0, NULL, NULL);
}

/* From 4 cells on a line, mesh k has 2^(k+1) - 1 unknowns. */
Test(verify, refines_until_the_mesh_is_large_or_the_next_would_pass_the_limit)
{
    const char *line = POISSON "domain.cells = 4 | problem.exact = exp(x)";
    const double *h;
    CHECK(pum_study_rows(study_of(problem_of(line)), 0, &h, NULL) == 8 && h[0] == 0.25 &&
          h[7] == 1.0 / 512);
    CHECK_EQUAL(meshes_of(text("%s | verify.unknowns = 1859", line)), 4);
    CHECK_EQUAL(meshes_of(text("%s | verify.unknowns = 1861", line)), 5);
    CHECK_EQUAL(meshes_of(text("%s | verify.unknowns = 209", line)), 2);
    CHECK_EQUAL(meshes_of(text("%s | verify.unknowns = 211", line)), 3);
    CHECK_EQUAL(meshes_of(text("%s | verify.unknowns = 1 | verify.order = 2", line)), 3);
    CHECK_EQUAL(meshes_of(text("%s | problem.source = 0", line)), 8);
    CHECK_EQUAL(meshes_of(text("%s | domain.cells = 600 | problem.source = 0", line)), 3);
    CHECK_EQUAL(meshes_of(POISSON "problem.exact = x"), 2);
    CHECK_EQUAL(meshes_of(text("%s | domain.box = 0 1, 0 1 | verify.unknowns = 899", line)), 3);
    CHECK_EQUAL(meshes_of(text("%s | domain.box = 0 1, 0 1 | verify.unknowns = 901", line)), 4);
}

static const char *contradiction_of(const char *description)
{
    const pum_study *study = study_of(problem_of(text("%s | verify.unknowns = 1", description)));
    const int last = pum_study_checks(study) - 1;
    return pum_study_verdict(study, last) == PUM_INCONSISTENT ? pum_study_summary(study, last)
                                                              : "none";
}

/* For u = x^2 on [0, 4], the operator's terms reach 2 + 8 / 4. */
Test(verify, lets_data_differ_in_the_ninth_digit_and_quotes_them_beyond_that)
{
    const char *square = POISSON "domain.box = 0 4 | problem.exact = x^2";
    CHECK_CONTAINS(contradiction_of(text("%s | problem.source = -2 + 3.9e-8", square)), "none");
    CHECK_CONTAINS(contradiction_of(text("%s | problem.source = -2 + 4.1e-8", square)),
                   "f = -1.999999959 at");
    CHECK_CONTAINS(contradiction_of(text("%s | problem.source = -2 + (x > 3.9)", square)),
                   "f = -1 at x = 3.9");
    CHECK_CONTAINS(contradiction_of(text(
                       "%s | boundary.a.where = x > 3 | boundary.a.value = 16 + 1.5e-7", square)),
                   "none");
    CHECK_CONTAINS(contradiction_of(text(
                       "%s | boundary.a.where = x > 3 | boundary.a.value = 16 + 1.7e-7", square)),
                   "is 16 at x = 4, where the boundary has 16.00000017");
    CHECK_CONTAINS(contradiction_of(LINE "problem.exact = sin(pi * x) + 9e-6"), "none");
    CHECK_CONTAINS(contradiction_of(LINE "problem.exact = sin(pi * x) + 2e-5"),
                   "is 2e-05 at x = 0,");
    CHECK_CONTAINS(contradiction_of(
                       LINE "problem.exact = 3 * sin(pi * x) | problem.potential = 2 * (x > 0.7)"),
                   "is 4.934802201 at its peak, and 6.934802201 at x = 0.70");
    CHECK_CONTAINS(contradiction_of(
                       POISSON "domain.box = 0 1, 0 1, 0 1 | problem.diffusion = 2 | problem.exact "
                               "= abs(2 * x + 3 * y + 6 * z - 5) | domain.cells = 2"),
                   "its flux jumps by 28;");
    CHECK_CONTAINS(contradiction_of(POISSON "problem.exact = x + 1e-6 * abs(x - 0.3)"),
                   "kink at x = 0.3, where its flux jumps by 2e-06");
    CHECK_CONTAINS(contradiction_of(POISSON "problem.exact = x + 4e-7 * abs(x - 0.3)"), "none");
}

/* A quarter of the cells is split first, so the first mesh has 4 + 3 and its largest are a half. */
Test(verify, starts_from_the_split_mesh_and_halves_its_largest_diameter)
{
    const pum_study *study =
        study_of(problem_of("problem.equation = poisson | domain.box = 0 3, 0 4 | domain.cells = 2 "
                            "| problem.exact = x^2 "
                            "| verify.split = (x < 1.5) * (y < 2) | stop.unknowns = 500"));
    const double *h = NULL, *errors = NULL;
    const int rows = pum_study_rows(study, 1, &h, &errors);
    CHECK(rows >= 3);
    for (int row = 0; row < rows; row++)
        CHECK_NEAR(h[row], ldexp(2.5, -row), 1e-14);
    /* The interpolant's error has the energy of a slope that is off by up to h along x. */
    const double interpolant = sqrt((9 * square(1.5) + 3 * square(0.75)) / 3);
    CHECK_BETWEEN(errors[rows - 1] / ldexp(interpolant, 1 - rows), 0.97, 1.01);
}

Test(verify, derives_a_potential_under_a_weight_for_batches_of_any_length)
{
    const pum_study *study = check_verdict(
        "domain.box = 0 1, 0 2 | problem.exact = x * (1 - x) * sin(pi * y / 2) * exp(x * y / 4) | "
        "problem.weight = 2 + x | problem.eigenvalues = 3 | method.degree = 2 | stop.unknowns = "
        "2000",
        0, PUM_ORDER_MET);
    CHECK_NEAR(pum_study_order(study, pum_study_checks(study) - 1), 4, 0.1);
}
