#include "algebra/dense.h"
#include "algebra/linear.h"
#include "eigen/block_lanczos.h"
#include "eigen/davidson.h"
#include "support/scenario.h"

/* With a tolerance, solve_diagonal() uses the block method, and leaves that many states rough. */
static double tolerance;
static int spare;

/* A diagonal pencil on the pattern of an interval, so that the spectrum is whatever the test says.
 */
static pum_status solve_diagonal(int n, const double *spectrum, const double *masses, int states,
                                 struct shift_hint *hint, double *values, double *vectors)
{
    const struct discretisation *a =
        scenario_matrices(text("domain.box = 0 1 | domain.cells = %d", n + 1));
    const struct pattern *pattern = &a->system.pattern;
    double *h = SCRATCH(double, pattern->start[n]), *m = SCRATCH(double, pattern->start[n]);
    for (int i = 0; i < n; i++) {
        m[pattern_diagonal(pattern, i)] = masses == NULL ? 1 : masses[i];
        h[pattern_diagonal(pattern, i)] = spectrum[i];
    }
    return eigen_solve(&(struct eigen_problem){a->space, pattern, h, m, states, THREADS(1),
                                               states - spare, tolerance, false},
                       hint, values, vectors, &error);
}

Test(eigen, finds_every_copy_of_a_repeated_eigenvalue)
{
    enum { N = 200 };
    double spectrum[N], values[20], *vectors = SCRATCH(double, 20 * N);
    for (int i = 0; i < N; i++)
        spectrum[i] = 1 + i % 22; /* 1 and 2 ten times each */
    for (int states = 3; states <= 20; states += 17) {
        CHECK_OK(
            solve_diagonal(N, spectrum, NULL, states, &(struct shift_hint){0}, values, vectors));
        for (int k = 0; k < states; k++) {
            CHECK_NEAR(values[k], k < 10 ? 1 : 2, 1e-12);
            for (int j = 0; j <= k; j++)
                CHECK_NEAR(vector_dot(N, vectors + k * N, vectors + j * N), j == k, 1e-8);
        }
    }
}

Test(eigen, finds_a_lower_state_that_the_warm_start_and_its_shift_miss)
{
    enum { N = 100 };
    double spectrum[N], value = 0;
    for (int i = 0; i < N; i++)
        spectrum[i] = i;
    const double lowest[] = {-0.001, -50};
    for (int k = 0; k < 2; k++) {
        double vector[N] = {1};
        struct shift_hint hint = {.known = true, .margin = 0.01, .least_margin = 1e-6};
        spectrum[N / 2] = lowest[k];
        CHECK_OK(solve_diagonal(N, spectrum, NULL, 1, &hint, &value, vector));
        CHECK_NEAR(value, lowest[k], 1e-12);
        CHECK_NEAR(fabs(vector[N / 2]), 1, 1e-9);
        CHECK(hint.lowest == value && hint.margin > 0);
    }
}

Test(eigen, works_at_any_scale_and_far_from_zero)
{
    enum { N = 300 };
    const double scales[][2] = {{1e-20, 0}, {1e20, 0}, {1, 1e6}, {1, -1e6}, {1, -1}};
    for (int k = 0; k < COUNT_OF(scales); k++) {
        double spectrum[N], values[2], *vectors = SCRATCH(double, 2 * N);
        for (int i = 0; i < N; i++)
            spectrum[i] = scales[k][0] * (i + 1) + scales[k][1];
        CHECK_OK(solve_diagonal(N, spectrum, NULL, 2, &(struct shift_hint){0}, values, vectors));
        for (int i = 0; i < 2; i++)
            CHECK_NEAR(values[i], spectrum[i], 1e-13 * (scales[k][0] + fabs(scales[k][1])));
    }
}

