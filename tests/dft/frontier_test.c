/* Which levels a channel takes to its frontier. The Hamiltonian is diagonal, so that the levels are
 * whatever a test says. */
#include "algebra/linear.h"
#include "dft/channel.h"
#include "support/scenario.h"

enum { GIVEN = 8 };

struct ladder {
    struct channel channel;
    struct davidson_problem problem;
    struct inverse inverse;
    struct orbitals before;
    int n;
};

/* Neon has five orbitals. Those before are the exact ones, with these occupations and spins; the
 * levels beyond them are far above. */
static struct ladder *ladder_of(struct electrons electrons, int index, const double levels[GIVEN],
                                const double occupations[GIVEN], const int spins[GIVEN])
{
    static struct run *run;
    static struct molecule *neon;
    if (run == NULL) {
        run =
            scenario_at("problem.equation = kohn-sham | problem.nucleus = Ne 0 0 0 | domain.box = "
                        "-9 9, -9 9, -9 9 | domain.cells = 2 | method.degree = 3",
                        STAGE_ASSEMBLED);
        neon = SCRATCH(struct molecule, 1);
        CHECK_OK(molecule_create(neon, &run->problem->coefficients, 10, &run->problem->functional,
                                 &error));
    }
    struct ladder *l = SCRATCH(struct ladder, 1);
    const struct pattern *pattern = &run->discretisation.system.pattern;
    const int n = l->n = pattern->size;
    double *h = SCRATCH(double, pattern->start[n]), *m = SCRATCH(double, pattern->start[n]);
    l->before = (struct orbitals){GIVEN, GIVEN, .vectors = SCRATCH(double, GIVEN *n),
                                  .occupations = (double *)occupations, .spins = (int *)spins};
    for (int i = 0; i < n; i++) {
        m[pattern_diagonal(pattern, i)] = 1;
        h[pattern_diagonal(pattern, i)] = i < GIVEN ? levels[i] : 5;
        l->before.vectors[i % GIVEN * n + i] = i < GIVEN;
    }
    bool definite = false;
    l->problem = (struct davidson_problem){pattern, h, m, &l->inverse, .budget = &run->budget};
    CHECK_OK(inverse_create(&l->inverse, run->discretisation.space, pattern, m, &run->budget,
                            &definite, &error));
    CHECK_OK(channel_create(&l->channel, neon, &electrons, index, run->discretisation.space,
                            &l->before, &error));
    return l;
}

static const struct channel *solved(struct ladder *l, double neglect)
{
    double miss = 1;
    CHECK_OK(channel_solve(&l->channel, l->problem, &l->before,
                           (struct channel_goal){1e-10, neglect}, &miss, &error));
    inverse_destroy(&l->inverse);
    return &l->channel;
}

static const int SHARED[GIVEN] = {0};
static const double LOWEST_THREE[GIVEN] = {2, 2, 2};

Test(frontier, has_the_levels_within_a_tenth_of_a_hartree_of_the_other_side)
{
    static const struct {
        double levels[GIVEN];
        int low, high;
    } cases[] = {{{-3, -2, -0.5, -0.39, 1, 2, 3, 4}, 3, 3},
                 {{-3, -0.52, -0.5, -0.41, -0.39, 2, 3, 4}, 2, 4},
                 {{-3, -0.508, -0.5, -0.41, -0.402, 2, 3, 4}, 1, 5},
                 /* It does not end between close levels, on either side. */
                 {{-0.521, -0.512, -0.508, -0.41, -0.39, 2, 3, 4}, 1, 4},
                 {{-0.516, -0.512, -0.508, -0.41, -0.407, -0.403, -0.397, 4}, 0, 6},
                 /* Above half the binding of the highest lie the states of the box. */
                 {{-3, -2, -0.1, -0.045, 1, 2, 3, 4}, 3, 3},
                 {{-3, -2, -0.1, -0.055, -0.045, 2, 3, 4}, 2, 4},
                 /* Close levels are followed only a little into the continuum. */
                 {{-3, -2, -0.006, -0.002, 0.001, 0.004, 0.007, 0.01}, 2, 6},
                 {{-3, -2, 0.02, 0.027, 0.031, 0.034, 0.037, 4}, 2, 6}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const double *levels = cases[k].levels;
        const struct channel *channel =
            solved(ladder_of((struct electrons){.count = 6}, 0, levels, LOWEST_THREE, SHARED), 0);
        CHECK_THAT(channel->low == cases[k].low && channel->high == cases[k].high,
                   "case %d has the frontier [%d, %d)", k, channel->low, channel->high);
        CHECK_NEAR(channel_gap(channel), levels[3] - levels[2], 1e-12);
        CHECK_BETWEEN(channel->ceiling - levels[cases[k].high - 1], 1e-4, 5e-3);
    }
}

