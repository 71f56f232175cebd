#include "adapt/test_modes.h"

#include "algebra/dense.h"
#include "algebra/guard.h"
#include "base/numbers.h"

#include <string.h>

/* On [0, 1], the integrals of P_j P_k and of P_j' P_k'. */
static double legendre_product(int j, int k, bool slopes)
{
    const int least = int_min(j, k);
    return slopes ? ((j + k) % 2 == 0) * 2.0 * least * (least + 1) : (j == k) / (2.0 * k + 1);
}

/* Appends the modes of the span of `count` functions from degree `first` on: P_k from 0, and else
 * the bubbles P_k - P_(k-2). */
static pum_status add_group(struct test_modes *modes, int first, int count, pum_error *error)
{
    double matrix[2][MAX_SHAPES * MAX_SHAPES];
    for (int slopes = 0; slopes < 2; slopes++)
        for (int j = first, at = 0; j < first + count; j++)
            for (int k = first; k < first + count; k++, at++) {
                matrix[slopes][at] = legendre_product(j, k, slopes);
                if (first > 0)
                    matrix[slopes][at] += legendre_product(j - 2, k - 2, slopes) -
                                          legendre_product(j - 2, k, slopes) -
                                          legendre_product(j, k - 2, slopes);
            }
    PUM_TRY(dense_eigenpairs(count, matrix[1], matrix[0], modes->stiffness + modes->count, error));
    for (int mode = 0; mode < count; mode++, modes->count++)
        for (int k = first; k < first + count; k++) {
            const double weight = matrix[1][mode * count + k - first];
            modes->legendre[k * MOST_MODES + modes->count] += weight;
            if (first > 0)
                modes->legendre[(k - 2) * MOST_MODES + modes->count] -= weight;
        }
    return PUM_OK;
}

static pum_status add_groups(struct test_modes *modes, pum_error *error)
{
    PUM_TRY(add_group(modes, 0, modes->degree + 1, error));
    for (int k = 1; k <= FORECAST_DEGREES; k++)
        PUM_TRY(add_group(modes, modes->degree + k, 1, error));
    return add_group(modes, modes->degree + 1, TEST_DEGREES, error);
}

pum_status test_modes_compute(struct test_modes *modes, const struct basis *basis, int degree,
                              pum_error *error)
{
    *modes = (struct test_modes){.degree = degree,
                                 .total = component_total_degree(basis->components, degree),
                                 .reference = basis->reference};
    const struct guard guard = guard_enter();
    const pum_status status = add_groups(modes, error);
    guard_leave(guard);
    return status;
}

/* On a cell too large for the local wavelength, the energy could vanish. */
static double mode_energy(double kinetic, double reaction)
{
    return real_max(kinetic + reaction, kinetic / 4);
}

/* Adds the products of bubbles that the space has trimmed off, each by itself. */
static void add_trimmed(const struct test_modes *modes, struct box_energy energy,
                        const double *functional, double norms[FORECAST_SIZE], double *work)
{
    const int count = modes->degree + 1;
    if (count <= 2 || modes->total >= energy.dimension * modes->degree) /* there are none */
        return;
    double padded[(MAX_SHAPES + TEST_DEGREES) * MAX_SHAPES] = {0},
                                                values[MAX_SHAPES * MAX_SHAPES * MAX_SHAPES];
    memcpy(padded, modes->reference->from_moments, (size_t)count * MAX_SHAPES * sizeof *padded);
    const struct table table = {padded, MAX_SHAPES, count + TEST_DEGREES, count};
    tensor_apply_alike(energy.dimension, table, functional, values, work);
    for (int at = 0; at < tensor_size(energy.dimension, count); at++) {
        const int index[3] = {at % count, at / count % count, at / count / count};
        double mass = 1, kinetic = 0;
        int excess = -modes->total;
        for (int d = 0; d < 3 && d < energy.dimension; d++) {
            const double own = modes->reference->product[0][0][0][index[d]][index[d]];
            excess += bubble_degree(index[d]);
            mass *= own;
            kinetic += energy.steepness[d] / own;
        }
        for (int more = 0; more <= FORECAST_DEGREES && more < excess; more++)
            norms[more] += square(values[at]) / (mass * mode_energy(kinetic, energy.reaction));
    }
}

void test_modes_measure(const struct test_modes *modes, struct box_energy energy,
                        const double *functional, double norms[FORECAST_SIZE], double *work)
{
    const struct table table = {modes->legendre, MOST_MODES, modes->degree + 1 + TEST_DEGREES,
                                modes->count};
    double tested[MOST_MODES * MOST_MODES * MOST_MODES];
    tensor_apply_alike(energy.dimension, table, functional, tested, work);

    /* A product of modes belongs to the sum whose number is the union of its factors' kinds. */
    enum { LOW_MODE = 0, FIRST = 1, SECOND = 2, HIGH_MODE = 4, KINDS = 8 };
    int n[3], kind[MOST_MODES] = {LOW_MODE};
    tensor_extents(energy.dimension, modes->count, n);
    for (int i = modes->degree + 1; i < modes->count; i++)
        kind[i] = 1 << int_min(i - modes->degree - 1, FORECAST_DEGREES);
    double sums[KINDS] = {0};
    const double *mu = modes->stiffness, *line = tested;
    for (int k = 0; k < n[2]; k++)
        for (int j = 0; j < n[1]; j++, line += n[0]) {
            const int outer = kind[k] | kind[j];
            const double across = energy.steepness[2] * mu[k] + energy.steepness[1] * mu[j];
            for (int i = outer == LOW_MODE ? modes->degree + 1 : 0; outer <= HIGH_MODE && i < n[0];
                 i++) {
                sums[outer | kind[i]] +=
                    square(line[i]) /
                    mode_energy(across + energy.steepness[0] * mu[i], energy.reaction);
            }
        }
    norms[0] = sums[HIGH_MODE];
    norms[1] = real_max(norms[0] - sums[FIRST], 0);
    norms[ROUGH_PART] = norms[2] = real_max(norms[1] - sums[SECOND] - sums[FIRST | SECOND], 0);
    add_trimmed(modes, energy, functional, norms, work);
}