/* Powers of two round nothing, so even a rough search must take the same steps. */
Test(eigen, takes_the_same_steps_in_any_units_and_errs_by_no_more_than_it_says)
{
    enum { N = 400, STATES = 5, PASSES = 3 };
    spare = 2;
    double first[PASSES][STATES + 1];
    FOR_EACH (unit, 1, 0x1p-24, 0x1p24) {
        double spectrum[N], masses[N], values[STATES], *vectors = SCRATCH(double, STATES *N);
        struct shift_hint hint = {0};
        for (int pass = 0; pass < PASSES; pass++) { /* cold, warm, and with the shift alone */
            for (int i = 0; i < N; i++) {
                masses[i] = 1 + i % 3;
                spectrum[i] = unit * masses[i] * (20 + i - 0.3 * pass * (i % 2));
            }
            if (pass == 2)
                memset(vectors, 0, sizeof(double) * STATES * N);
            tolerance = (pass == 1 ? 1e-7 : 1e-4) * unit;
            CHECK_OK(solve_diagonal(N, spectrum, masses, STATES, &hint, values, vectors));
            CHECK_BETWEEN(hint.uncertainty, 0, tolerance);
            for (int k = 0; k <= STATES; k++) {
                const double own = (k < STATES ? values[k] : hint.uncertainty) / unit;
                first[pass][k] = unit == 1 ? own : first[pass][k];
                CHECK_NEAR(own, first[pass][k], k < STATES ? 1e-11 : 1e-3 * own);
                if (k < STATES - spare)
                    CHECK_BETWEEN(own - (20 + k - 0.3 * pass * (k % 2)), -1e-12,
                                  hint.uncertainty / unit + 1e-12);
            }
        }
    }
}

Test(eigen, says_when_there_is_no_answer)
{
    double values[2], vectors[4];
    CHECK_EQUAL(solve_diagonal(2, (double[]){1, 1}, (double[]){1, 0}, 2, &(struct shift_hint){0},
                               values, vectors),
                PUM_ERROR_SOLVER);
    CHECK_CONTAINS(error.message, "fewer than 2 independent functions");
    CHECK_EQUAL(solve_diagonal(2, (double[]){1, -1}, (double[]){1, 0}, 1, &(struct shift_hint){0},
                               values, vectors),
                PUM_ERROR_SOLVER);
    CHECK_CONTAINS(error.message, "no shift down to");
}

Test(block, finds_repeated_eigenvalues_to_its_tolerance_from_any_shift)
{
    enum { N = 600, STATES = 23 };
    double spectrum[N], values[STATES], *vectors = SCRATCH(double, STATES *N);
    for (int i = 0; i < N; i++)
        spectrum[i] = 1000 + i % 60; /* each ten times */
    tolerance = 1e-8;
    spare = 3;
    struct shift_hint hint = {0};
    for (int pass = 0; pass < 2; pass++) { /* from nothing, and from the answer */
        CHECK_OK(solve_diagonal(N, spectrum, NULL, STATES, &hint, values, vectors));
        for (int k = 0; k < STATES; k++) {
            const int exact = 1000 + k / 10;
            CHECK_BETWEEN(values[k], exact - 1e-10, exact + (k < STATES - spare ? 1e-8 : 0.05));
            for (int j = 0; j <= k; j++)
                CHECK_NEAR(vector_dot(N, vectors + j * N, vectors + k * N), j == k, 1e-12);
        }
    }
}

/* Linear elements on [0, 1] have the eigenvalues 6 (1 - cos t) / h^2 (2 + cos t), for t = k pi h.
 */