Test(frontier, has_the_orbitals_that_changed_sides_however_far_their_levels_are)
{
    static const double levels[GIVEN] = {-7, -6, -5, -4, -3, -2, -1, 0};
    static const struct {
        double occupations[GIVEN];
        int low, high;
    } cases[] = {{{2, 1.7, 2, 0, 0, 0.3}, 3, 3},
                 {{2, 1.5, 2, 0, 0, 0.5}, 1, 6},
                 {{1.5, 2, 2, 0.25, 0.25}, 0, 4},
                 {{2, 1.75, 1.75, 0, 0.5}, 2, 5}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct channel *channel = solved(
            ladder_of((struct electrons){.count = 6}, 0, levels, cases[k].occupations, SHARED), 0);
        CHECK_THAT(channel->low == cases[k].low && channel->high == cases[k].high,
                   "case %d has the frontier [%d, %d)", k, channel->low, channel->high);
    }
}

/* Five electrons at these levels have their Fermi level at -1, by symmetry. */
Test(frontier, reaches_as_far_as_smearing_gains_more_than_may_be_neglected)
{
    static const double levels[GIVEN] = {-2, -1.5, -1, -0.5, 0, 1, 1.5, 2},
                        occupations[GIVEN] = {2, 2, 1};
    const double heat = 0.05;
    FOR_EACH (reach, 0, 0.49, 0.51, 0.99, 1.01) {
        const struct channel *channel = solved(
            ladder_of((struct electrons){5, .smearing = heat}, 0, levels, occupations, SHARED),
            2 * heat * exp(-reach / heat));
        const int steps = (int)(2 * reach);
        CHECK(channel->low == 2 - steps && channel->high == 3 + steps);
        CHECK_RATIO(channel->beyond, 2 * heat * exp(-3 / heat), 1e-6);
        CHECK_BETWEEN(channel->ceiling - (-1 + fmax(reach, 0.1)), 1e-4, 5e-3);
        CHECK_EQUAL(channel->room, 5 + 24);
    }
}

Test(frontier, starts_each_spin_from_its_own_orbitals_and_carries_their_density_matrix)
{
    static const double levels[GIVEN] = {-7, -6, -5, -4, -3, -2, -1, 0},
                        occupations[GIVEN] = {1, 0.3, 0.9, 0.7, 0.1, 0.2, 0.4, 0.6};
    static const int spins[GIVEN] = {1, -1, 1, -1, -1, 1, 1, -1};
    for (int index = 0; index < 2; index++) {
        const struct electrons electrons = {3, true, -1, 0};
        struct ladder *l = ladder_of(electrons, index, levels, occupations, spins);
        struct channel *channel = &l->channel;
        const int count = channel->count, n = l->n;
        CHECK(channel->spin == 1 - 2 * index && channel->high == 1 + index && count == 4 + index);
        CHECK(channel->filling.electrons == 1 + index && channel->filling.full == 1);
        for (int k = 0, own = 0; k < GIVEN; k++)
            if (spins[k] == channel->spin)
                CHECK_EQUAL(channel->vectors[own++ * n + k], 1);

        uint64_t seed = 1;
        for (int i = 0; i < count * n; i++)
            channel->vectors[i] = random_between(&seed, -1, 1);
        CHECK_OK(channel_carry(channel, &l->problem, &l->before, &error));
        for (int i = 0; i < count * count; i++) {
            double entry = 0;
            for (int k = 0; k < GIVEN; k++)
                entry += (spins[k] == channel->spin) * occupations[k] *
                         channel->vectors[i / count * n + k] * channel->vectors[i % count * n + k];
            CHECK_NEAR(channel->carried[i], entry, 1e-14);
        }
        CHECK_OK(channel_carry(channel, &l->problem, &(struct orbitals){0}, &error));
        for (int i = 0; i < count * count; i++)
            CHECK_EQUAL(channel->carried[i], i / count == i % count && i / count <= index);
        inverse_destroy(&l->inverse);
    }
}
