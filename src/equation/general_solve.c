#include "equation/general_solve.h"

#include "algebra/guard.h"
#include "algebra/linear.h"
#include "algebra/lu.h"
#include "base/random.h"

/* Of the power method. Each multiplies the worst direction's share by the amplification, so this
 * many find one of 2 among a million unknowns. More cost time. */
enum { POWER_STEPS = 12 };

/* The largest singular value of B^-1 N in the norm of N. `x` and `image` have all the unknowns, and
 * room for the multipliers. */
static double amplify(struct lu *lu, const struct bordered_matrix *matrix, double *x, double *image)
{
    const int n = matrix->space->free_count;
    const struct pattern block = {n, matrix->pattern->start, matrix->pattern->row};
    uint64_t seed = 0;
    for (int i = 0; i < n; i++)
        x[i] = (2 * random_uniform(&seed) - 1) / sqrt(matrix->norm[pattern_diagonal(&block, i)]);
    for (int step = 0;; step++) {
        sparse_multiply(&block, matrix->norm, x, image);
        const double length = sqrt(fabs(vector_dot(n, x, image)));
        if (step == POWER_STEPS || length == 0)
            return length;
        for (int i = 0; i < n + matrix->constraints; i++)
            x[i] = i < n ? image[i] / length : 0;
        lu_solve(lu, step % 2 ? LU_TRANSPOSED : LU_PLAIN, x);
    }
}

/* `vectors` has the right side, and room for two more. */
static pum_status factor_and_solve(const struct bordered_matrix *matrix,
                                   const struct budget *budget, double *vectors,
                                   double *amplification, pum_error *error)
{
    const int size = matrix->space->free_count + matrix->constraints;
    struct lu *lu = NULL;
    bool regular = false;
    const struct guard guard = guard_enter();
    const pum_status status = lu_create(&lu, matrix, budget, &regular, error);
    if (status == PUM_OK && regular) {
        lu_solve(lu, LU_REFINED, vectors);
        *amplification =
            amplify(lu, matrix, vector_at(vectors, size, 1), vector_at(vectors, size, 2));
    }
    if (!regular || !(*amplification < MOST_AMPLIFICATION)) {
        *amplification = MOST_AMPLIFICATION;
        memset(vectors, 0, (size_t)size * sizeof *vectors);
    }
    lu_destroy(lu);
    guard_leave(guard);
    return status;
}

pum_status general_solve(const struct discretisation *discretisation, const double *norm,
                         struct null_space *kernel, double *x, double *amplification,
                         pum_error *error)
{
    const struct space *space = discretisation->space;
    const struct system *system = &discretisation->system;
    const struct bordered_matrix matrix = {
        space, &system->pattern, system->stiffness, system_transpose(system),
        norm,  kernel->count,    kernel->body,      kernel->masses};
    const int n = space->free_count;
    double found = 1;
    PUM_SCRATCH(double, vectors, 3 * (size_t)(n + kernel->count), error);
    linear_right_side(space, &system->pattern, system->stiffness, system->load, vectors);
    if (n > 0)
        PUM_TRY(factor_and_solve(&matrix, discretisation->budget, vectors, &found, error));
    *amplification = real_max(found, 1);
    for (int i = 0; i < space->unknown_count; i++)
        x[i] = i < n ? vectors[i] : space->fixed[i - n];
    for (int body = 0; body < kernel->count; body++)
        kernel->balances[body].load = vectors[n + body] * kernel->balances[body].volume;
    return PUM_OK;
}
