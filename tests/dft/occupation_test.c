/* Occupations of levels, and density matrices of model energies whose least value is known. */
#include "base/memory.h"
#include "dft/ensemble.h"
#include "dft/orbitals.h"
#include "support/check.h"
#include "support/faults.h"

Test(occupation, fills_the_lowest_levels_and_shares_only_among_equal_ones)
{
    const double levels[] = {-3, -1.0000001, -1, -1, -0.5};
    double n[5];
    (void)occupation_fill(&(struct filling){1, 2, 0}, 0, 5, levels, n);
    CHECK(n[0] == 1 && n[1] == 0);
    (void)occupation_fill(&(struct filling){4, 2, 0}, 0, 5, levels, n);
    CHECK(n[0] == 2 && n[1] == 2 && n[2] == 0);
    CHECK_NEAR(occupation_fill(&(struct filling){2.5, 1, 0}, 0, 5, levels, n), -1, 1e-15);
    CHECK(n[1] == 1 && n[2] == 0.25 && n[3] == 0.25 && n[4] == 0);
    (void)occupation_fill(&(struct filling){10, 2, 0}, 0, 5, levels, n);
    CHECK_EQUAL(n[4], 2);
    CHECK_EQUAL(occupation_entropy(&(struct filling){10, 2, 0}, 5, n), 0);
}

Test(occupation, makes_the_free_energy_stationary_with_the_right_sum)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 200; trial++) {
        const struct filling filling = {random_between(&seed, 0.5, 3.5), 1 + trial % 2,
                                        trial % 3 ? random_between(&seed, 0.02, 0.2) : 0};
        const double stiffness = trial % 3 == 1 ? 0 : random_between(&seed, 0.01, 3);
        double levels[4] = {random_between(&seed, -1, 1)}, n[4], sum = 0, entropy = 0;
        for (int k = 1; k < 4; k++)
            levels[k] = levels[k - 1] + random_between(&seed, 0, 0.1);
        const double fermi = occupation_fill(&filling, stiffness, 4, levels, n);
        for (int k = 0; k < 4; k++) {
            const double share = n[k] / filling.full, depth = fermi - levels[k] - stiffness * n[k];
            if (filling.smearing > 0) {
                CHECK_NEAR(share, 1 / (1 + exp(-depth / filling.smearing)), 1e-10);
                entropy += share * log(share) + (1 - share) * log(1 - share);
            } else {
                CHECK((share == 1 || depth < 1e-12) && (share == 0 || depth > -1e-12));
            }
            sum += n[k];
        }
        CHECK_NEAR(sum, filling.electrons, 1e-13);
        CHECK_NEAR(occupation_entropy(&filling, 4, n), filling.smearing * filling.full * entropy,
                   1e-13);
    }
}

/* Hubbard's two sites in mean field: hopping between them, an offset of the second, and the
 * repulsion of the two spins on each. One channel stands for two equal ones. */
struct dimer {
    int channels;
    double hopping, offset, repulsion;
    int calls;
    double last[8];
};

static pum_status dimer_gradient(void *context, const double *matrices, double *gradient,
                                 pum_error *own)
{
    struct dimer *dimer = context;
    (void)own;
    dimer->calls++;
    memcpy(dimer->last, matrices, (size_t)dimer->channels * 4 * sizeof *matrices);
    for (ptrdiff_t c = 0; c < dimer->channels; c++, gradient += 4) {
        const double *other = matrices + 4 * (dimer->channels - 1 - c),
                     repulsion = dimer->repulsion * dimer->channels / 2;
        gradient[0] = 40 + repulsion * other[0];
        gradient[1] = gradient[2] = -dimer->hopping;
        gradient[3] = 40 + repulsion * other[3] + dimer->offset;
    }
    return PUM_OK;
}

