/* Indicators and true errors of fields that are set by hand, against integrals worked out on paper.
 */
#include "adapt/residual.h"
#include "adapt/true_error.h"
#include "support/scenario.h"

/* Each cell's polynomial is the one that `set` writes; the indicators do not ask for continuity. */
static struct run *with_field(const char *description, int split, int count,
                              void (*set)(const struct cell *, int field, double *coefficients))
{
    struct run *run = &scenario_create(description, 1)->run;
    if (split != NONE) {
        bool *marked = SCRATCH(bool, run->discretisation.mesh.cell_count);
        marked[split] = true;
        CHECK_OK(mesh_refine(&run->discretisation.mesh, marked, &error));
        CHECK_OK(basis_inherit(&run->discretisation.basis, &error));
    }
    struct space *space = &run->discretisation.spaces[0];
    CHECK_OK(space_create(space, &run->discretisation.basis, &error));
    CHECK_OK(integrator_prepare(&run->discretisation.integrator, space, &error));
    CHECK_OK(fields_create(&run->solution.fields, space, count,
                           SCRATCH(double, count * space->unknown_count), &error));
    for (int index = 0; index < space->cell_count; index++)
        for (int field = 0; field < count; field++) {
            const struct cell cell = space_cell(space, index);
            set(&cell, field, fields_on_cell(&run->solution.fields, field, index));
        }
    return run;
}

static struct indicators indicators;

static const double *estimate(struct run *run, const double *eigenvalues, enum weighting weighting)
{
    indicators_destroy(&indicators);
    CHECK_OK(indicators_estimate(&indicators, &run->discretisation.integrator,
                                 &run->solution.fields, eigenvalues, weighting, &error));
    return indicators.squares;
}

/* (1 + field) |x| y, in the last part of a cell in 2D. */
static void set_roof(const struct cell *cell, int field, double *coefficients)
{
    const struct part part = cell->parts[cell->part_count - 1];
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++)
            coefficients[part.offset + j * (part.degree + 1) + i] =
                (1 + field) * fabs(cell->box.origin[0] + i * cell->box.size[0]) *
                (cell->box.origin[1] + j * cell->box.size[1]);
}

#define STRIP "problem.equation = poisson | domain.box = -2 2, 0 2 | domain.cells = 2 1 | "

/* The flux jumps by 2y: its square gives 4/3 on the lower half of the face, and 28/3 on the upper.
 */
Test(residual, weighs_the_jump_across_a_hanging_face)
{
    struct run *run = with_field(STRIP "method.degree = 3", 0, 1, set_roof);
    const double *h = estimate(run, NULL, WEIGHTING_H);
    const double by_diameter[] = {0, sqrt(2) * 4 / 3, 0, sqrt(2) * 28 / 3, sqrt(8) * 32 / 3};
    for (int cell = 0; cell < 5; cell++)
        CHECK_NEAR(h[cell], by_diameter[cell], 1e-12);
    CHECK_NEAR(indicators.total, sqrt(2) * 32, 1e-12);
    const double *hp = estimate(run, NULL, WEIGHTING_HP);
    const double by_face[] = {0, 4 / 18.0, 0, 28 / 18.0, 32 / 18.0};
    for (int cell = 0; cell < 5; cell++)
        CHECK_NEAR(hp[cell], by_face[cell], 1e-12);
}

Test(residual, takes_the_diffusion_on_each_side_of_a_face)
{
    const double *h =
        estimate(with_field(STRIP "problem.diffusion = if(x < 0, 1, 4)", NONE, 1, set_roof), NULL,
                 WEIGHTING_H);
    CHECK_NEAR(h[0], sqrt(8) * 25 * 8 / 3, 1e-9); /* the flux jumps by 5y */
    CHECK_NEAR(h[1], h[0], 1e-9);
}

