#include "bounds/lehmann.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <float.h>
#include <mpfi.h>

/* A candidate's distance is raised by this factor over what the last test suggests, at most so many
 * times. A smaller factor gives tighter bounds after more tests. By judgement. */
static const double STEP_MARGIN = 1.005;
enum { MOST_STEPS = 40 };

/* Intervals whose digits lie in the struct, so that they need no clean-up. It must not be moved. */
enum { REGISTERS = 4, LIMBS = 2 };
struct registers {
    mpfi_t at[REGISTERS];
    mp_limb_t limbs[REGISTERS][2][LIMBS];
};

static void registers_start(struct registers *r)
{
    for (int k = 0; k < REGISTERS; k++) {
        mpfr_custom_init_set(&r->at[k]->left, MPFR_ZERO_KIND, 0, DBL_MANT_DIG, r->limbs[k][0]);
        mpfr_custom_init_set(&r->at[k]->right, MPFR_ZERO_KIND, 0, DBL_MANT_DIG, r->limbs[k][1]);
    }
}

static double lower_end(mpfi_srcptr a)
{
    return mpfr_get_d(&a->left, MPFR_RNDD);
}

static double upper_end(mpfi_srcptr a)
{
    return mpfr_get_d(&a->right, MPFR_RNDU);
}

/* How far the matrices are from those of exact eigenpairs, by Gershgorin's theorem. With M the
 * inner products and F_jk = H_jk - l_j M_jk, the form of H - mu on a combination is
 *
 *   sum_k (l_k - mu) x_k^2, to within sum_k (defect_k + |l_k - mu| skew_k) x_k^2,
 *
 * and that of M is |x|^2, to within sum_k skew_k x_k^2. */
struct deviation {
    double defect, skew;
};

static struct deviation deviation_of(struct registers *r, const struct trial_functions *trial,
                                     int count, int row)
{
    mpfi_ptr defect = r->at[0], skew = r->at[1], term = r->at[2];
    mpfi_set_d(skew, trial->overlap_error);
    mpfi_mul_d(defect, skew, fabs(trial->values[row]));
    mpfi_add_d(defect, defect, trial->energy_error[row]);
    for (int column = 0; column < count; column++) {
        const ptrdiff_t at = (ptrdiff_t)row * trial->count + column;
        mpfi_set_d(term, trial->overlap[at]);
        mpfi_mul_d(term, term, trial->values[row]);
        mpfi_d_sub(term, trial->energy[at], term);
        mpfi_abs(term, term);
        mpfi_add(defect, defect, term);
        mpfi_set_d(term, trial->overlap[at]);
        mpfi_sub_d(term, term, row == column);
        mpfi_abs(term, term);
        mpfi_add(skew, skew, term);
    }
    return (struct deviation){upper_end(defect), upper_end(skew)};
}

/* H - mu is negative on the first k + 1 functions once mu >= l_j + defect_j / (1 - skew_j) for each
 * of them. */
void ritz_upper_bounds(const struct trial_functions *trial, int wanted, double *upper)
{
    struct registers r;
    registers_start(&r);
    double highest = -INFINITY;
    for (int k = 0; k < wanted; k++) {
        const struct deviation own = deviation_of(&r, trial, wanted, k);
        mpfi_set_d(r.at[0], own.skew);
        mpfi_d_sub(r.at[0], 1, r.at[0]);
        mpfi_d_div(r.at[0], own.defect, r.at[0]);
        mpfi_add_d(r.at[0], r.at[0], trial->values[k]);
        const double bound = upper_end(r.at[0]);
        highest = own.skew < 1 && isfinite(bound) ? real_max(highest, bound) : INFINITY;
        upper[k] = isfinite(highest) ? highest : NAN;
    }
}

struct test {
    struct registers registers;
    const struct trial_functions *trial;
    const struct separated_residuals *residuals;
    struct deviation *deviations;
    double *scales; /* of each function */
};

/* With d = l - mu, a function leaves its residual the room
 *
 *   t = d (1 - skew) - defect - d^2 (1 + skew) / (level - mu).
 *
 * Returns an upper bound of 1 / sqrt t, or infinity. */
