#include "support/host.h"

static pum_steps *steps_of(const char *description)
{
    pum_steps **steps = SCRATCH(pum_steps *, 1);
    CHECK_OK(pum_steps_create(problem_of(description), steps));
    return *steps;
}

static pum_steps *assembled(const char *description, int unknowns)
{
    pum_steps *steps = steps_of(description);
    int count = 0;
    CHECK_OK(pum_steps_space(steps, &count));
    CHECK_EQUAL(count, unknowns);
    CHECK_OK(pum_steps_assemble(steps));
    return steps;
}

#define REFUSED(steps, call, cause)                                                                \
    (CHECK_EQUAL(call, PUM_ERROR_INPUT), CHECK_CONTAINS(pum_steps_message(steps), cause))

Test(steps, give_what_one_call_gives)
{
    static const char *const problems[] = {
        "l-shape.ini | stop.tolerance = 1e-2",
        "manufactured.ini | method.refinement = hp | stop.tolerance = 1e-5"};
    for (int k = 0; k < COUNT_OF(problems); k++) {
        pum_steps *steps = steps_of(problems[k]);
        pum_solution *solution = pum_steps_solution(steps),
                     *whole = solution_of(problem_of(problems[k]));
        for (bool running = true; running;) {
            double *indicators = SCRATCH(double, pum_steps_cells(steps)), sum = 0;
            int *marks = SCRATCH(int, pum_steps_cells(steps));
            CHECK_OK(pum_steps_space(steps, NULL) | pum_steps_space(steps, NULL));
            CHECK_OK(pum_steps_assemble(steps));
            CHECK_OK(pum_steps_solve(steps));
            CHECK_OK(pum_steps_estimate(steps, NULL));
            CHECK_OK(pum_steps_estimate(steps, indicators));
            for (int cell = 0; cell < pum_steps_cells(steps); cell++)
                sum += indicators[cell];
            CHECK_NEAR(sqrt(sum) / pum_solution_quantity(solution, -1, PUM_ETA), 1, 1e-12);
            running = pum_solution_outcome(solution) == PUM_RUNNING;
            CHECK_OK(running ? pum_steps_mark(steps, marks) : PUM_OK);
            CHECK_OK(running ? pum_steps_refine(steps, marks) : PUM_OK);
        }
        pum_solution_destroy(solution);
        CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
        CHECK_EQUAL(pum_solution_cycles(solution), pum_solution_cycles(whole));
        CHECK_EQUAL(value_at(solution, 0, 0.3, 0.4, 0), value_at(whole, 0, 0.3, 0.4, 0));
    }
}

#define LINE "domain.box = 0 3 | domain.cells = 3 | "

/* Hats on cells of length 1: the stiffness is (-1, 2, -1), and the mass (1, 4, 1) / 6. */
Test(steps, show_the_matrices_and_take_a_hosts_eigenvector)
{
    pum_steps *steps = assembled(LINE "problem.mass = 0.5", 2);
    const int64_t *starts, *rows;
    const double *values;
    double vector[2];
    for (pum_matrix matrix = PUM_OPERATOR; matrix <= PUM_MASS; matrix++) {
        CHECK_OK(pum_steps_matrix(steps, matrix, &starts, &rows, &values));
        CHECK(starts[1] == 1 && starts[2] == 3 && rows[1] == 0 && rows[2] == 1);
        CHECK_NEAR(values[1], matrix == PUM_MASS ? 1.0 / 6 : -1, 1e-14);
        CHECK_NEAR(values[2], matrix == PUM_MASS ? 4.0 / 6 : 2, 1e-14);
    }
    REFUSED(steps, pum_steps_matrix(steps, 7, &starts, &rows, &values), "there are PUM_OPERATOR");
    REFUSED(steps, pum_steps_load(steps, vector), "has no load");
    REFUSED(steps, pum_steps_accept(steps, (const double[]){1, NAN}), "entry 1 is not a finite");
    REFUSED(steps, pum_steps_accept(steps, (const double[]){0, 0}), "not independent");
    CHECK_OK(pum_steps_accept(steps, (const double[]){-3, -3}));
    CHECK_OK(pum_steps_vector(steps, 0, vector));
    CHECK_NEAR(vector[0], sqrt(0.6), 1e-14);
    REFUSED(steps, pum_steps_vector(steps, 1, vector), "there is no state 1");
    CHECK_OK(pum_steps_estimate(steps, NULL));
    CHECK_NEAR(pum_solution_eigenvalue(pum_steps_solution(steps), -1, 0), 1.2, 1e-14);
}

