#include "support/host.h"

/* Its eigenvalue is 3/2 plus the potential. */
#define HAT "domain.box = -1 1 | domain.cells = 2 | stop.cycles = 1 | "

Test(api, answers_only_for_cycles_and_states_that_exist)
{
    pum_solution *solution = solution_of(problem_of(HAT "stop.cycles = 2"));
    CHECK(pum_solution_cycles(solution) == 2 && pum_solution_states(solution) == 1);
    CHECK(pum_solution_outcome(solution) == PUM_FINISHED &&
          pum_solution_reason(solution)[0] == '\0');
    CHECK_NEAR(pum_solution_eigenvalue(solution, 0, 0), 1.5, 1e-14);
    CHECK_EQUAL(pum_solution_eigenvalue(solution, -1, 0), pum_solution_eigenvalue(solution, 1, 0));
    CHECK(isnan(pum_solution_eigenvalue(solution, 2, 0)) &&
          isnan(pum_solution_eigenvalue(solution, -2, 0)));
    CHECK(isnan(pum_solution_eigenvalue(solution, 0, 1)) &&
          isnan(pum_solution_eigenvalue(solution, 0, -1)));
    CHECK(isnan(pum_solution_quantity(solution, 2, PUM_ETA)) &&
          isnan(pum_solution_quantity(solution, 0, 99)));
    CHECK(isnan(pum_solution_quantity(solution, 0, PUM_TRUE_ERROR_L2)));
    CHECK_EQUAL(pum_solution_evaluate(solution, PUM_DENSITY, 0, NULL, NULL, NULL), PUM_ERROR_INPUT);
    CHECK(pum_solution_note(solution, -1) == NULL && pum_solution_note(solution, 99) == NULL);
    double phases = 0;
    for (int k = 0; k < 8; k++)
        phases += pum_solution_quantity(solution, k / 4, PUM_SECONDS_MESH + k % 4);
    CHECK_BETWEEN(phases, 1e-9, pum_solution_quantity(solution, -1, PUM_SECONDS) + 1e-9);
}

Test(api, takes_null_without_crashing)
{
    pum_problem *problem = problem_of(HAT);
    pum_solution *solution = NULL;
    CHECK(pum_problem_create(NULL) == PUM_ERROR_INPUT &&
          pum_solve(NULL, &solution) == PUM_ERROR_INPUT);
    CHECK(pum_problem_read(problem, NULL) == PUM_ERROR_INPUT &&
          pum_solve(problem, NULL) == PUM_ERROR_INPUT);
    CHECK(pum_problem_set(problem, NULL, "") == PUM_ERROR_INPUT &&
          pum_problem_set(problem, "", NULL) == PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "pum_problem_set: an argument is NULL");
    CHECK(pum_problem_set_threads(NULL, 1) == PUM_ERROR_INPUT &&
          pum_problem_set_threads(problem, -1) == PUM_ERROR_INPUT);
    CHECK(pum_problem_set_threads(problem, 5000) == PUM_ERROR_INPUT);
    CHECK(pum_problem_set_threads(problem, 2) == PUM_OK && pum_problem_message(problem)[0] == '\0');
    CHECK(pum_problem_read(NULL, "") == PUM_ERROR_INPUT &&
          pum_problem_set(NULL, "", "") == PUM_ERROR_INPUT);
    CHECK(pum_problem_set_number(NULL, "", 1) == PUM_ERROR_INPUT &&
          pum_problem_set_number(problem, NULL, 1) == PUM_ERROR_INPUT);
    pum_problem *const handles[] = {problem, NULL};
    for (int k = 0; k < 4; k++) {
        const char *key = k < 2 ? "problem.exact" : NULL;
        CHECK_EQUAL(pum_problem_set_function(handles[k % 2], key, NULL, NULL), PUM_ERROR_INPUT);
        CHECK_EQUAL(pum_problem_set_differentiable(handles[k % 2], key, NULL, NULL),
                    PUM_ERROR_INPUT);
        CHECK_EQUAL(pum_manufacture(handles[k % 2], 1, NULL, NULL, NULL, NULL), PUM_ERROR_INPUT);
    }
    CHECK(pum_solution_cycles(NULL) == 0 && pum_problem_message(NULL) != NULL);
    pum_problem_set_progress(NULL, NULL, NULL);
    pum_problem_destroy(NULL);
    pum_solution_destroy(NULL);
}