Test(davidson, finds_the_lowest_pairs_with_a_poor_preconditioner_and_dependent_guesses)
{
    enum { N = 39, COUNT = 4 };
    const struct discretisation *a =
        scenario_matrices("domain.box = 0 1 | domain.cells = 40 | problem.mass = 0.5");
    const struct system *system = &a->system;
    double shifted[2 * N - 1], vectors[COUNT * N], values[COUNT], reached;
    for (int k = 0; k < 2 * N - 1; k++)
        shifted[k] = system->stiffness[k] + 1000 * system->mass[k];
    struct inverse inverse = {0};
    bool definite;
    CHECK_OK(inverse_create(&inverse, a->space, &system->pattern, shifted, THREADS(1), &definite,
                            &error));
    const struct davidson_problem problem = {
        &system->pattern, system->stiffness, system->mass, &inverse, THREADS(1), COUNT, 3, 1e-14};
    for (int i = 0; i < COUNT * N; i++)
        vectors[i] = 1;
    CHECK_OK(davidson_improve(&problem, COUNT, vectors, values, &reached, &error));
    CHECK_BETWEEN(reached, 0, 1e-14);
    for (int k = 1; k <= 3; k++)
        CHECK_NEAR(values[k - 1], 9600 * (1 - cos(k * PI / 40)) / (2 + cos(k * PI / 40)), 1e-10);

    struct davidson_problem massless = problem;
    massless.mass = SCRATCH(double, 2 * N);
    CHECK_EQUAL(davidson_improve(&massless, COUNT, vectors, values, &reached, &error),
                PUM_ERROR_SOLVER);
    CHECK_CONTAINS(error.message, "fewer than 4 independent functions");
    inverse_destroy(&inverse);
}

/* Linear elements on n cells of that length: the k-th level of -u'' / 2. */
static double level(int k, int n, double length)
{
    const double c = cos(k * PI / n), h = length / n;
    return 3 / (h * h) * (1 - c) / (2 + c);
}

Test(eigen, parts_the_crowded_levels_of_a_long_strip)
{
    const struct scenario *s = scenario_solve(
        "domain.box = 0 3000, 0 1 | domain.cells = 1000 2 | problem.states = 2 | stop.cycles = 1");
    for (int k = 0; k < 2; k++)
        CHECK_NEAR(eigenvalue(s, 0, k), level(1, 2, 1) + level(k + 1, 1000, 3000), 1e-12);
}

Test(eigen, refuses_sizes_that_lapack_cannot_count)
{
    CHECK_EQUAL(dense_eigenpairs(40000, NULL, NULL, NULL, &error), PUM_ERROR_LIMIT);
    CHECK_CONTAINS(error.message, "size 40000 is too large");
}

static void copy_vectors(void *context, int count, const double *x, double *y)
{
    memcpy(y, x, (size_t)count * (size_t) * (const int *)context * sizeof *x);
}

Test(eigen, refuses_guesses_that_are_zero_and_a_basis_that_arpack_cannot_count)
{
    int size = 100;
    struct linear_map map = {size, copy_vectors, &size, THREADS(1)};
    const struct eigenpairs pairs = {2, SCRATCH(double, 2), SCRATCH(double, 2 * size)};
    struct block_result result;
    bool converged;
    pairs.vectors[0] = 1;
    CHECK_EQUAL(block_largest(&map, (struct block_goal){1, 5, 1e-6}, &pairs, &result, &error),
                PUM_ERROR_SOLVER);
    CHECK_CONTAINS(error.message, "dependent");
    CHECK_EQUAL(lanczos_largest(&map, pairs.vectors, (struct lanczos_effort){2, 1, 1e-6}, &pairs,
                                &converged, &error),
                PUM_ERROR_SOLVER);
    map.size = 1 << 30;
    CHECK_EQUAL(lanczos_largest(&map, pairs.vectors, (struct lanczos_effort){4, 1, 1e-6}, &pairs,
                                &converged, &error),
                PUM_ERROR_LIMIT);
    CHECK_CONTAINS(error.message, "too many for ARPACK");
}

Test(block, parts_crowded_levels_from_noise_and_a_distant_shift)
{
    enum { N = 600 };
    double spectrum[N], values[3], *vectors = SCRATCH(double, 3 * N);
    for (int i = 0; i < N; i++)
        spectrum[i] = 1 + 1e-9 * i * i;
    tolerance = 1e-30;
    struct shift_hint hint = {true, 1, 1, 1, 1e-6, 0};
    CHECK_OK(solve_diagonal(N, spectrum, NULL, 3, &hint, values, vectors));
    for (int k = 0; k < 3; k++)
        CHECK_NEAR(values[k], spectrum[k], 1e-13);
}