/* From both electrons on the first site; or of two spins, one on each. */
static struct ensemble *minimised(struct dimer *dimer, double smearing)
{
    struct ensemble *ensemble = SCRATCH(struct ensemble, 1);
    const struct ensemble_block block = {2,
                                         {2.0 / dimer->channels, 2.0 / dimer->channels, smearing}},
                                blocks[2] = {block, dimer->channels > 1
                                                        ? block
                                                        : (struct ensemble_block){0}};
    CHECK_OK(ensemble_renew(ensemble, blocks, &error));
    ensemble->matrices[0] = 0.9999 * block.filling.full;
    if (dimer->channels > 1)
        ensemble->matrices[7] = 1;
    double gain = 1;
    for (int call = 0; call < 3 && gain > 1e-12; call++)
        CHECK_OK(ensemble_minimise(ensemble, (struct ensemble_energy){dimer_gradient, dimer}, 1e-12,
                                   &gain, &error));
    CHECK_BETWEEN(gain, 0, 1e-12);
    for (int i = 0; i < ensemble->length; i++)
        CHECK_EQUAL(dimer->last[i], ensemble->matrices[i]);
    return ensemble;
}

Test(ensemble, finds_the_bonding_orbital_however_weak_the_bond)
{
    FOR_EACH (hopping, 1e-4, 1e-2, 1) {
        struct dimer dimer = {.channels = 1, hopping, 0, 0.5};
        struct ensemble *ensemble = minimised(&dimer, 0);
        for (int i = 0; i < 4; i++)
            CHECK_NEAR(ensemble->matrices[i], 1, 1e-5);
        CHECK_BETWEEN(dimer.calls, 2, 8);
        ensemble_destroy(ensemble);
    }
}

Test(ensemble, moves_electrons_until_the_levels_meet_and_no_farther_than_they_can)
{
    FOR_EACH (offset, -0.2, 0.1, 0.7) {
        struct dimer dimer = {.channels = 1, 0, offset, 0.5};
        struct ensemble *ensemble = minimised(&dimer, 0);
        CHECK_NEAR(ensemble->matrices[0], fmin(1 + 2 * offset, 2), 1e-6);
        CHECK_BETWEEN(dimer.calls, 1, offset > 0.5 ? 1 : 4);
        ensemble_destroy(ensemble);
    }
}

/* The spins part once the repulsion passes twice the hopping, with the moment sqrt(1 - (2t / U)^2).
 */
Test(ensemble, parts_the_spins_only_where_that_lowers_the_energy)
{
    FOR_EACH (hopping, 0.01, 0.1, 0.2, 0.4) {
        struct ensemble *ensemble = minimised(&(struct dimer){.channels = 2, hopping, 0, 0.5}, 0);
        CHECK_NEAR(ensemble->matrices[0] - ensemble->matrices[4],
                   sqrt(fmax(0, 1 - square(4 * hopping))), 1e-4);
        ensemble_destroy(ensemble);
    }
}

Test(ensemble, under_smearing_fills_its_own_levels_by_fermi_and_dirac)
{
    struct ensemble *ensemble = minimised(&(struct dimer){.channels = 1, 0.03, 0, 0.5}, 0.02);
    CHECK_NEAR(ensemble->matrices[0], 1, 1e-5);
    CHECK_NEAR(ensemble->matrices[1], tanh(0.03 / (2 * 0.02)), 1e-5);
    ensemble_destroy(ensemble);
}

Test(ensemble, reports_each_allocation_that_fails)
{
    struct ensemble ensemble = {0};
    struct dimer dimer = {.channels = 1, 0.03, 0, 0.5};
    bool struck = true;
    for (long count = 0; struck; count++) {
        double gain;
        CHECK_OK(
            ensemble_renew(&ensemble, (const struct ensemble_block[2]){{2, {2, 2, 0.02}}}, &error));
        ensemble.matrices[0] = 2;
        faults_fail_after(count);
        const pum_status status = ensemble_minimise(
            &ensemble, (struct ensemble_energy){dimer_gradient, &dimer}, 1e-3, &gain, &error);
        struck = faults_struck();
        faults_fail_after(-1);
        CHECK_EQUAL(status, struck ? PUM_ERROR_MEMORY : PUM_OK);
    }
    ensemble_destroy(&ensemble);
}