Test(api, sets_replaces_and_removes_keys)
{
    pum_problem *problem = problem_of(
        HAT "constants.a = 1 | constants.b = 2 * a | problem.potential = b | Constants.A = 3");
    CHECK_NEAR(pum_solution_eigenvalue(solution_of(problem), 0, 0), 7.5, 1e-13);
    CHECK_OK(pum_problem_set(problem, "problem.potential", " "));
    CHECK_NEAR(pum_solution_eigenvalue(solution_of(problem), 0, 0), 1.5, 1e-14);
    CHECK_EQUAL(pum_problem_set(problem, "degree", "2"), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "degree: write SECTION.KEY");
    CHECK_EQUAL(pum_problem_set(problem, "metod.degree", "2"), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "did you mean [method]?");
}

Test(api, lets_repeated_keys_add_up_and_replace_the_files)
{
    const char *file = "l-shape.ini | domain.cells = 4 | stop.cycles = 1";
    CHECK_EQUAL(pum_solution_quantity(solution_of(problem_of(file)), 0, PUM_CELLS), 12);
    const char *cuts = text("%s | domain.cut = -1 -0.5, -1 -0.5 | domain.cut = 0.5 1, 0.5 1", file);
    pum_problem *problem = problem_of(cuts);
    CHECK_EQUAL(pum_solution_quantity(solution_of(problem), 0, PUM_CELLS), 14);
    CHECK_OK(pum_problem_read(problem, description_file(file)));
    CHECK_EQUAL(pum_solution_quantity(solution_of(problem), 0, PUM_CELLS), 12);
}

Test(api, leaves_the_problem_as_it_was_when_a_file_is_bad)
{
    static const char bad[] = "[problem]\npotential = 9\nnonsense";
    pum_problem *problem = problem_of(HAT);
    CHECK_EQUAL(pum_problem_read(problem, temporary_file(bad, strlen(bad))), PUM_ERROR_INPUT);
    CHECK_EQUAL(pum_problem_read(problem, SOURCE_DIR), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "cannot read the file");
    CHECK_NEAR(pum_solution_eigenvalue(solution_of(problem), 0, 0), 1.5, 1e-14);
}

/* It solves another problem too, which would hang if the ARPACK lock were held. */
static int cancel_after_two(const pum_solution *solution, void *calls)
{
    ++*(int *)calls;
    CHECK_EQUAL(pum_solution_cycles(solution), *(int *)calls);
    CHECK_NEAR(pum_solution_eigenvalue(solution_of(problem_of(HAT)), 0, 0), 1.5, 1e-14);
    return pum_solution_cycles(solution) == 2;
}

Test(api, can_be_cancelled_from_the_progress_callback)
{
    pum_problem *problem = problem_of(HAT "stop.cycles = 9");
    int calls = 0;
    pum_problem_set_progress(problem, cancel_after_two, &calls);
    const pum_solution *solution = solution_of(problem);
    CHECK(calls == 2 && pum_solution_cycles(solution) == 2 &&
          pum_solution_outcome(solution) == PUM_INTERRUPTED);
}

