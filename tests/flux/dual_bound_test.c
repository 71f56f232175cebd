/* The bound of a residual holds for any field, any mesh and any flux. */
#include "equation/majorant.h"
#include "flux/lifting.h"
#include "support/scenario.h"

struct bounded {
    struct scenario *s;
    struct skeleton skeleton;
    struct loads loads;
    struct dual_bound bound;
};

/* Solves on a random mesh, and then spoils the solution by that much. */
static struct bounded *prepare(const char *description, uint64_t seed, int rounds, double noise)
{
    struct bounded *b = SCRATCH(struct bounded, 1);
    b->s = scenario_create(text("problem.equation = poisson | %s", description), 1);
    struct run *run = &b->s->run;
    if (rounds > 0)
        scenario_shuffle(b->s, &seed, rounds, 0.3, 1, 4);
    CHECK_OK(run_space(run, &error));
    CHECK_OK(run_assemble(run, &error));
    CHECK_OK(run_solve(run, NULL, &error));
    const struct space *space = run->discretisation.space;
    for (int k = 0; k < space->free_count; k++)
        run->solution.vectors[k] += random_between(&seed, -noise, noise);
    fields_destroy(&run->solution.fields);
    CHECK_OK(solution_make_fields(&run->solution, space, false, &error));
    CHECK_OK(run_estimate(run, &error));
    CHECK_OK(skeleton_create(&b->skeleton, &b->s->problem.coefficients, space, &error));
    CHECK_OK(loads_create(&b->loads, &b->skeleton, &run->discretisation.integrator,
                          &run->solution.fields, NULL, &error));
    return b;
}

static void finish(struct bounded *b)
{
    dual_bound_destroy(&b->bound);
    loads_destroy(&b->loads);
    skeleton_destroy(&b->skeleton);
    scenario_destroy(b->s);
}

/* With the best fluxes if `size` is NaN, and otherwise with random ones of that size. */
static double effectivity(struct bounded *b, double size)
{
    const struct positive_form form = {.share = 1};
    if (isnan(size)) {
        CHECK_OK(
            dual_bound_create(&b->bound, &b->skeleton, form, &b->loads, 1, THREADS(1), &error));
    } else {
        uint64_t seed = 7;
        CHECK_OK(skeleton_number(&b->skeleton, &error));
        double *fluxes = SCRATCH(double, b->skeleton.ports.unknown_count);
        for (int k = 0; k < b->skeleton.ports.unknown_count; k++)
            fluxes[k] = random_between(&seed, -size, size);
        CHECK_OK(dual_bound_of_fluxes(&b->bound, &b->skeleton, form, &b->loads, 1, fluxes, &error));
    }
    const double error_norm = quantity(b->s, -1, PUM_TRUE_ERROR_ENERGY),
                 ratio = majorant_of_shares(b->skeleton.primal->cell_count, b->bound.shares, 0) /
                         error_norm;
    CHECK(sqrt(b->bound.gram[0]) + b->bound.rests[0] >= ratio * error_norm * (1 - 1e-12));
    finish(b);
    return ratio;
}

static const char *const SMOOTH[] = {
    "problem.exact = sin(3*pi*x) | domain.box = 0 1 | domain.cells = 3",
    "problem.exact = sin(pi*x) * sin(pi*y) | problem.diffusion = 2 + x/4 | domain.box = 0 1, 0 2 | "
    "domain.cells = 3",
    "problem.exact = sin(pi*x) * sin(pi*y) * cos(z) | problem.reaction = 3 | domain.cells = 2 | "
    "domain.box = 0 1, 0 1, 0 1 | boundary.a.where = z < 1e-9 | boundary.a.type = neumann | "
    "boundary.b.where = z > 1 - 1e-9 | boundary.b.type = neumann",
    "problem.exact = cos(2*pi*x) * sin(pi*y) | domain.box = 0 1, 0 1 | domain.cells = 2 | "
    "domain.periodic = x"};

Test(dual_bound, is_sharp_on_random_meshes_even_for_a_spoilt_solution)
{
    for (int k = 0; k < 4 * COUNT_OF(SMOOTH); k++)
        CHECK_BETWEEN(effectivity(prepare(SMOOTH[k / 4], (uint64_t)k + 1, 2, k % 2 * 0.1), NAN), 1,
                      k / 4 == 0 ? 1.03 : 1.35);
}

Test(dual_bound, holds_for_any_flux)
{
    for (int k = 0; k < 3 * COUNT_OF(SMOOTH); k++)
        CHECK_BETWEEN(effectivity(prepare(SMOOTH[k / 3], (uint64_t)k + 1, 2, 0.01), k % 3 * 0.01),
                      1, 1e4);
}

/* A parabola on linear elements has a constant residual, whose means no flux carries off. */
Test(dual_bound, carries_mean_loads_to_the_wall)
{
    struct bounded *b =
        prepare("problem.exact = x*(1 - x) | domain.box = 0 1 | domain.cells = 4", 1, 0, 0);
    double *fluxes = SCRATCH(double, 5);
    memset(b->loads.modal, 0, b->skeleton.size * sizeof(double));
    memset(b->loads.rests, 0, 4 * sizeof *b->loads.rests);
    *loads_on_cell(&b->loads, &b->skeleton, 1, 0) = -3;
    CHECK_OK(skeleton_number(&b->skeleton, &error));
    CHECK_OK(dual_bound_of_fluxes(&b->bound, &b->skeleton, (struct positive_form){.share = 1},
                                  &b->loads, 1, fluxes, &error));
    /* Each crossing costs 2 / sqrt(4): out of the second cell, and into and out of the first. */
    CHECK_NEAR(b->bound.shares[0], square(1.01 * 6), 1e-9);
    CHECK_NEAR(b->bound.shares[1], square(1.01 * 3), 1e-9);
    CHECK_EQUAL(b->bound.shares[2] + b->bound.shares[3], 0);
    finish(b);
}

