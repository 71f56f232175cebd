/* Ties the bounds to the formulas of ../proofs/Majorant.v, Lehmann.v and Drift.v, through the table
 * that Coq proves. */
#include "bounds/block_bound.h"
#include "bounds/lehmann.h"
#include "equation/majorant.h"
#include "oracles/oracles.h"
#include "support/scenario.h"

/* The code's allowance for the quadrature of a residual. */
static const double ALLOWANCE = 1.01;

static void check_rows(const char *name, double (*compute)(const double *arguments))
{
    struct oracle_row row;
    int samples = 0;
    for (int index = 0; oracle_row(index, &row); index++)
        if (strcmp(row.name, name) == 0) {
            const double value = compute(row.arguments);
            CHECK_THAT(fabs(value - row.value) <= row.radius + 1e-11, "%s is %.17g, not %.17g",
                       name, value, row.value);
            samples++;
        }
    CHECK(samples > 0);
}

static double modal_energy(const double *given)
{
    enum { K, M, R0, R1, J0, J1 };
    struct reference *reference = NULL;
    struct flux_modes *modes = SCRATCH(struct flux_modes, 1);
    double weights[MOST_FLUX_MODES], energy = 0;
    CHECK_OK(reference_create(&reference, &error));
    CHECK_OK(flux_modes_compute(modes, reference, 1, &error));
    free(reference);
    flux_modes_weigh(modes, 1, &(struct cube_form){{given[K]}, given[M]}, weights);
    weights[0] = 1 / given[M];
    for (int mode = 0; mode < modes->count; mode++)
        energy += weights[mode] *
                  square(given[R0] * modes->of_moment[0][mode] +
                         given[R1] / sqrt(3) * modes->of_moment[1][mode] +
                         given[J0] * modes->of_end[0][mode] + given[J1] * modes->of_end[1][mode]);
    return energy;
}

static double plane_rest_bound(const double *given)
{
    enum { KX, KY, MASS, VOLUME, ACROSS_X, ACROSS_Y, DEGREE };
    return rest_bound(
        &(struct load_rest){.volume = given[VOLUME], {given[ACROSS_X], given[ACROSS_Y]}},
        &(struct cube_form){{given[KX], given[KY]}, given[MASS]}, 2, (int)given[DEGREE],
        (int)given[DEGREE]);
}

/* On two unit cells with a = c = 1, the constant mode has the weight 1. */
static double two_cell_majorant(const double *given)
{
    enum { LIFTING = 4, FURTHER };
    struct scenario *s =
        scenario_solve("problem.equation = poisson | problem.source = 0 | "
                       "problem.reaction = 1 | domain.box = 0 2 | domain.cells = 2 | "
                       "stop.cycles = 1");
    struct discretisation *own = &s->run.discretisation;
    struct skeleton skeleton;
    struct loads loads;
    struct dual_bound bound;
    CHECK_OK(skeleton_create(&skeleton, &s->problem.coefficients, own->space, &error));
    CHECK_OK(
        loads_create(&loads, &skeleton, &own->integrator, &s->run.solution.fields, NULL, &error));
    CHECK_OK(skeleton_number(&skeleton, &error));
    for (int cell = 0; cell < 2; cell++) {
        *loads_on_cell(&loads, &skeleton, cell, 0) = sqrt(given[2 * (ptrdiff_t)cell]) / ALLOWANCE;
        load_rest_of(&loads, cell, 0)->misfit = square(given[2 * cell + 1] / ALLOWANCE);
    }
    CHECK_OK(dual_bound_of_fluxes(&bound, &skeleton, (struct positive_form){.share = 1}, &loads, 1,
                                  (double[3]){0}, &error));
    bound.shares[1] += given[LIFTING];
    const double majorant = majorant_of_shares(2, bound.shares, given[FURTHER]);
    dual_bound_destroy(&bound);
    loads_destroy(&loads);
    skeleton_destroy(&skeleton);
    scenario_destroy(s);
    return majorant;
}

