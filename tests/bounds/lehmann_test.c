/* The last step, on diagonal operators whose every matrix is known. */
#include "bounds/lehmann.h"
#include "support/check.h"

enum { SIZE = 9, COUNT = 4 };
static const double SPECTRUM[SIZE] = {-3, -1, -1, 0.5, 2, 2, 5, 40, 300}, LEVEL = 1.2;

struct model {
    double values[COUNT], energy[COUNT * COUNT], overlap[COUNT * COUNT], gram[COUNT * COUNT];
    double errors[COUNT], rests[COUNT], lower[COUNT], upper[COUNT];
};

/* P is the distance from the level. With `as_rests`, only the residuals' norms are given. */
static struct model model_of(uint64_t seed, double noise, double blunder, bool as_rests)
{
    struct model m = {.values = {0}};
    double v[COUNT][SIZE];
    for (int k = 0; k < COUNT; k++) {
        double energy = 0, norm = 0;
        for (int i = 0; i < SIZE; i++) {
            v[k][i] = (i == k) + random_between(&seed, -1, 1) *
                                     (i < COUNT ? blunder : noise / sqrt(SPECTRUM[i]));
            energy += SPECTRUM[i] * square(v[k][i]);
            norm += square(v[k][i]);
        }
        m.values[k] = energy / norm + random_between(&seed, -blunder, blunder);
    }
    for (int at = 0; at < COUNT * COUNT; at++)
        for (int i = 0, j = at / COUNT, k = at % COUNT; i < SIZE; i++) {
            m.overlap[at] += v[j][i] * v[k][i];
            m.energy[at] += SPECTRUM[i] * v[j][i] * v[k][i];
            m.gram[at] += (SPECTRUM[i] - m.values[j]) * (SPECTRUM[i] - m.values[k]) * v[j][i] *
                          v[k][i] / fabs(SPECTRUM[i] - LEVEL);
        }
    for (int at = 0; as_rests && at < COUNT * COUNT; at++) {
        if (at / COUNT == at % COUNT)
            m.rests[at / COUNT] = sqrt(m.gram[at]);
        m.gram[at] = 0;
    }
    const struct trial_functions trial = {COUNT, m.values, m.energy, m.overlap, m.errors, 1e-15};
    ritz_upper_bounds(&trial, COUNT, m.upper);
    CHECK_OK(lehmann_lower_bounds(&trial,
                                  &(struct separated_residuals){COUNT, LEVEL, m.gram, m.rests},
                                  COUNT, m.lower, &error));
    return m;
}

Test(lehmann, never_excludes_an_eigenvalue_however_poor_the_trial_functions)
{
    int found = 0, lacking = 0;
    for (uint64_t seed = 1; seed <= 3000; seed++) {
        const struct model m =
            model_of(seed, pow(0.5, (double)(seed % 9)), pow(0.2, (double)(seed % 7)), seed % 2);
        for (int k = 0; k < COUNT; k++) {
            CHECK(!(m.lower[k] > SPECTRUM[k] + 1e-14) && !(m.upper[k] < SPECTRUM[k] - 1e-14));
            found += !isnan(m.lower[k]);
            lacking += isnan(m.lower[k]) && isnan(m.upper[k]);
        }
    }
    CHECK(found > 4000 && lacking > 100);
}

Test(lehmann, is_of_second_order_in_the_residuals_for_a_double_eigenvalue_too)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        const struct model m = model_of(seed, 1e-4, 0, seed % 2);
        for (int k = 0; k < COUNT; k++)
            CHECK_BETWEEN(m.upper[k] - m.lower[k], 0, 100 * square(1e-4));
    }
}

/* Two equal states whose residuals are the same: one combination has twice the squared norm. */
Test(lehmann, adds_up_the_residuals_of_a_level)
{
    const double values[2] = {1, 1}, unit[4] = {1, 0, 0, 1}, none[2] = {0},
                 gram[4] = {1e-6, -1e-6, -1e-6, 1e-6};
    double lower[2];
    CHECK_OK(lehmann_lower_bounds(&(struct trial_functions){2, values, unit, unit, none, 0},
                                  &(struct separated_residuals){2, 3, gram, none}, 2, lower,
                                  &error));
    CHECK_BETWEEN(1 - lower[0], 2e-6, 2.05e-6);
    CHECK_BETWEEN(1 - lower[1], 1e-6, 1.03e-6);
    CHECK_OK(lehmann_lower_bounds(
        &(struct trial_functions){2, values, unit, unit, none, 0},
        &(struct separated_residuals){2, 3, (double[4]){0}, (double[]){1e-3, 2e-3}}, 1, lower,
        &error));
    CHECK_BETWEEN(1 - lower[0], 5e-6, 5.1e-6);
}

Test(lehmann, gives_nothing_from_numbers_that_are_none)
{
    const double one = 1, zero = 0, none = NAN;
    double bound = 0;
    CHECK_OK(lehmann_lower_bounds(&(struct trial_functions){1, &one, &one, &one, &zero, 0},
                                  &(struct separated_residuals){1, 3, &none, &zero}, 1, &bound,
                                  &error));
    CHECK(isnan(bound));
    ritz_upper_bounds(&(struct trial_functions){1, &one, &none, &one, &zero, 0}, 1, &bound);
    CHECK(isnan(bound));
    const double values[2] = {1, 2}, energy[4] = {1, 0, 0, 2}, unit[4] = {1, 0, 0, 1},
                 zeros[2] = {0}, gram[4] = {1e-6, NAN, NAN, 1e-6};
    CHECK_OK(lehmann_lower_bounds(&(struct trial_functions){2, values, energy, unit, zeros, 0},
                                  &(struct separated_residuals){2, 3, gram, zeros}, 1, &bound,
                                  &error));
    CHECK(isnan(bound));
}

/* With d = 1 and a gap of 4, the room is 3 / 4. */
Test(lehmann, tests_a_candidate_against_the_room_that_it_leaves)
{
    const double one = 1, zero = 0, gram = 0.12;
    const struct trial_functions trial = {1, &one, &one, &one, &zero, 0};
    double ratio;
    CHECK_OK(lehmann_crowding(&trial, &(struct separated_residuals){1, 4, &gram, &zero}, 0, 0,
                              &ratio, &error));
    CHECK_NEAR(ratio, 0.4, 1e-14);
    CHECK_OK(lehmann_crowding(&trial, &(struct separated_residuals){1, -1, &gram, &zero}, 0, 0,
                              &ratio, &error));
    CHECK(isinf(ratio));
    CHECK_OK(lehmann_crowding(&trial, &(struct separated_residuals){1, 1.5, &gram, &zero}, 0, 2,
                              &ratio, &error));
    CHECK(isinf(ratio));
}
