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