/* In each of these, one of the terms for what is no polynomial is most of the bound. */
Test(dual_bound, sees_what_the_polynomials_miss)
{
    static const char *const problems[] = {
        "problem.exact = sin(14*pi*x) | domain.box = 0 1 | domain.cells = 2",
        "problem.exact = sin(14*pi*x) * sin(pi*y) | domain.box = 0 1, 0 1 | domain.cells = 2",
        "problem.exact = sin(14*pi*x) * sinh(14*pi*y) / sinh(14*pi) | domain.box = 0 1, 0 1 | "
        "domain.cells = 2 | boundary.a.where = y > 1 - 1e-9 | boundary.a.type = neumann",
        "problem.exact = if(x < 0.3, 3*x, 0.9 + 1.5*(x - 0.3)) | problem.source = 0 | "
        "problem.diffusion = if(x < 0.3, 1, 2) | domain.box = 0 1 | domain.cells = 2"};
    for (int k = 0; k < COUNT_OF(problems); k++)
        CHECK_BETWEEN(effectivity(prepare(problems[k], 1, 0, 0), NAN), 1, 7);
}

/* With w = P_5(2x - 1), which no flux of degree 4 sees, R = w / r does the work of the integral of
 * w^2 / r on w. That is also the integral of r R^2. */
Test(dual_bound, weighs_a_plane_residual_by_the_distance_from_a_nucleus)
{
    struct bounded *b =
        prepare("problem.exact = 0 | domain.box = 0 2, 0 2 | domain.cells = 2", 1, 0, 0);
    enum { POINTS = 20000 };
    double work = 0, legendre[6];
    for (int i = 0; i < POINTS; i++) {
        const double x = (i + 0.5) / POINTS;
        legendre_values(6, x, legendre);
        work += square(legendre[5]) * asinh(1 / x) / POINTS;
    }
    load_rest_of(&b->loads, 0, 0)->near_nucleus = work;
    CHECK_OK(dual_bound_create(&b->bound, &b->skeleton, (struct positive_form){.share = 1},
                               &b->loads, 1, THREADS(1), &error));
    CHECK_BETWEEN(b->bound.rests[0] / (work / sqrt(2 * 5 * 6)), 1, 20);
    CHECK_NEAR(b->bound.rests[0], 1.01 * sqrt(work * (4 / 120.0 + 3 * (1 + sqrt(2)) / sqrt(120))),
               1e-12);
    finish(b);
}

static double lifting_of(const char *description)
{
    struct bounded *b = prepare(description, 1, 0, 0);
    const int cells = b->skeleton.primal->cell_count;
    double *shares = SCRATCH(double, cells), sum = 0;
    bool *broken = SCRATCH(bool, cells);
    CHECK_OK(lifting_bound(&b->s->run.discretisation.integrator, &b->s->run.solution.fields, shares,
                           broken, &error));
    for (int cell = 0; cell < cells; cell++)
        sum += broken[cell] ? INFINITY : shares[cell];
    finish(b);
    return sum / 1.02;
}

/* Linear elements miss all of x (1 - x), whose square has the integral 1 / 30, and its slope's 1
 * / 3.
 */
Test(lifting, has_the_energy_of_its_linear_profiles)
{
    const double face = 0.5 / 9 + 1 / 15.0, edge = 1 / 108.0 + 2 / 90.0;
    CHECK_NEAR(lifting_of("problem.exact = x*(1 - x) | domain.box = 0 1, 0 1 | domain.cells = 1"),
               2 * face, 1e-12);
    CHECK_NEAR(
        lifting_of("problem.exact = x*(1 - x) | domain.box = 0 1, 0 1, 0 1 | domain.cells = 1"),
        square(2 * sqrt(2 * face) + sqrt(4 * edge)), 1e-12);
    /* A stiff reaction makes the layer thin, and a Robin wall counts as more of it. */
    CHECK_NEAR(lifting_of("problem.exact = x*(1 - x) | problem.reaction = 50 | domain.cells = 1 | "
                          "domain.box = 0 1, 0 1 | boundary.a.where = x < 1e-9 | "
                          "boundary.a.type = robin | boundary.a.alpha = 2"),
               4 * sqrt((3 / 3.0 + 54 / 30.0) / 30 / 3), 1e-12);
}

Test(lifting, is_refused_for_data_that_jump)
{
    static const char *const data[] = {"x > 0.3", "(x > 0.3) * (x < 0.4)", "y >= 1"};
    for (int k = 0; k < COUNT_OF(data); k++)
        CHECK(
            isinf(lifting_of(text("problem.source = 0 | domain.box = 0 1, 0 1 | domain.cells = 2 | "
                                  "boundary.a.where = 1 | boundary.a.value = %s",
                                  data[k]))));
}