static double scale_of(struct test *test, int k, double mu)
{
    mpfi_ptr room = test->registers.at[0], distance = test->registers.at[1],
             term = test->registers.at[2], gap = test->registers.at[3];
    const struct deviation own = test->deviations[k];
    mpfi_set_d(distance, test->trial->values[k]);
    mpfi_sub_d(distance, distance, mu);
    mpfi_set_d(gap, test->residuals->level);
    mpfi_sub_d(gap, gap, mu);
    mpfi_mul_d(term, distance, own.skew);
    mpfi_sub(room, distance, term);
    mpfi_sub_d(room, room, own.defect);
    mpfi_add(term, distance, term);
    mpfi_mul(term, term, distance);
    mpfi_div(term, term, gap);
    mpfi_sub(room, room, term);
    if (!(lower_end(room) > 0 && lower_end(distance) > 0 && lower_end(gap) > 0))
        return INFINITY;
    mpfi_sqrt(room, room);
    mpfi_inv(room, room);
    return upper_end(room);
}

/* The largest ratio of the residual's bound to the root of its room, over all combinations of the
 * functions from `first` on. If it is below 1, eigenvalue `first` is at least mu. */
static double crowding(struct test *test, int first, double mu)
{
    const struct separated_residuals *residuals = test->residuals;
    const ptrdiff_t count = residuals->count;
    for (int k = first; k < count; k++) {
        test->scales[k] = scale_of(test, k, mu);
        if (isinf(test->scales[k]))
            return INFINITY;
    }
    mpfi_ptr row = test->registers.at[0], rests = test->registers.at[1],
             term = test->registers.at[2];
    double widest = 0;
    mpfi_set_d(rests, 0);
    for (int j = first; j < count; j++) {
        mpfi_set_d(row, 0);
        for (int k = first; k < count; k++) {
            mpfi_set_d(term, fabs(residuals->gram[j * count + k]));
            mpfi_mul_d(term, term, test->scales[k]);
            mpfi_add(row, row, term);
        }
        mpfi_mul_d(row, row, test->scales[j]);
        widest = upper_end(row) <= widest ? widest : upper_end(row);
        if (isnan(widest))
            return INFINITY;
        mpfi_set_d(term, residuals->rests[j]);
        mpfi_mul_d(term, term, test->scales[j]);
        mpfi_sqr(term, term);
        mpfi_add(rests, rests, term);
    }
    mpfi_set_d(row, widest);
    mpfi_sqrt(row, row);
    mpfi_sqrt(rests, rests);
    mpfi_add(row, row, rests);
    return upper_end(row);
}

/* The room grows about as the distance does, so each test suggests the next. */
static double lower_bound(struct test *test, int state)
{
    const struct separated_residuals *residuals = test->residuals;
    const double value = test->trial->values[state],
                 floor = test->deviations[state].defect + 4 * DBL_EPSILON * fabs(value) + TINY;
    double distance = square(sqrt(residuals->gram[(ptrdiff_t)state * (residuals->count + 1)]) +
                             residuals->rests[state]);
    for (int step = 0; step < MOST_STEPS; step++) {
        const double mu = value - STEP_MARGIN * (distance + floor),
                     ratio = crowding(test, state, mu);
        if (ratio < 1)
            return mu;
        distance = isfinite(ratio) ? distance * square(ratio) * pow(STEP_MARGIN, step * step)
                                   : 2 * distance + floor;
    }
    return NAN;
}

static void test_destroy(struct test *test)
{
    free(test->deviations);
    free(test->scales);
}

static pum_status test_prepare(struct test *test, pum_error *error)
{
    const int count = test->residuals->count;
    PUM_TRY(PUM_ALLOCATE(test->deviations, count, error));
    PUM_TRY(PUM_ALLOCATE(test->scales, count, error));
    registers_start(&test->registers);
    for (int k = 0; k < count; k++)
        test->deviations[k] = deviation_of(&test->registers, test->trial, count, k);
    return PUM_OK;
}

pum_status lehmann_lower_bounds(const struct trial_functions *trial,
                                const struct separated_residuals *residuals, int wanted,
                                double *lower, pum_error *error)
{
    SCOPED_BY(test_destroy) struct test test = {.trial = trial, residuals};
    PUM_TRY(test_prepare(&test, error));
    for (int k = 0; k < wanted; k++)
        lower[k] = fmax(lower_bound(&test, k), k > 0 ? lower[k - 1] : NAN);
    return PUM_OK;
}

pum_status lehmann_crowding(const struct trial_functions *trial,
                            const struct separated_residuals *residuals, int state, double mu,
                            double *ratio, pum_error *error)
{
    SCOPED_BY(test_destroy) struct test test = {.trial = trial, residuals};
    PUM_TRY(test_prepare(&test, error));
    *ratio = crowding(&test, state, mu);
    return PUM_OK;
}
