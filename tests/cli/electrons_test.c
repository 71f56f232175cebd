/* The command's table and JSON of a Kohn-Sham run have the library's numbers. */
#include "support/command.h"

static const char *ion_file(const char *keys)
{
    return file_with(text("[domain]\nbox = -8 8, -8 8, -8 8\ncells = 2\n[method]\nrefinement = hp\n"
                          "degree = 2\n[stop]\ntolerance = 1e-3\ncycles = 1\n[problem]\nequation = "
                          "kohn-sham\nnucleus = He 0 0 0\nnucleus = H 0.5 -0.75 1\n%s\n",
                          keys));
}

static const pum_solution *solved(const char *file)
{
    pum_problem *problem = problem_of("stop.cycles = 1");
    CHECK_OK(pum_problem_read(problem, file));
    CHECK_OK(pum_problem_set_threads(problem, 1));
    return solution_of(problem);
}

static const char *const KEYS[] = {"charge = 1", "spin = 1\nforces = yes\nsmearing = 0.01"};

Test(reported_electrons, stand_in_the_table_with_their_energies_dipole_forces_and_spins)
{
    static const char *const parts[] = {"energy:",
                                        "  kinetic",
                                        "  attraction",
                                        "  Hartree",
                                        "  exchange, correlation",
                                        "  nuclear repulsion",
                                        "  entropy, as -TS"};
    for (int rich = 0; rich < 2; rich++) {
        const char *file = ion_file(KEYS[rich]), *expected = "";
        const pum_solution *solution = solved(file);
        const struct ending ending = run(text("solve %s --threads 1", file));
        for (int part = 0; part < COUNT_OF(parts) - !rich; part++)
            expected = text("%s%-24s %16.9f\n", expected, parts[part],
                            pum_solution_energy(solution, (pum_energy)part));
        expected = text("%sdipole: %.5f %.5f %.5f\n", expected, pum_solution_dipole(solution, 0),
                        pum_solution_dipole(solution, 1), pum_solution_dipole(solution, 2));
        for (int atom = 0; rich && atom < 2; atom++)
            expected =
                text("%sforce %d, on %s: %.6f %.6f %.6f\n", expected, atom + 1, atom ? "H" : "He",
                     pum_solution_force(solution, atom, 0), pum_solution_force(solution, atom, 1),
                     pum_solution_force(solution, atom, 2));
        for (int k = 0; k < pum_solution_states(solution); k++)
            expected =
                text("%seigenvalue %d: %#.12g, occupation %.4g%s\n", expected, k + 1,
                     pum_solution_eigenvalue(solution, -1, k), pum_solution_occupation(solution, k),
                     (const char *[]){", down", "", ", up"}[1 + pum_solution_spin(solution, k)]);
        CHECK_CONTAINS(ending.out, expected);
        CHECK_CONTAINS(ending.out, "unknowns             energy ");
        for (int k = 0; k < pum_solution_iterations(solution); k++) {
            double energy, residual;
            (void)pum_solution_iteration(solution, k, &energy, &residual);
            CHECK_CONTAINS(ending.err, text("  iteration %d: energy %.9f, residual %.1e\n", k,
                                            energy, residual));
        }
    }
}

static void check_list(const cJSON *list, int count, const double *expected)
{
    CHECK_EQUAL(cJSON_GetArraySize(list), count);
    for (int k = 0; k < count; k++)
        CHECK_EQUAL(cJSON_GetArrayItem(list, k)->valuedouble, expected[k]);
}

Test(reported_electrons, stand_in_the_json_to_the_bit)
{
    static const char *const parts[] = {
        "kinetic", "attraction", "hartree", "exchange_correlation", "repulsion", "entropy"};
    for (int rich = 0; rich < 2; rich++) {
        const char *file = ion_file(KEYS[rich]);
        const pum_solution *solution = solved(file);
        const cJSON *json = parse(run(text("solve %s --threads 1 --json", file)).out);
        const int states = pum_solution_states(solution), steps = pum_solution_iterations(solution);
        double *occupations = SCRATCH(double, states), *spins = SCRATCH(double, states), x[3];
        CHECK_EQUAL(field(json, "energy")->valuedouble,
                    pum_solution_energy(solution, PUM_ENERGY_TOTAL));
        for (int k = 0; k < COUNT_OF(parts); k++)
            CHECK_EQUAL(field(field(json, "energy_parts"), parts[k])->valuedouble,
                        pum_solution_energy(solution, (pum_energy)(k + 1)));
        for (int k = 0; k < states; k++) {
            occupations[k] = pum_solution_occupation(solution, k);
            spins[k] = pum_solution_spin(solution, k);
        }
        check_list(field(json, "occupations"), states, occupations);
        check_list(cJSON_GetObjectItem(json, "spins"), rich * states, spins);
        for (int d = 0; d < 3; d++)
            x[d] = pum_solution_dipole(solution, d);
        check_list(field(json, "dipole"), 3, x);
        CHECK_EQUAL(cJSON_GetArraySize(cJSON_GetObjectItem(json, "forces")), 2 * rich);
        CHECK_EQUAL(cJSON_GetArraySize(field(json, "atoms")), 2);
        for (int atom = 0; atom < 2; atom++) {
            check_list(field(cJSON_GetArrayItem(field(json, "atoms"), atom), "at"), 3,
                       POINT(0.5 * atom, -0.75 * atom, atom));
            for (int d = 0; d < 3; d++)
                x[d] = pum_solution_force(solution, atom, d);
            check_list(cJSON_GetArrayItem(cJSON_GetObjectItem(json, "forces"), atom), 3 * rich, x);
        }
        CHECK_EQUAL(cJSON_GetArraySize(field(json, "iterations")), steps);
        (void)pum_solution_iteration(solution, 0, x, x + 1);
        CHECK_EQUAL(field(field(json, "iterations")->child, "residual")->valuedouble, x[1]);
    }
}
