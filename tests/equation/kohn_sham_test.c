/* The Kohn-Sham equations through the public calls. verification/ has the finer tolerances. */
#include "support/host.h"

#define ROUGH "helium.ini | stop.tolerance = 1e-3 | "
#define COARSE                                                                                     \
    ROUGH "method.refinement = hp | domain.box = -7 7, -7 7, -7 7 | domain.cells = 2 | "           \
          "method.degree = 2 | "

static const double HELIUM = -2.8348356241; /* dftatom's */

/* The parts are those of NIST's atomic reference data. */
Test(kohn_sham, gives_the_parts_the_occupations_and_the_density_of_boron)
{
    static const double parts[] = {-24.344198, 24.161047, -56.484587, 11.503002, -3.523660, 0};
    pum_solution *solution = solution_of(problem_of(ROUGH "problem.nucleus = B 1 2 3"));
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    CHECK_BETWEEN(pum_solution_quantity(solution, -1, PUM_ENERGY) - parts[0], 0,
                  pum_solution_quantity(solution, -1, PUM_ERROR_ESTIMATE));
    for (int part = 0; part < COUNT_OF(parts); part++)
        CHECK_NEAR(pum_solution_energy(solution, (pum_energy)part), parts[part], 1e-2);

    const double x[3] = {1.3, 2.4, 3.1};
    double density, slope[3], sum = 0;
    CHECK_EQUAL(pum_solution_states(solution), 5);
    for (int state = 0; state < 5; state++) {
        CHECK_NEAR(pum_solution_occupation(solution, state), state < 2 ? 2 : 1.0 / 3, 1e-15);
        sum += pum_solution_occupation(solution, state) *
               square(value_at(solution, state, x[0], x[1], x[2]));
    }
    CHECK_OK(pum_solution_evaluate(solution, PUM_DENSITY, 1, x, &density, slope));
    CHECK_NEAR(density, sum, 1e-14);
    CHECK_NEAR((value_at(solution, PUM_DENSITY, x[0] + 1e-7, x[1], x[2]) - density) / 1e-7,
               slope[0], 1e-5);
    CHECK(isnan(pum_solution_occupation(solution, 5)) && isnan(pum_solution_dipole(solution, -1)));
    CHECK(isnan(pum_solution_energy(NULL, PUM_ENERGY_TOTAL)) &&
          pum_solution_iteration(NULL, -1, NULL, NULL) == -1);
}

/* Exchange alone scales as the Coulomb energies do, so the virial theorem has its plain form. */
Test(kohn_sham, obeys_the_virial_theorem_for_an_ion_with_exchange_alone)
{
    const pum_solution *solution = solution_of(problem_of(
        ROUGH "problem.nucleus = Li 1 2 3 | problem.charge = 1.5 | problem.functional = lda_x"));
    CHECK_NEAR(pum_solution_energy(solution, PUM_ENERGY_KINETIC),
               -pum_solution_energy(solution, PUM_ENERGY_TOTAL), 5e-3);
    for (int d = 0; d < 3; d++)
        CHECK_NEAR(pum_solution_dipole(solution, d), 1.5 * (d + 1), 1e-6);
}

/* psi4 has -1.137464 in aug-cc-pV5Z, which is some 2e-5 too high. */
Test(kohn_sham, binds_two_hydrogen_atoms)
{
    const pum_solution *solution = solution_of(
        problem_of(ROUGH "problem.nucleus = H 1 1 1 | problem.nucleus = H 1 1.84 2.12"));
    CHECK_NEAR(pum_solution_energy(solution, PUM_ENERGY_TOTAL), -1.137464, 1e-3);
    CHECK_NEAR(pum_solution_energy(solution, PUM_ENERGY_REPULSION), 1 / 1.4, 1e-14);
    CHECK_NEAR(pum_solution_dipole(solution, 2), 0, 1e-4);
}

static int stop_at_the_third(const pum_solution *solution, void *calls)
{
    double energy, residual;
    CHECK(pum_solution_iteration(solution, -1, &energy, &residual) == 0 && energy > HELIUM &&
          residual > 0);
    CHECK_EQUAL(pum_solution_iterations(solution), *(int *)calls + 1);
    return ++*(int *)calls == 3;
}

Test(kohn_sham, reports_each_iteration_and_ends_at_their_limit_or_when_told)
{
    int calls = 0;
    pum_problem *problem = problem_of(COARSE "stop.iterations = 2");
    pum_problem_set_iteration_progress(NULL, NULL, NULL);
    pum_problem_set_iteration_progress(problem, stop_at_the_third, &calls);
    const pum_solution *solution = solution_of(problem);
    CHECK(pum_solution_outcome(solution) == PUM_LIMIT && calls == 2 &&
          pum_solution_quantity(solution, 0, PUM_ITERATIONS) == 2);
    CHECK_CONTAINS(pum_solution_reason(solution), "not self-consistent after 2 iterations");
    calls = 0;
    CHECK_OK(pum_problem_set(problem, "stop.iterations", ""));
    CHECK_CONTAINS(failure_of(problem, PUM_ERROR_CANCELLED), "cancelled");
}