Test(steps, show_the_load_with_its_boundary_data_and_take_a_hosts_solution)
{
    pum_steps *steps = assembled(LINE "problem.equation = poisson | problem.exact = x^2", 2);
    const int64_t *indices;
    const double *values;
    double load[2];
    CHECK_OK(pum_steps_load(steps, load));
    CHECK_NEAR(load[0], -2, 1e-13);
    CHECK_NEAR(load[1], -2 + 9, 1e-13);
    REFUSED(steps, pum_steps_matrix(steps, PUM_MASS, &indices, &indices, &values),
            "for an eigenproblem");
    CHECK_OK(pum_steps_accept(steps, (const double[]){1, 4}));
    CHECK_OK(pum_steps_estimate(steps, NULL));
    CHECK_NEAR(value_at(pum_steps_solution(steps), 0, 2.5, 0, 0), 6.5, 1e-13);
}

Test(steps, refine_as_the_host_says_and_refuse_what_is_out_of_order)
{
    pum_steps *steps = steps_of(LINE);
    double center[3], diameter = 0;
    int degree = 0, unknowns = 0;
    REFUSED(steps, pum_steps_solve(steps), "call pum_steps_space first");
    CHECK_EQUAL(pum_solution_write(pum_steps_solution(steps), "nowhere"), PUM_ERROR_INPUT);
    REFUSED(steps, pum_steps_refine(steps, (const int[]){0, 10, 0}), "cell 1 has the mark 10");
    REFUSED(steps, pum_steps_refine(steps, (const int[]){-2, 0, 0}), "cell 0 has the mark -2");
    CHECK_OK(pum_steps_refine(steps, (const int[]){PUM_SPLIT, 2, PUM_KEEP}));
    CHECK_OK(pum_steps_cell(steps, 2, center, &diameter, &degree));
    CHECK(center[0] == 1.5 && diameter == 1 && degree == 3);
    CHECK_OK(pum_steps_cell(steps, 0, NULL, NULL, NULL));
    REFUSED(steps, pum_steps_cell(steps, 4, NULL, NULL, NULL), "there is no cell 4");
    REFUSED(steps, pum_steps_cell(steps, -1, NULL, NULL, NULL), "there is no cell -1");
    CHECK_OK(pum_steps_space(steps, &unknowns));
    CHECK_EQUAL(unknowns, 3 + 2);
    CHECK_OK(pum_steps_assemble(steps));
    REFUSED(steps, pum_steps_assemble(steps), "past that step");
}

Test(steps, keep_only_their_message_after_a_failure)
{
    pum_steps *steps = steps_of(LINE "problem.potential = log(x - 1)"), *none = steps;
    CHECK_OK(pum_steps_space(steps, NULL));
    REFUSED(steps, pum_steps_assemble(steps), "not a finite number");
    REFUSED(steps, pum_steps_space(steps, NULL), "an earlier step failed: problem.potential");
    CHECK_EQUAL(pum_steps_cells(steps), 0);
    CHECK(pum_steps_create(problem_of("problem.states = 0"), &none) == PUM_ERROR_INPUT &&
          none == NULL);
    CHECK(pum_steps_cells(NULL) == 0 && pum_steps_solution(NULL) == NULL &&
          pum_steps_message(NULL) != NULL);
    CHECK(pum_steps_create(NULL, &none) != PUM_OK &&
          pum_steps_create(problem_of(LINE), NULL) != PUM_OK);
    pum_steps_destroy(NULL);
}