Test(api, keeps_the_first_failed_setter_for_a_check_and_solves_without_it)
{
    pum_problem *problem = problem_of("domain.box = 0 pi | method.degree = 8 | stop.cycles = 1");
    CHECK_OK(pum_problem_check(problem));
    CHECK_EQUAL(pum_problem_set(problem, "problem.potentail", "5"), PUM_ERROR_INPUT);
    CHECK_EQUAL(pum_problem_set_threads(problem, -1), PUM_ERROR_INPUT);
    CHECK_OK(pum_problem_set(problem, "problem.potential", "2"));
    CHECK_NEAR(lowest_of(problem), 2.5, 1e-9);
    CHECK_EQUAL(pum_problem_check(problem), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_problem_message(problem), "potentail");
    for (int k = 0; k < 9; k++) {
        CHECK(pum_problem_check(problem) == PUM_OK && pum_problem_message(problem)[0] == '\0');
        (void)(k == 0 && pum_problem_read(problem, "absent.ini"));
        (void)(k == 1 && pum_problem_set(problem, NULL, ""));
        (void)(k == 2 && pum_problem_set_number(problem, "problem.mass", NAN));
        (void)(k == 3 && pum_problem_set_number(problem, "mass", 1));
        (void)(k == 4 && pum_problem_set_function(problem, "problem.mass", NULL, NULL));
        (void)(k == 5 && pum_problem_set_differentiable(problem, "problem.exact", NULL, NULL));
        (void)(k == 6 && pum_problem_set_mesh(problem, 4, 1, ORIGIN, 1, (const int[]){0}));
        (void)(k == 7 && pum_problem_add_faces(problem, "a", 0, NULL));
        (void)(k == 8 && pum_problem_set_threads(problem, -1));
        CHECK_THAT(pum_problem_check(problem) == PUM_ERROR_INPUT, "setter %d is forgotten", k);
    }
    CHECK_EQUAL(pum_problem_check(NULL), PUM_ERROR_INPUT);
}

Test(api, tells_its_version_in_words_and_in_numbers)
{
    CHECK(strcmp(pum_version(),
                 text("%d.%d.%d", PUM_VERSION_MAJOR, PUM_VERSION_MINOR, PUM_VERSION_PATCH)) == 0);
    CHECK(PUM_VERSION_AT_LEAST(0, 1, 99) &&
          PUM_VERSION_AT_LEAST(PUM_VERSION_MAJOR, PUM_VERSION_MINOR, PUM_VERSION_PATCH));
    CHECK(!PUM_VERSION_AT_LEAST(PUM_VERSION_MAJOR, PUM_VERSION_MINOR, PUM_VERSION_PATCH + 1) &&
          !PUM_VERSION_AT_LEAST(PUM_VERSION_MAJOR + 1, 0, 0));
}

Test(api, names_the_section_of_a_key_and_the_extent_of_a_state)
{
    CHECK(strcmp(pum_section_of("unknowns"), "stop") == 0 &&
          strcmp(pum_section_of("degree"), "method") == 0);
    CHECK(pum_section_of("where") == NULL && pum_section_of(NULL) == NULL);
    pum_solution *solution = solution_of(problem_of("domain.box = 1 3, 0 4 | stop.cycles = 1"));
    double low[3], high[3], peak[3];
    CHECK_OK(pum_solution_extent(solution, 0, low, high, peak));
    CHECK(compare_points(low, POINT(1)) == 0 && compare_points(high, POINT(3, 4)) == 0 &&
          compare_points(peak, POINT(2, 2)) == 0);
    CHECK_EQUAL(pum_solution_extent(solution, 1, low, high, peak), PUM_ERROR_INPUT);
}

static const char *activities = "";

static int note_activity(size_t count, const double *points, double *values, void *problem)
{
    if (strstr(activities, pum_problem_activity(problem)) == NULL)
        activities = text("%s%s; ", activities, pum_problem_activity(problem));
    for (size_t i = 0; i < count; i++)
        values[i] = square(points[3 * i]);
    return 0;
}

Test(api, says_what_a_run_is_doing)
{
    pum_problem *problem =
        problem_of("method.refinement = auto | domain.box = -4 4 | stop.tolerance = 1e-2");
    CHECK_OK(pum_problem_set_function(problem, "problem.potential", note_activity, problem));
    (void)solution_of(problem);
    CHECK_CONTAINS(activities, "laying out the first mesh; assembling the matrices; estimating the "
                               "error; counting the states; ");
    CHECK(pum_problem_activity(problem)[0] == '\0' && pum_problem_activity(NULL)[0] == '\0');
}