Test(formulas, of_the_majorant_are_the_proved_ones)
{
    check_rows("modal_energy", modal_energy);
    check_rows("plane_rest_bound", plane_rest_bound);
    check_rows("two_cell_majorant", two_cell_majorant);
}

/* One function with that defect and skew, half of each from the matrices and half from the
 * allowance for them. */
static struct trial_functions trial_of(double value, double defect, double skew)
{
    double *numbers = SCRATCH(double, 4);
    numbers[0] = value;
    numbers[2] = 1 - skew / 2;
    numbers[1] = value * numbers[2] - defect / 2;
    numbers[3] = defect / 2 - fabs(value) * skew / 2;
    return (struct trial_functions){1, numbers, numbers + 1, numbers + 2, numbers + 3, skew / 2};
}

static double crowding(const double *given)
{
    enum { VALUE, MU, LEVEL, DEFECT, SKEW, GRAM, REST };
    const struct trial_functions trial = trial_of(given[VALUE], given[DEFECT], given[SKEW]);
    const struct separated_residuals residuals = {1, given[LEVEL], given + GRAM, given + REST};
    double ratio, lower, at_bound;
    CHECK_OK(lehmann_crowding(&trial, &residuals, 0, given[MU], &ratio, &error));
    CHECK_OK(lehmann_lower_bounds(&trial, &residuals, 1, &lower, &error));
    CHECK_OK(lehmann_crowding(&trial, &residuals, 0, lower, &at_bound, &error));
    CHECK_BETWEEN(at_bound, 0.9, 1);
    return ratio;
}

static double ritz_bound(const double *given)
{
    const struct trial_functions trial = trial_of(given[0], given[1], given[2]);
    double upper;
    ritz_upper_bounds(&trial, 1, &upper);
    return upper;
}

Test(formulas, of_the_eigenvalues_bounds_are_the_proved_ones)
{
    check_rows("crowding", crowding);
    check_rows("ritz_bound", ritz_bound);
}

static double potential_of_block(const char *description, double reserve)
{
    struct scenario *s = scenario_create(text("domain.cells = 1 | %s", description), 1);
    const struct counted_operator counted = {
        &s->problem.coefficients, &s->run.discretisation.mesh, NULL, 0, 1, reserve, true};
    struct partition partition = {0};
    struct block_bound bound;
    CHECK_OK(partition_create(&partition, counted.mesh, &error));
    CHECK_OK(block_bound_compute(&counted, &partition, 0, &bound, NULL, &error));
    partition_destroy(&partition);
    scenario_destroy(s);
    return bound.potential;
}

static double reserved_potential(const double *given)
{
    enum { A, LOW, HIGH, LENGTH, VOLUME, RESERVE };
    return potential_of_block(text("domain.box = 0 %.17g, 0 %.17g | problem.mass = %.17g | "
                                   "problem.potential = %.17g + %.17g * x",
                                   given[LENGTH], given[VOLUME] / given[LENGTH], 0.5 / given[A],
                                   given[LOW], (given[HIGH] - given[LOW]) / given[LENGTH]),
                              given[RESERVE]);
}

static double nucleus_block(const double *given)
{
    enum { CHARGE, A, SIDE };
    return potential_of_block(text("domain.box = 0 %.17g, 0 %.17g, 0 %.17g | problem.mass = %.17g "
                                   "| problem.nucleus = %.17g 0 0 0",
                                   given[SIDE], given[SIDE], given[SIDE], 0.5 / given[A],
                                   given[CHARGE]),
                              0);
}

Test(formulas, of_the_reserve_and_of_a_nucleus_are_the_proved_ones)
{
    check_rows("reserved_potential", reserved_potential);
    CHECK_NEAR(potential_of_block("domain.box = 0 0.5 | problem.potential = 4", 0.25), 1.5, 1e-14);
    check_rows("nucleus_block", nucleus_block);
}