Test(steps, take_no_null_and_no_call_too_early)
{
    const int64_t *indices;
    const double *values;
    double numbers[3] = {0};
    int marks[3] = {0};
    pum_steps *const handles[] = {NULL, steps_of(LINE),
                                  steps_of(LINE "problem.potential = log(x - 1)")};
    CHECK(pum_steps_space(handles[2], NULL) == PUM_OK && pum_steps_assemble(handles[2]) != PUM_OK);
    for (int k = 0; k < COUNT_OF(handles); k++) {
        pum_steps *s = handles[k];
        const pum_status statuses[] = {pum_steps_assemble(s),
                                       pum_steps_solve(s),
                                       pum_steps_estimate(s, NULL),
                                       pum_steps_matrix(s, PUM_MASS, &indices, &indices, &values),
                                       pum_steps_matrix(s, PUM_MASS, NULL, &indices, &values),
                                       pum_steps_matrix(s, PUM_MASS, &indices, NULL, &values),
                                       pum_steps_matrix(s, PUM_MASS, &indices, &indices, NULL),
                                       pum_steps_load(s, numbers),
                                       pum_steps_load(s, NULL),
                                       pum_steps_accept(s, numbers),
                                       pum_steps_accept(s, NULL),
                                       pum_steps_vector(s, 0, numbers),
                                       pum_steps_vector(s, 0, NULL),
                                       pum_steps_mark(s, marks),
                                       pum_steps_mark(s, NULL),
                                       pum_steps_refine(s, NULL)};
        for (int call = 0; call < COUNT_OF(statuses); call++)
            CHECK_EQUAL(statuses[call], PUM_ERROR_INPUT);
        CHECK_EQUAL(pum_steps_cell(s, 0, NULL, NULL, NULL) == PUM_OK, k == 1);
        CHECK_EQUAL(pum_steps_space(s, NULL) == PUM_OK, k == 1);
        CHECK_EQUAL(pum_steps_refine(s, marks) == PUM_OK, k == 1);
    }
}

/* On three linear cells of length 1, -u'' + 4 u' has the rows (-3, 2, 1). */
Test(steps, show_both_triangles_under_a_velocity_and_take_a_hosts_solution)
{
    pum_steps *steps = assembled("problem.equation = poisson | domain.box = 0 3 | domain.cells = 3 "
                                 "| method.refinement = h | problem.velocity_x = 4 | "
                                 "boundary.xmin.value = 7",
                                 2);
    const int64_t *starts, *rows;
    const double *upper, *lower;
    double load[2], vector[2];
    CHECK_OK(pum_steps_matrix(steps, PUM_OPERATOR, &starts, &rows, &upper));
    CHECK_OK(pum_steps_matrix(steps, PUM_TRANSPOSE, &starts, &rows, &lower));
    CHECK_OK(pum_steps_load(steps, load));
    const int first = load[0] < load[1];
    CHECK_NEAR(load[first], 21, 1e-12);
    CHECK_NEAR((first ? lower : upper)[1], 1, 1e-12);
    CHECK_NEAR((first ? upper : lower)[1], -3, 1e-12);
    vector[first] = 6;
    vector[1 - first] = 9;
    CHECK_OK(pum_steps_accept(steps, vector));
    CHECK_OK(pum_steps_estimate(steps, NULL));
    CHECK_NEAR(value_at(pum_steps_solution(steps), 0, 2, 0, 0), 9, 1e-12);
}

/* With no data inside, the error of the host's 0 is the norm of `exact`, in which c counts by its
 * size. */
Test(steps, find_that_a_hosts_operator_is_not_definite)
{
    static const char *const causes[] = {
        "problem.reaction = -30",
        "boundary.xmax.type = robin | boundary.xmax.alpha = -9 | problem.reaction = -3",
        "boundary.xmax.type = robin | boundary.xmax.alpha = -9"};
    for (int k = 0; k < COUNT_OF(causes); k++) {
        pum_steps *steps = assembled(text("problem.equation = poisson | domain.box = 0 1 | "
                                          "domain.cells = 4 | problem.exact = x * (1 - x) | %s",
                                          causes[k]),
                                     3 + (k > 0));
        CHECK_OK(pum_steps_accept(steps, (const double[4]){0}));
        CHECK_OK(pum_steps_estimate(steps, NULL));
        CHECK_NEAR(
            square(pum_solution_quantity(pum_steps_solution(steps), -1, PUM_TRUE_ERROR_ENERGY)),
            1.0 / 3 + POINT(1, 0.1, 0)[k], 1e-9);
    }
}
