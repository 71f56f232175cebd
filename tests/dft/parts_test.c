/* The pieces of the Kohn-Sham solver, each against a closed form or a published value. */
#include "base/numbers.h"
#include "dft/anderson.h"
#include "dft/atom.h"
#include "dft/density.h"
#include "dft/multipole.h"
#include "support/check.h"

static double decay(const void *rate, double r)
{
    return exp(-*(const double *)rate * r);
}

Test(radial, has_the_derivatives_of_what_it_was_fitted_to_and_then_its_tail)
{
    struct radial *table = SCRATCH(struct radial, 1);
    const double rate = 3, center[3] = {1, 2, 3};
    radial_fit(table, 0.1, 5, decay, &rate);
    uint64_t seed = 1;
    for (int k = 0; k < 300; k++) {
        const double r = exp(random_between(&seed, -6, 1)), f = exp(-rate * r);
        double jet[JET_LAPLACIAN];
        radial_evaluate(table, center, 1, (const double[]){1 + 0.6 * r, 2, 3 - 0.8 * r},
                        JET_LAPLACIAN, jet);
        CHECK_NEAR(jet[0] / f, 1, 1e-10);
        CHECK_NEAR(jet[3] / f, 0.8 * rate, 1e-7);
        CHECK_NEAR(jet[ROW_LAPLACIAN] / f, rate * rate - 2 * rate / r, 1e-5);
    }
    double jet[JET_LAPLACIAN];
    radial_evaluate(table, center, 1, (const double[]){1, 2, 5003}, JET_LAPLACIAN, jet);
    CHECK(jet[0] == 1e-3 && jet[3] == -1e-3 / 5000 && fabs(jet[ROW_LAPLACIAN]) < 1e-25);
}

Test(rays, give_the_states_and_the_potential_of_a_bare_nucleus)
{
    struct radial_grid *grid = SCRATCH(struct radial_grid, 1);
    double *none = SCRATCH(double, GRID_POINTS), *orbital = SCRATCH(double, GRID_POINTS),
           *potential = SCRATCH(double, GRID_POINTS);
    radial_grid_fill(grid, 1e-7, 200);
    for (int n = 3; n >= 1; n--)
        for (int l = int_min(n - 1, 1); l >= 0; l--) {
            double energy = l == 0 ? 0.5 : -13;
            radial_state(grid, 2, none, n - 1 - l, l, &energy, orbital);
            CHECK_NEAR(energy, -2.0 / (n * n), 1e-7);
        }
    for (int i = 0; i < GRID_POINTS; i++) {
        if (grid->r[i] < 8)
            CHECK_NEAR(orbital[i] / exp(-2 * grid->r[i]), sqrt(32), 1e-4);
        orbital[i] = exp(-2 * grid->r[i]) / PI;
    }
    CHECK_NEAR(radial_potential(grid, orbital, potential), 1, 1e-12);
    for (int i = 0; i < GRID_POINTS; i++)
        CHECK_NEAR(potential[i], -expm1(-2 * grid->r[i]) / grid->r[i] - exp(-2 * grid->r[i]),
                   1e-10);
}

/* From the radial tables of dftatom (Čertík, Pask and Vackář). */
Test(atom, has_the_levels_of_neon_and_keeps_its_electrons_within_a_radius)
{
    static const double levels[] = {-30.3058546888, -1.3228085658, -0.4980341288};
    struct functional lda = {0};
    struct atom *atom = SCRATCH(struct atom, 1);
    CHECK_OK(functional_add(&lda, span_of("LDA"), &error));
    CHECK_OK(atom_solve(atom, &lda, 10, 10, &error));
    functional_destroy(&lda);
    CHECK_EQUAL(atom->shell_count, 3);
    for (int k = 0; k < 3; k++)
        CHECK_NEAR(atom->shells[k].energy, levels[k], 3e-7);
    atom_confine(atom, 9);
    CHECK_NEAR(12 * radial_value(&atom->potential, 12), 10, 1e-3);
    CHECK_EQUAL(radial_value(&atom->density, 10), 0);
}

/* Without exchange, each electron of H- repels itself too much. */
Test(atom, says_so_if_its_electrons_are_not_bound)
{
    CHECK_EQUAL(atom_solve(SCRATCH(struct atom, 1), &(struct functional){0}, 1, 2, &error),
                PUM_ERROR_SOLVER);
    CHECK_CONTAINS(error.message, "no bound, self-consistent state");
}

Test(functional, of_slater_has_its_closed_form)
{
    struct functional slater = {0};
    double potential[2] = {1, 1};
    CHECK_OK(functional_add(&slater, span_of("XC_LDA_X"), &error));
    const double energy =
        functional_apply(&slater, 2, (const double[]){8, 0}, (const double[]){0.5, 1}, potential);
    functional_destroy(&slater);
    CHECK_NEAR(energy, -0.5 * 0.75 * cbrt(3 / PI) * 16, 1e-13);
    CHECK_NEAR(potential[0], 1 - 2 * cbrt(3 / PI), 1e-14);
    CHECK_EQUAL(potential[1], 1);
}

/* Plain damping would diverge on the first of these. */
Test(mixer, solves_a_linear_problem_in_as_many_steps_as_it_has_rates)
{
    static const double rates[] = {-9, 0.9, 0.2, 0.9}, weights[] = {1, 2, 1, 3};
    double x[4] = {0}, residual[4];
    struct anderson mixer;
    CHECK_OK(anderson_create(&mixer, 4, &error));
    for (int step = 0; step < 9; step++) {
        for (int i = 0; i < 4; i++)
            residual[i] = (rates[i] - 1) * (x[i] - i - 1);
        CHECK_OK(anderson_step(&mixer, weights, residual, x, &error));
        for (int i = 0; step >= 3 && i < 4; i++)
            CHECK_NEAR(x[i], i + 1, 1e-3);
    }
    anderson_destroy(&mixer);
}

Test(multipole, errs_by_the_first_order_that_it_leaves_out)
{
    const double charge[3] = {1.3, 1.5, 3.4};
    struct multipole multipole = {.center = {1, 2, 3}};
    multipole_add(&multipole, -2, charge);
    const double offset = point_distance(charge, multipole.center);
    uint64_t seed = 2;
    for (int k = 0; k < 50; k++) {
        const double x[3] = {random_between(&seed, -20, 20), random_between(&seed, -20, 20),
                             k % 2 ? 20 : -20};
        const double r = point_distance(x, multipole.center);
        CHECK_NEAR(multipole_potential(&multipole, x), -2 / point_distance(x, charge),
                   2 * pow(offset / r, MULTIPOLE_ORDER + 1) / (r - offset));
    }
    for (int d = 0; d < 3; d++)
        CHECK_NEAR(multipole_dipole(&multipole, d), -2 * charge[d], 1e-14);
}

Test(occupation, is_shared_equally_within_the_highest_level)
{
    const double levels[] = {-3, -1.0002, -1.0001, -1, -0.5};
    double f[5];
    CHECK(occupy(5, levels, 1, f) == 1 && f[0] == 1 && f[1] == 0);
    CHECK(occupy(5, levels, 2, f) == 1 && f[0] == 2);
    CHECK(occupy(5, levels, 3.5, f) == 4 && f[0] == 2 && f[1] == 0.5 && f[3] == 0.5 && f[4] == 0);
    CHECK(occupy(5, levels, 8, f) == 4 && f[1] == 2 && f[3] == 2);
    CHECK(occupy(5, levels, 9, f) == 5 && f[3] == 2 && f[4] == 1);
}