static int flat(size_t count, const double *points, double *values, void *context)
{
    (void)points, (void)context;
    for (size_t i = 0; i < count; i++)
        values[i] = 1;
    return 0;
}

Test(api, refuses_each_null_in_saving_loading_integrating_and_finding_an_extent)
{
    pum_problem *problem = problem_of(HAT);
    pum_solution *solution = solution_of(problem), *loaded;
    pum_steps *steps = NULL;
    double x[3];
    CHECK(pum_steps_create(problem, &steps) == PUM_OK && pum_steps_states(steps) == 1 &&
          pum_steps_states(NULL) == 0);
    const pum_status statuses[] = {
        pum_solution_save(NULL, "a"),
        pum_solution_save(solution, NULL),
        pum_solution_save(pum_steps_solution(steps), "a"),
        pum_solution_load(NULL, "a", &loaded),
        pum_solution_load(problem, NULL, &loaded),
        pum_solution_load(problem, "a", NULL),
        pum_solution_integrate(NULL, 0, NULL, 0, "1", x),
        pum_solution_integrate(solution, 0, NULL, 0, "1", NULL),
        pum_solution_integrate_function(NULL, 0, NULL, 0, flat, NULL, x),
        pum_solution_integrate_function(solution, 0, NULL, 0, NULL, NULL, x),
        pum_solution_integrate_function(solution, 0, NULL, 0, flat, NULL, NULL),
        pum_solution_extent(NULL, 0, x, x, x),
        pum_solution_extent(solution, 0, NULL, x, x),
        pum_solution_extent(solution, 0, x, NULL, x),
        pum_solution_extent(solution, 0, x, x, NULL)};
    for (int k = 0; k < COUNT_OF(statuses); k++)
        CHECK_THAT(statuses[k] == PUM_ERROR_INPUT, "call %d", k);
    CHECK(pum_steps_space(steps, NULL) == PUM_OK && pum_steps_assemble(steps) == PUM_OK &&
          pum_steps_solve(steps) == PUM_OK);
    CHECK_EQUAL(pum_steps_vector(steps, -1, x), PUM_ERROR_INPUT);
    pum_steps_destroy(steps);
    CHECK(pum_problem_set(problem, "method.solver", "none") == PUM_OK &&
          pum_steps_create(problem, &steps) == PUM_ERROR_INPUT);
}

static int exponential(size_t count, const double *points, double *values, double *gradients,
                       double *laplacians, void *failure)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = exp(points[3 * i]);
        if (gradients != NULL)
            gradients[3 * i] = values[i];
        if (laplacians != NULL)
            laplacians[i] = values[i];
    }
    return *(int *)failure;
}

Test(api, cannot_save_a_callback_and_reports_one_that_fails_after_the_solve)
{
    int failure = 0;
    double x[3] = {0};
    pum_problem *problem =
        problem_of("domain.box = 0 1 | domain.cells = 2 | stop.cycles = 1 | output.probe = 0.3");
    CHECK_OK(
        pum_problem_set_differentiable(problem, "enrichment.a.function", exponential, &failure));
    pum_solution *solution = solution_of(problem);
    CHECK_EQUAL(pum_solution_save(solution, "never"), PUM_ERROR_INPUT);
    CHECK_CONTAINS(pum_solution_message(solution), "is a callback, which a file cannot hold");
    failure = 3;
    CHECK(pum_solution_extent(solution, 0, x, x, x) == PUM_ERROR_CALLBACK &&
          isnan(pum_solution_probe(solution, 0, NULL)));
    CHECK_OK(pum_problem_set_differentiable(problem, "problem.exact", exponential, &failure));
    CHECK(pum_manufacture(problem, 0, NULL, NULL, NULL, NULL) == PUM_OK &&
          pum_manufacture(problem, 1, ORIGIN, x, NULL, NULL) == PUM_ERROR_CALLBACK);
}
