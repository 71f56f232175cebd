/* Matrix elements, forces and self-consistency on plain spaces, where identities hold however poor
 * the orbitals are. */
#include "algebra/linear.h"
#include "dft/forces.h"
#include "dft/matrix_elements.h"
#include "support/host.h"

#define PLAIN                                                                                      \
    "problem.equation = kohn-sham | stop.tolerance = 1e-3 | stop.cycles = 1 | domain.cells = 2 | " \
    "method.degree = 2 | "

struct responding {
    struct run *run;
    struct molecule molecule;
    struct hartree hartree;
    struct response response;
};

static struct responding *response_of(const char *keys, int channels)
{
    struct responding *r = SCRATCH(struct responding, 1);
    r->run = scenario_at(text(PLAIN "%s", keys), STAGE_ASSEMBLED);
    const struct problem *problem = r->run->problem;
    CHECK_OK(molecule_create(&r->molecule, &problem->coefficients, problem->electrons.count,
                             &problem->functional, &error));
    molecule_confine(&r->molecule, &problem->domain.box);
    CHECK_OK(response_create(&r->response, &r->molecule, channels,
                             &r->run->discretisation.integrator, r->run->discretisation.space,
                             &r->hartree, &error));
    return r;
}

Test(matrix_elements, of_a_change_of_the_potential_are_those_of_the_assembled_matrices)
{
    enum { COUNT = 3 };
    struct responding *r = response_of("problem.nucleus = He 0 0 0 | problem.functional = pbe | "
                                       "domain.box = -6 6, -6 7, -8 6",
                                       2);
    const struct system *system = &r->run->discretisation.system;
    const int n = system->pattern.size;
    double *vectors = SCRATCH(double, COUNT *n), *product = SCRATCH(double, n),
           *assembled = SCRATCH(double, system->pattern.start[n]), matrix[COUNT * COUNT];
    struct response *response = &r->response;
    uint64_t seed = 1;
    for (size_t i = 0; i < (size_t)2 * JET_GRADIENT * response->rule.size; i++) {
        response->input.data[i] = random_between(&seed, -1, 1);
        response->output.data[i] = random_between(&seed, -1, 1);
    }
    for (int i = 0; i < COUNT * n; i++)
        vectors[i] = random_between(&seed, -1, 1);
    SCOPED_BY(fields_destroy) struct fields fields = {0};
    CHECK_OK(fields_create(&fields, response->rule.space, COUNT, vectors, &error));
    for (int channel = 0; channel < 2; channel++) {
        CHECK_OK(matrix_of_potential_change(response, channel, &fields, matrix, &error));
        FOR_EACH (sign, 1, -1) {
            const struct point_potential potential = {
                JET_GRADIENT,
                spin_jets_row(sign > 0 ? response->output : response->input, channel, 0)};
            CHECK_OK(system_add_potential(system, &response->rule, potential, assembled, &error));
            for (int k = 0; k < COUNT * COUNT; k++) {
                sparse_multiply(&system->pattern, assembled, vector_at(vectors, n, k / COUNT),
                                product);
                matrix[k] -= sign * vector_dot(n, vector_at(vectors, n, k % COUNT), product);
            }
        }
        for (int k = 0; k < COUNT * COUNT; k++)
            CHECK_NEAR(matrix[k], 0, 1e-10);
    }
}

/* On the cube of side 2 a about the nucleus, x, y and x y have the integrals of |r x grad u|^2
 * below; and r^2 has none. The fields ignore the walls. */
Test(matrix_elements, of_the_angular_momentum_are_those_of_polynomials_about_the_nucleus)
{
    enum { COUNT = 4 };
    const double a = 6, center[3] = {1, 2, 3};
    struct responding *r =
        response_of("problem.nucleus = He 1 2 3 | domain.box = -5 7, -4 8, -3 9", 1);
    const struct space *space = r->response.rule.space;
    const size_t size = space->start[space->cell_count].local;
    const struct fields fields = {space, COUNT, SCRATCH(double, COUNT *size)};
    double matrix[COUNT * COUNT];
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        double squares[3][3], lines[3][3], middle[3];
        for (int d = 0; d < 3; d++) { /* the two ends, and the bubble */
            const double low = cell.box.origin[d] - center[d];
            memcpy(lines[d], POINT(low, low + a, 0), sizeof *lines);
            memcpy(squares[d], POINT(square(low), square(low + a), 0), sizeof *squares);
        }
        fields_on_cell(&fields, 3, index)[2] = 1;
        memcpy(middle, POINT(0.5, 0, 0), sizeof middle);
        const double bubble = -square(a) / 4 / field_value(&fields, 3, index, NONE, middle);
        for (int k = 0; k < 27; k++) {
            const int i[3] = {k % 3, k / 3 % 3, k / 9};
            const double one[3] = {i[0] < 2, i[1] < 2, i[2] < 2};
            fields_on_cell(&fields, 0, index)[k] = lines[0][i[0]] * one[1] * one[2];
            fields_on_cell(&fields, 1, index)[k] = one[0] * one[1] * lines[2][i[2]];
            fields_on_cell(&fields, 2, index)[k] = lines[0][i[0]] * lines[1][i[1]] * one[2];
            fields_on_cell(&fields, 3, index)[k] = 0;
            for (int d = 0; d < 3; d++)
                fields_on_cell(&fields, 3, index)[k] +=
                    (i[d] < 2 ? squares[d][i[d]] : bubble) * one[(d + 1) % 3] * one[(d + 2) % 3];
        }
    }
    CHECK_OK(matrix_of_angular_momentum(&r->response, &fields, matrix, &error));
    const double volume = pow(2 * a, 3), line = 2 * square(a) / 3,
                 diagonal[COUNT] = {line, line, 2 * pow(a, 4) / 5, 0};
    for (int k = 0; k < COUNT * COUNT; k++)
        CHECK_NEAR(matrix[k] / volume, k / COUNT == k % COUNT ? diagonal[k / COUNT] : 0, 0.1);
}

