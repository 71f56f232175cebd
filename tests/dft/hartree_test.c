#include "support/scenario.h"

#include "dft/hartree.h"

Test(multipole, errs_by_the_first_order_that_it_leaves_out)
{
    const double charge[3] = {1.3, 1.5, 3.4};
    struct multipole multipole = {.center = {1, 2, 3}};
    multipole_add(&multipole, 1, &(double){-2}, charge);
    const double offset = point_distance(charge, multipole.center);
    uint64_t seed = 2;
    for (int k = 0; k < 50; k++) {
        const double x[3] = {random_between(&seed, -20, 20), random_between(&seed, -20, 20),
                             k % 2 ? 20 : -20};
        const double r = point_distance(x, multipole.center);
        double value = 0;
        multipole_add_potential(&multipole, 1, x, &value);
        CHECK_NEAR(value, -2 / point_distance(x, charge),
                   2 * pow(offset / r, MULTIPOLE_ORDER + 1) / (r - offset));
    }
    for (int d = 0; d < 3; d++)
        CHECK_NEAR(multipole_dipole(&multipole, d), -2 * charge[d], 1e-14);
}

/* It is Legendre's series of 1 / |x - y|, up to its order. */
Test(multipole, is_the_series_to_its_order_even_nearby)
{
    const double charge[3] = {0.5, -0.6, 0.3}, x[3] = {0.9, -1.2, -0.2},
                 ratio = point_length(charge) / point_length(x),
                 c = point_dot(charge, x) / (point_length(charge) * point_length(x));
    struct multipole multipole = {.center = {0}};
    double value = 1, series = 0;
    multipole_add(&multipole, 1, &(double){1}, charge);
    multipole_add_potential(&multipole, 1, x, &value);
    double legendre = 1, before = 0;
    for (int l = 0; l <= MULTIPOLE_ORDER; l++) {
        const double next = ((2 * l + 1) * c * legendre - l * before) / (l + 1);
        series += pow(ratio, l) * legendre / point_length(x);
        before = legendre;
        legendre = next;
    }
    CHECK_NEAR(value, 1 + series, 1e-14);
}

/* A Gaussian charge has the potential erf(r) / r, and the energy 1 / sqrt(2 pi). */
static pum_status sample_gaussian(const void *density, const struct patch *patch, pum_error *own)
{
    const struct sampler *sampler = &patch->workspace->sampler;
    (void)own;
    for (int i = 0; i < sampler->n; i++)
        ((double *)density)[patch->first + (size_t)i] =
            exp(-square(point_distance(POINT_OF_BATCH(sampler->points, sampler->n, i),
                                       POINT(0.2, -0.3, 3.4)))) /
            pow(PI, 1.5);
    return PUM_OK;
}

Test(hartree, gives_a_gaussian_its_potential_with_the_multipoles_of_the_nearest_nucleus)
{
    const char *description =
        "problem.equation = kohn-sham | stop.tolerance = 1e-3 | problem.nucleus = He 0 0 -5 | "
        "problem.nucleus = He 0 0 3 | domain.box = -6 6, -6 6, -11 9 "
        "| domain.cells = 3 3 5 | method.degree = 3";
    struct run *run = scenario_at(description, STAGE_ASSEMBLED);
    struct molecule *molecule = SCRATCH(struct molecule, 1);
    CHECK_OK(molecule_create(molecule, &run->problem->coefficients, 4, &run->problem->functional,
                             &error));
    struct point_rule *rule = SCRATCH(struct point_rule, 1);
    struct hartree *hartree = SCRATCH(struct hartree, 1);
    molecule_confine(molecule, &run->problem->domain.box);
    CHECK_OK(point_rule_create(rule, &run->discretisation.integrator, run->discretisation.space,
                               &error));
    CHECK_OK(hartree_create(hartree, molecule, rule, &error));
    CHECK(hartree->space.parts->degree == 6 && hartree->space.start[45].part == 45);
    double *density = SCRATCH(double, rule->size), energy;
    CHECK_OK(
        point_rule_visit(rule, rule->space, JET_VALUE, false, sample_gaussian, density, &error));
    CHECK_OK(hartree_solve(hartree, rule, density, &energy, &error));
    CHECK_NEAR(energy, 1 / sqrt(2 * PI), 5e-4);
    /* The far nucleus takes only the tail below z = 1. */
    CHECK_NEAR(creal(hartree->multipoles[0].moments[0][0]), 0, 1e-3);
    for (int d = 0; d < 3; d++)
        CHECK_NEAR(multipole_dipole(&hartree->multipoles[1], d), POINT(0.2, -0.3, 3.4)[d], 1e-3);
}