Test(kohn_sham, runs_step_by_step_on_a_plain_space_and_carries_its_orbitals_over)
{
    pum_steps *steps;
    double energy[2], first;
    CHECK_OK(pum_steps_create(problem_of(COARSE), &steps));
    for (int cycle = 0; cycle < 2; cycle++) {
        const int before = pum_solution_iterations(pum_steps_solution(steps));
        CHECK(pum_steps_space(steps, NULL) == PUM_OK && pum_steps_assemble(steps) == PUM_OK);
        CHECK_EQUAL(pum_steps_accept(steps, SCRATCH(double, 125)), PUM_ERROR_INPUT);
        CHECK(pum_steps_solve(steps) == PUM_OK && pum_steps_estimate(steps, NULL) == PUM_OK);
        CHECK_EQUAL(pum_solution_iteration(pum_steps_solution(steps), before, &first, NULL), cycle);
        energy[cycle] = pum_solution_quantity(pum_steps_solution(steps), -1, PUM_ENERGY);
        CHECK_OK(pum_steps_refine(steps, (const int[8]){1, 1, 1, 1, 1, 1, 1, 1}));
    }
    pum_steps_destroy(steps);
    CHECK(HELIUM < energy[1] && energy[1] <= first && first < energy[0]);
}

Test(kohn_sham, says_that_an_anion_is_not_bound_and_refuses_what_cannot_work)
{
    const pum_solution *solution =
        solution_of(problem_of(ROUGH "problem.nucleus = H 0 0 0 | problem.charge = -1"));
    CHECK_CONTAINS(pum_solution_reason(solution), "is not bound");
    CHECK_CONTAINS(notes_of(solution), "positive energy");
    CHECK_CONTAINS(failure_of(problem_of(ROUGH "problem.nucleus = Ne 0 0 0 | problem.charge = -1"),
                              PUM_ERROR_INPUT),
                   "11 electrons are more");
    CHECK_CONTAINS(failure_of(problem_of(ROUGH "domain.box = -9 9, -9 2, -9 9"), PUM_ERROR_INPUT),
                   "along y");
    CHECK_CONTAINS(
        failure_of(problem_of(ROUGH "method.refinement = h | domain.cells = 2"), PUM_ERROR_INPUT),
        "too few for 4 orbitals");
    pum_study *study;
    CHECK_EQUAL(pum_verify(problem_of(ROUGH), &study), PUM_ERROR_INPUT);
}

Test(kohn_sham, widens_a_box_whose_walls_matter)
{
    struct run *run = &scenario_create(ROUGH, 1)->run;
    struct layout *layout = run->discretisation.layout;
    const double wall = layout->box.high[0];
    CHECK_OK(run_cycle(run, &error));
    CHECK_OK(run->equation.type->widen(&run->equation, layout, &run->solution, 1, &error));
    CHECK_OK(equation_start(&run->equation, layout, &run->discretisation, &run->solution, &error));
    CHECK(layout->box.high[0] > 1.2 * wall);
    CHECK_OK(run_cycle(run, &error));
    CHECK_NEAR(run->report.quantity[PUM_ENERGY], HELIUM, 1e-3);
}

Test(kohn_sham, keeps_a_given_box_unless_it_is_too_tight_on_either_side)
{
    struct run *run = &scenario_create(ROUGH "domain.box = -9 9, -9 9, -9 8", 1)->run;
    CHECK_NEAR(run->discretisation.layout->box.high[2], 8, 0);
    CHECK_OK(run_cycle(run, &error));
    CHECK_NEAR(run->report.quantity[PUM_ENERGY], HELIUM, 1e-3);
    CHECK_CONTAINS(failure_of(problem_of(ROUGH "domain.box = -9 9, -9 9, -9 1"), PUM_ERROR_INPUT),
                   "along z");
    CHECK_CONTAINS(failure_of(problem_of(ROUGH "domain.box = -1 9, -9 9, -9 9"), PUM_ERROR_INPUT),
                   "along x");
}

Test(kohn_sham, suggests_a_box_about_the_atom_along_the_axis_that_is_too_tight)
{
    const char *advice =
        strstr(failure_of(problem_of("problem.equation = kohn-sham | problem.nucleus = He 0 0 20 | "
                                     "domain.box = -9 9, -9 2, 0 40"),
                          PUM_ERROR_INPUT),
               "from ");
    CHECK(advice != NULL);
    char *end;
    const double low = strtod(advice + strlen("from "), &end),
                 high = strtod(end + strlen(" to "), NULL);
    CHECK_BETWEEN(high, 2, 9);
    CHECK_EQUAL(low, -high);
}

Test(kohn_sham, starts_from_the_density_of_another_run_with_as_many_electrons)
{
    const char *pair = "problem.equation = kohn-sham | method.refinement = auto | problem.nucleus "
                       "= He 0 0 0 | problem.nucleus = H 0 0 1.5";
    const pum_solution *first =
        solution_of(problem_of(text("%s | problem.charge = 1 | stop.tolerance = 1e-2", pair)));
    for (int charge = 1; charge <= 2; charge++) {
        pum_problem *problem =
            problem_of(text("%s | problem.charge = %d | stop.tolerance = 3e-3", pair, charge));
        pum_solution *fresh = solution_of(problem), *again = NULL;
        CHECK_OK(pum_solve_from(problem, first, &again));
        CHECK_NEAR(pum_solution_energy(again, PUM_ENERGY_TOTAL),
                   pum_solution_energy(fresh, PUM_ENERGY_TOTAL), 3e-3);
        CHECK_EQUAL(pum_solution_iterations(again) < pum_solution_iterations(fresh), charge == 1);
        pum_solution_destroy(again);
    }
}