/* After a turn by 45 degrees, the same dimer has its repulsion off the diagonal. */
static pum_status turned_gradient(void *context, const double *matrices, double *gradient,
                                  pum_error *own)
{
    struct dimer *dimer = context;
    (void)own;
    dimer->calls++;
    gradient[0] = gradient[3] = 0;
    gradient[1] = gradient[2] = dimer->repulsion / 2 * matrices[1] + dimer->offset / 2;
    return PUM_OK;
}

Test(ensemble, takes_what_it_has_learnt_over_to_turned_orbitals)
{
    struct dimer dimer = {.channels = 1, 0, 0.1, 0.5};
    struct ensemble *ensemble = minimised(&dimer, 0);
    const double c = sqrt(0.5);
    double gain;
    ensemble_turn(ensemble, 0, (const double[]){c, c, -c, c});
    memcpy(ensemble->matrices, (const double[]){1, 0.3, 0.3, 1}, 4 * sizeof(double));
    dimer.calls = 0;
    CHECK_OK(ensemble_minimise(ensemble, (struct ensemble_energy){turned_gradient, &dimer}, 1e-10,
                               &gain, &error));
    CHECK_NEAR(ensemble->matrices[1], -0.2, 1e-6);
    CHECK_EQUAL(dimer.calls, 2);
    ensemble_destroy(ensemble);
}

Test(orbitals, are_sorted_with_the_occupied_first_and_keep_what_is_theirs)
{
    struct orbitals orbitals = {4,
                                0,
                                false,
                                (double[]){0, 10, 1, 11, 2, 12, 3, 13},
                                (double[]){-0.2, -0.1, -0.6, -0.5},
                                (double[]){1, 0, 0, 0.5},
                                (int[]){1, 1, -1, -1}};
    CHECK_OK(orbitals_sort(&orbitals, 2, &error));
    CHECK(orbitals.occupied == 2 && orbitals.occupations[0] == 0.5 && orbitals.occupations[1] == 1);
    static const int order[] = {3, 0, 2, 1};
    for (ptrdiff_t k = 0; k < 4; k++)
        CHECK(orbitals.vectors[2 * k] == order[k] && orbitals.vectors[2 * k + 1] == 10 + order[k] &&
              orbitals.spins[k] == (order[k] < 2 ? 1 : -1));
    CHECK(orbitals.eigenvalues[0] == -0.5 && orbitals.eigenvalues[3] == -0.1);
}

/* Eight sites with their own levels, and a repulsion on each that differs. The least energy has
 * the occupations (mu - level) / repulsion, within their limits. */
enum { SITES = 8 };

static pum_status sites_gradient(void *context, const double *matrices, double *gradient,
                                 pum_error *own)
{
    (void)own;
    ++*(int *)context;
    for (int i = 0; i < SITES * SITES; i++) {
        const int site = i / SITES;
        gradient[i] = 0.2 * matrices[i];
        if (site == i % SITES)
            gradient[i] = 1e4 + 0.05 * site + (0.2 + 0.9 * site) * matrices[i];
    }
    return PUM_OK;
}

Test(ensemble, learns_steep_and_uneven_curvatures_in_a_few_steps_for_each)
{
    SCOPED_BY(ensemble_destroy) struct ensemble ensemble = {0};
    double fermi = 0.6, electrons = 0, gain = 1;
    for (int site = 0; site < SITES; site++)
        electrons += fmin((fermi - 0.05 * site) / (0.2 + 0.9 * site), 2);
    CHECK_OK(ensemble_renew(&ensemble, (const struct ensemble_block[2]){{SITES, {electrons, 2, 0}}},
                            &error));
    ensemble.matrices[SITES * SITES - 1] = 2;
    int calls = 0;
    while (gain > 1e-11 && calls < 4 * SITES)
        CHECK_OK(ensemble_minimise(&ensemble, (struct ensemble_energy){sites_gradient, &calls},
                                   1e-11, &gain, &error));
    CHECK_BETWEEN(gain, 0, 1e-11);
    for (int site = 0; site < SITES; site++)
        CHECK_NEAR(ensemble.matrices[site * (SITES + 1)],
                   fmin((fermi - 0.05 * site) / (0.2 + 0.9 * site), 2), 1e-4);
}