/* On the right, u = xy and R = -(2y + 0) + 3xy - 1; J = 2 (4 + 0) y. */
Test(residual, holds_every_term_of_the_operator)
{
    struct run *run = with_field(
        STRIP "problem.diffusion = 4 + 2 * x + 1e-9 | problem.reaction = 3 | problem.source = 1 |"
              "method.degree = 2",
        NONE, 1, set_roof);
    const double inside = 8 * 8 / 3.0 - 2 * 2 * 2 + 4,
                 across = 64 * 8 / 3.0; /* R = y (3x - 2) - 1 */
    CHECK_NEAR(estimate(run, NULL, WEIGHTING_H)[1], 8 * inside + sqrt(8) * across, 1e-6);
    CHECK_NEAR(estimate(run, NULL, WEIGHTING_HP)[1], 8 / 4.0 * inside + 2 / 4.0 * across, 1e-6);
}

/* On the right, u = (1 + x^2) xy, so R = -6xy; the jump is that of the roof. */
Test(residual, differentiates_the_enrichment)
{
    struct run *run = with_field(STRIP "enrichment.a.function = 1 + x^2", NONE, 1, set_roof);
    CHECK_NEAR(estimate(run, NULL, WEIGHTING_H)[1], 8 * 36 * 64 / 9.0 + sqrt(8) * 32 / 3, 1e-9);
}

/* R = (5 - lambda) u and J = [du/dx] / 2 */
Test(residual, sums_over_the_states_and_names_the_dominant)
{
    struct run *run = with_field(
        "problem.potential = 5 | domain.box = -2 2, 0 2 | domain.cells = 2 1", NONE, 2, set_roof);
    const double cell = 8 * 64 / 9.0, face = sqrt(8) * 8 / 3;
    CHECK_NEAR(estimate(run, (double[]){2, 4}, WEIGHTING_H)[0], (9 + 4) * cell + 5 * face, 1e-10);
    CHECK_EQUAL(indicators.dominant[0], 0);
    CHECK_NEAR(estimate(run, (double[]){4, 4}, WEIGHTING_H)[0], 5 * cell + 5 * face, 1e-10);
    CHECK_EQUAL(indicators.dominant[0], 1);
}

static void set_vee(const struct cell *cell, int field, double *coefficients)
{
    for (int i = 0; i < 2; i++)
        coefficients[i] = field + fabs(cell->box.origin[0] + i * cell->box.size[0]);
}

Test(residual, takes_the_smaller_cell_for_the_size_of_a_point)
{
    struct run *run = with_field(
        "problem.equation = poisson | domain.box = -3 3 | domain.cells = 2", 1, 1, set_vee);
    const double *h = estimate(run, NULL, WEIGHTING_H);
    CHECK(fabs(h[0] - 3 * 4) + fabs(h[1] - 1.5 * 4) + h[2] < 1e-12);
    const double *hp = estimate(run, NULL, WEIGHTING_HP);
    CHECK(fabs(hp[0] - 3) + fabs(hp[1] - 3) + hp[2] < 1e-12);
}

Test(true_error, measures_the_l2_and_energy_norms)
{
    struct run *run = with_field(
        STRIP "problem.exact = abs(x) * y - y^2 + x | problem.diffusion = 3 | problem.reaction = 2",
        0, 1, set_roof);
    struct true_error distance;
    CHECK_OK(true_error_measure(&distance, &run->discretisation.integrator, &run->solution.fields,
                                NULL, &error));
    const double squared = 4 * 32 / 5.0 + 2 * 16 / 3.0; /* e = y^2 - x */
    CHECK_NEAR(distance.l2, sqrt(squared), 1e-12);
    CHECK_NEAR(distance.energy, sqrt(3 * (8 + 16 * 8 / 3.0) + 2 * squared), 1e-12);
}

/* -7 is normalised to 1 / sqrt(2), with the sign of |x|. */
Test(true_error, normalises_an_exact_eigenfunction)
{
    struct run *run = with_field(
        "domain.box = -1 1 | domain.cells = 2 | problem.exact = -7 | problem.potential = 9", NONE,
        1, set_vee);
    struct true_error distance;
    CHECK_OK(true_error_measure(&distance, &run->discretisation.integrator, &run->solution.fields,
                                NULL, &error));
    CHECK_NEAR(distance.l2, sqrt(2 / 3.0 - sqrt(2) + 1), 1e-14);
    CHECK_NEAR(distance.energy, 1, 1e-14);
}
