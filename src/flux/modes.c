#include "flux/modes.h"

#include "algebra/dense.h"
#include "algebra/guard.h"
#include "base/memory.h"
#include "base/numbers.h"

static double legendre_norm(int k)
{
    return sqrt(2 * k + 1);
}

/* The coefficient of L_j in the integral of L_k, for the orthonormal Legendre polynomials. */
static double antiderivative(int k, int j)
{
    return abs(j - k) == 1 ? (j - k) / (2 * legendre_norm(k) * legendre_norm(j)) : 0;
}

/* Sets `vectors`, [mode][k], to the modes' coefficients of the L_k. */
static pum_status diagonalise(struct flux_modes *modes, double vectors[][MOST_FLUX_MODES],
                              pum_error *error)
{
    const int n = modes->degree;
    double mass[MOST_FLUX_DEGREE * MOST_FLUX_DEGREE] = {0}, values[MOST_FLUX_DEGREE];
    for (int k = 0; k < n * n; k++)
        for (int j = 0; j <= n + 1; j++)
            mass[k] += antiderivative(k / n + 1, j) * antiderivative(k % n + 1, j);
    const struct guard guard = guard_enter();
    const pum_status status = dense_eigenpairs(n, mass, NULL, values, error);
    guard_leave(guard);
    PUM_TRY(status);
    vectors[0][0] = 1;
    for (int mode = 1; mode <= n; mode++) {
        modes->stiffness[mode] = 1 / values[n - mode];
        memcpy(&vectors[mode][1], mass + (ptrdiff_t)(n - mode) * n, (size_t)n * sizeof *mass);
    }
    return PUM_OK;
}

/* The least flux through the ends is a multiple of the sum of L_k(1) L_k, over the even k up to
 * Q + 1 or the odd ones. Its divergence is what the ends add to the load in the volume. */
static void load_ends(struct flux_modes *modes, double vectors[][MOST_FLUX_MODES])
{
    const int n = modes->degree;
    double sums[2] = {0};
    for (int k = 0; k <= n + 1; k++)
        sums[k % 2] += 2 * k + 1;
    for (int end = 0; end < 2; end++) {
        for (int k = 0; k <= n; k++) {
            const double load = (end == 0 && k % 2 ? -1 : 1) * legendre_norm(k) *
                                (1 - k * (k + 1) / (2 * sums[1 - k % 2]));
            for (int mode = 0; mode <= n; mode++)
                modes->of_end[end][mode] += load * vectors[mode][k];
        }
        modes->of_end[end][n + 1] = (2 * end - 1) / (2 * sqrt(sums[0]));
        modes->of_end[end][n + 2] = 1 / (2 * sqrt(sums[1]));
    }
}

static void load_neighbour(struct flux_modes *modes, const struct gauss *rule, int part,
                           int backwards)
{
    const int n = modes->degree;
    for (int i = 0; i < rule->n; i++) {
        const double t = backwards ? 1 - rule->point[i] : rule->point[i];
        double own[MOST_FLUX_MODES], beyond[MOST_FLUX_MODES];
        legendre_values(n + 1, rule->point[i], own);
        legendre_values(n + 1, part == SPANS ? t : (part + t) / 2, beyond);
        for (int mode = 0; mode <= n; mode++) {
            double value = 0;
            for (int k = 0; k <= n; k++)
                value += modes->of_moment[k][mode] * own[k];
            for (int k = 0; k <= n; k++)
                modes->of_neighbour[part][backwards][k][mode] +=
                    rule->weight[i] * value * legendre_norm(k) * beyond[k];
        }
    }
}

pum_status flux_modes_compute(struct flux_modes *modes, const struct reference *reference,
                              int degree, pum_error *error)
{
    double vectors[MOST_FLUX_MODES][MOST_FLUX_MODES] = {{0}};
    *modes = (struct flux_modes){.degree = degree, .count = degree + 3};
    PUM_TRY(diagonalise(modes, vectors, error));
    for (int k = 0; k <= degree; k++)
        for (int mode = 0; mode <= degree; mode++)
            modes->of_moment[k][mode] = legendre_norm(k) * vectors[mode][k];
    load_ends(modes, vectors);
    for (int k = 0; k < 3 * 2; k++)
        load_neighbour(modes, &reference->gauss[degree + 1], k / 2, k % 2);
    return PUM_OK;
}

void flux_modes_weigh(const struct flux_modes *modes, int dimension, const struct cube_form *form,
                      double *weights)
{
    const int n = modes->count;
    weights[0] = 0;
    for (int at = 1; at < tensor_size(dimension, n); at++) {
        const int index[3] = {at % n, at / n % n, at / n / n};
        double volume = form->mass, ends = 0;
        for (int d = 0; d < 3 && d < dimension; d++)
            if (index[d] > modes->degree)
                ends = form->stiffness[d]; /* no load has two such modes */
            else
                volume += form->stiffness[d] * modes->stiffness[index[d]];
        weights[at] = 1 / (ends > 0 ? ends : volume);
    }
}