static const pum_solution *plain(const char *keys)
{
    return solution_of(problem_of(text(PLAIN "%s", keys)));
}

static double total(const pum_solution *solution)
{
    return pum_solution_energy(solution, PUM_ENERGY_TOTAL);
}

/* The second problem has the axes of the first in turn, one of them reversed, and is moved. */
Test(response, turns_and_moves_with_an_ion_and_its_walls)
{
    const char *ion = "problem.forces = yes | problem.charge = 1 | problem.nucleus = He";
    const pum_solution *first = plain(text("%s 0 0 0 | problem.nucleus = H 0.5 -0.75 1 | "
                                           "domain.box = -6 6, -7 7, -8 8",
                                           ion)),
                       *second = plain(text("%s 10 20 30 | problem.nucleus = H 9.25 21 29.5 | "
                                            "domain.box = 3 17, 12 28, 24 36",
                                            ion));
    CHECK_NEAR(total(second), total(first), 1e-5);
    for (int d = 0; d < 3; d++) {
        const int from = (d + 1) % 3, sign = d == 2 ? -1 : 1;
        CHECK_NEAR(pum_solution_dipole(second, d),
                   10 * (d + 1) + sign * pum_solution_dipole(first, from), 1e-3);
        for (int atom = 0; atom < 2; atom++)
            CHECK_NEAR(pum_solution_force(second, atom, d),
                       sign * pum_solution_force(first, atom, from), 1e-3);
    }
}

#define CUBE "domain.box = -10 10, -10 10, -10 10 | "

Test(response, is_the_same_for_either_spin_and_for_two_equal_spins_as_for_none)
{
    const pum_solution *up = plain(CUBE "problem.nucleus = C 0 0 0 | problem.spin = 2"),
                       *down = plain(CUBE "problem.nucleus = C 0 0 0 | problem.spin = -2");
    CHECK_NEAR(total(up), total(down), 1e-6);
    CHECK_EQUAL(pum_solution_states(up), pum_solution_states(down));
    double electrons = 0, spin = 0;
    for (int k = 0; k < pum_solution_states(up); k++) {
        CHECK_EQUAL(pum_solution_spin(up, k), -pum_solution_spin(down, k));
        CHECK_NEAR(pum_solution_occupation(up, k), pum_solution_occupation(down, k), 1e-9);
        electrons += pum_solution_occupation(up, k);
        spin += pum_solution_occupation(up, k) * pum_solution_spin(up, k);
    }
    CHECK(fabs(electrons - 6) < 1e-12 && fabs(spin - 2) < 1e-12);
    CHECK_CONTAINS(notes_of(up), "kept spherical");
    CHECK(strstr(notes_of(up), "a shell is open") == NULL);

    const pum_solution *shared = plain(CUBE "problem.nucleus = B 0 0 0 | problem.smearing = 0.01"),
                       *apart = plain(CUBE "problem.nucleus = He 0 0 0 | problem.spin = 0");
    CHECK_CONTAINS(notes_of(shared), "a shell is open");
    CHECK(strstr(notes_of(shared), "kept spherical") == NULL);
    CHECK_NEAR(total(apart), total(plain(CUBE "problem.nucleus = He 0 0 0")), 1e-6);
    CHECK(strstr(notes_of(apart), "shell") == NULL && strstr(notes_of(apart), "gap") == NULL);
}

/* A self-consistent density needs no further iteration. */
Test(response, resumes_from_orbitals_only_if_they_have_the_electrons_of_each_spin)
{
    const char *lithium = PLAIN CUBE "problem.nucleus = Li 0 0 0 | problem.spin = %s";
    const pum_solution *first = solution_of(problem_of(text(lithium, "1")));
    for (int k = 0; k < 3; k++) {
        pum_problem *problem = problem_of(text(lithium, (const char *[]){"1", "-1", ""}[k]));
        const pum_solution *fresh = solution_of(problem);
        pum_solution *again = NULL;
        CHECK_OK(pum_solve_from(problem, first, &again));
        CHECK_NEAR(total(again), total(fresh), 1e-3); /* the runs' tolerance */
        if (k == 0)
            CHECK(pum_solution_iterations(again) <= 2 && pum_solution_iterations(fresh) > 2);
        else
            CHECK(pum_solution_iterations(again) > 2);
        pum_solution_destroy(again);
    }
}
