/* Kohn-Sham energies against published ones, and against psi4 1.3.2. */
#include "support/host.h"

static pum_solution *converged(const char *keys, double tolerance)
{
    pum_solution *solution =
        solution_of(problem_of(text("helium.ini | stop.tolerance = %g | %s", tolerance, keys)));
    CHECK_THAT(pum_solution_outcome(solution) == PUM_CONVERGED, "%s: %s", keys,
               pum_solution_reason(solution));
    return solution;
}

static double energy_of(const char *keys, double tolerance)
{
    return pum_solution_energy(converged(keys, tolerance), PUM_ENERGY_TOTAL);
}

/* NIST's atomic reference data for electronic structure calculations, to their last digit. */
Test(kohn_sham, gives_each_atom_from_hydrogen_to_argon)
{
    static const double energies[] = {
        -0.445671,   -2.834836,   -7.335195,   -14.447209,  -24.344198,  -37.425749,
        -54.025016,  -74.473077,  -99.099648,  -128.233481, -161.440060, -199.139406,
        -241.315573, -288.198397, -339.946219, -396.716081, -458.664179, -525.946195};
    for (int k = 0; k < COUNT_OF(energies); k++)
        CHECK_NEAR(energy_of(text("problem.nucleus = %d 0.3 -1.1 0.7", k + 1), 1e-5), energies[k],
                   1e-5 - 5e-7);
}

/* The radial tables of dftatom (Čertík, Pask and Vackář), which are good to 2e-9. */
Test(kohn_sham, gives_neon_to_a_tenth_of_a_microhartree_with_its_levels)
{
    static const double levels[] = {-30.3058546888, -1.3228085658, -0.4980341288};
    const pum_solution *solution = converged("problem.nucleus = Ne 0.3 -1.1 0.7", 1e-7);
    CHECK_NEAR(pum_solution_energy(solution, PUM_ENERGY_TOTAL), -128.2334812688,
               pum_solution_quantity(solution, -1, PUM_ERROR_ESTIMATE));
    for (int state = 0; state < 5; state++)
        CHECK_NEAR(pum_solution_eigenvalue(solution, -1, state), levels[int_min(state, 2)], 2e-6);
}

/* Here the space does not know the answer, and the nucleus is no vertex. */
Test(kohn_sham, gives_helium_without_its_own_orbital)
{
    const pum_solution *solution = solution_of(
        problem_of("helium.ini | problem.nucleus = He 0.2 0.1 0 | domain.box = -8 8, -8 8, -8 8 | "
                   "domain.cells = 4 | method.refinement = hp | method.degree = 3 | stop.cycles = "
                   "4 | enrichment.a.function = exp(-1.5 * r) | enrichment.a.center = 0.2 0.1 0 | "
                   "enrichment.a.radius = 20 | enrichment.a.degree = 3"));
    CHECK_NEAR(pum_solution_energy(solution, PUM_ENERGY_TOTAL), -2.8348356241, 1e-5);
}

/* psi4 has -1.137464 in aug-cc-pV5Z. In a given box, the molecule cannot be turned back. */
Test(kohn_sham, puts_hydrogen_just_below_a_large_basis_however_it_lies)
{
    const double along = energy_of("problem.nucleus = H 0 0 0 | problem.nucleus = H 0 0 1.4", 1e-5);
    CHECK_BETWEEN(along, -1.137464 - 1e-4, -1.137464);
    CHECK_NEAR(energy_of("problem.nucleus = H 0.1 0.2 0.3 | problem.nucleus = H 0.5 0.8 1.5 | "
                         "domain.box = -13 13, -13 13, -13 13",
                         1e-5),
               along, 1e-5);
}

/* The bounds are psi4's in uncontracted cc-pV5Z, from benchmark/atoms.py. */
Test(kohn_sham, puts_lithium_hydride_just_below_a_large_basis_with_the_dipole_of_its_density)
{
    pum_solution *solution =
        converged("problem.nucleus = Li 0 0 0 | problem.nucleus = H 0 3.015 0", 1e-4);
    CHECK_BETWEEN(pum_solution_energy(solution, PUM_ENERGY_TOTAL), -7.919592 - 1e-4, -7.919592);

    double moment = 3.015; /* the nuclei's; the electrons' follows by the midpoint rule on rings */
    for (int i = 0; i < 1000; i++)
        for (int j = 0; j < 600; j++) {
            const double y = 0.025 * (i - 449.5), r = 0.02 * (j + 0.5);
            moment -= 2 * PI * r * 0.025 * 0.02 * y *
                      value_at(solution, PUM_DENSITY, 0.6 * r, y, 0.8 * r);
        }
    CHECK_NEAR(pum_solution_dipole(solution, 1), moment, 3e-3);
}

Test(kohn_sham, puts_water_just_below_a_large_basis)
{
    const pum_solution *solution = solution_of(problem_of("water.ini"));
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    CHECK_BETWEEN(pum_solution_energy(solution, PUM_ENERGY_TOTAL), -75.912505 - 1e-3, -75.912505);
}
