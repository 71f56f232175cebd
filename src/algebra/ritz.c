#include "algebra/ritz.h"

#include "base/memory.h"

#include <lapacke.h>
#include <string.h>

/* The upper triangle of X^T A X, by columns. */
static void project(const struct eigen_problem *problem, const double *matrix,
                    const double *vectors, double *product, double *small)
{
    const int size = problem->pattern->size;
    const ptrdiff_t count = problem->states;
    for (ptrdiff_t j = 0; j < count; j++) {
        sparse_multiply(problem->pattern, matrix, vectors + j * size, product);
        for (ptrdiff_t i = 0; i <= j; i++)
            small[j * count + i] = vector_dot(size, vectors + i * size, product);
    }
}

pum_status ritz_improve(const struct eigen_problem *problem, double *values, double *vectors,
                        pum_error *error)
{
    const int size = problem->pattern->size, states = problem->states;
    const ptrdiff_t count = states;
    double *rotation;
    PUM_TRY(PUM_ALLOCATE(rotation, count * (2 * count + 3 + size), error));
    double *mass = rotation + count * count, *work = mass + count * count, *old = work + 3 * count;
    project(problem, problem->hamiltonian, vectors, old, rotation);
    project(problem, problem->mass, vectors, old, mass);
    const int info = LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 1, 'V', 'U', states, rotation, states,
                                        mass, states, values, work, 3 * states);
    memcpy(old, vectors, (size_t)(count * size) * sizeof *old);
    memset(vectors, 0, (size_t)(count * size) * sizeof *vectors);
    for (ptrdiff_t j = 0; j < count; j++)
        for (ptrdiff_t i = 0; i < count; i++)
            vector_add(size, rotation[j * count + i], old + i * size, vectors + j * size);
    free(rotation);
    return info == 0
               ? PUM_OK
               : PUM_FAIL(error, PUM_ERROR_SOLVER, "LAPACK's dsygv failed with code %d", info);
}
