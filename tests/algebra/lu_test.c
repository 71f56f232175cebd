#include "algebra/guard.h"
#include "algebra/linear.h"
#include "algebra/lu.h"
#include "support/scenario.h"

/* The unknowns have very different units, and two constraints share two thirds of them. */
Test(lu, solves_a_bordered_system_and_its_transpose_in_any_units)
{
    enum { N = 49, SIZE = N + 2 };
    const struct discretisation *a = scenario_matrices("domain.box = 0 1, 0 1 | domain.cells = 8");
    const struct pattern *pattern = &a->system.pattern;
    const int entries = (int)pattern->start[N];
    double *values = SCRATCH(double, entries), *transpose = SCRATCH(double, entries),
           *norm = SCRATCH(double, entries), (*dense)[SIZE] = scratch(SIZE, sizeof *dense),
           units[SIZE], weights[N];
    int constraint[N];
    uint64_t seed = 1;
    for (int j = 0; j < SIZE; j++)
        units[j] = pow(10, random_between(&seed, -40, 40));
    for (int j = 0; j < N; j++) {
        for (int64_t k = pattern->start[j]; k < pattern->start[j + 1]; k++) {
            const int64_t i = pattern->row[k];
            dense[i][j] = values[k] = units[i] * units[j] * random_between(&seed, -1, 1);
            dense[j][i] = transpose[k] =
                i == j ? values[k] : units[i] * units[j] * random_between(&seed, -1, 1);
            norm[k] = i == j ? square(units[j]) : 0;
        }
        constraint[j] = j % 3 - 1;
        weights[j] = units[j] * units[N + constraint[j]] * random_between(&seed, -1, 1);
        if (constraint[j] != NONE)
            dense[j][N + constraint[j]] = dense[N + constraint[j]][j] = weights[j];
    }
    struct lu *lu = NULL;
    bool regular = false;
    const struct guard guard = guard_enter();
    CHECK_OK(lu_create(&lu,
                       &(struct bordered_matrix){a->space, pattern, values, transpose, norm, 2,
                                                 constraint, weights},
                       THREADS(1), &regular, &error));
    CHECK(regular);
    FOR_EACH (task, LU_REFINED, LU_PLAIN, LU_TRANSPOSED) {
        double x[SIZE] = {0};
        for (int k = 0; k < SIZE * SIZE; k++) {
            const int i = k / SIZE, j = k % SIZE;
            x[i] += (task == LU_TRANSPOSED ? dense[j][i] : dense[i][j]) * (1 + j) / units[j];
        }
        lu_solve(lu, (enum lu_task)task, x);
        for (int j = 0; j < SIZE; j++)
            CHECK_NEAR(x[j] * units[j], 1 + j, task == LU_REFINED ? 1e-10 : 1e-6);
    }
    lu_destroy(lu);
    guard_leave(guard);
}
