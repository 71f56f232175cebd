/* The bound of a residual holds for any field, any mesh and any flux. */
#include "equation/majorant.h"
#include "flux/equilibrate.h"
#include "flux/lifting.h"
#include "support/host.h"

struct bounded {
    struct scenario *s;
    struct skeleton skeleton;
    struct loads loads;
    struct dual_bound bound;
};

/* Solves on a random mesh, and then spoils the solution by that much. Negative rounds split all
 * cells. */
static struct bounded *prepare(const char *description, uint64_t seed, int rounds, double noise)
{
    struct bounded *b = SCRATCH(struct bounded, 1);
    b->s = scenario_create(text("problem.equation = poisson | %s", description), 1);
    struct run *run = &b->s->run;
    if (rounds != 0)
        scenario_shuffle(b->s, &seed, abs(rounds), rounds > 0 ? 0.3 : 1, 1, rounds > 0 ? 4 : 1);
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

/* A tetrahedron in four hexahedra, some of which meet with their axes exchanged. Vertex k is the
 * centre of the corners that have a bit in k. */
static const char *tetrahedron(void)
{
    static const double corners[4][3] = {{0, 0, 0}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}};
    const char *file = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n15\n";
    for (unsigned set = 1; set < 16; set++) {
        double x[3] = {0};
        for (int at = 0; at < 4 * 3; at++)
            x[at % 3] += (set >> at / 3 & 1) * corners[at / 3][at % 3] / __builtin_popcount(set);
        file = text("%s%u %.17g %.17g %.17g\n", file, set, x[0], x[1], x[2]);
    }
    file = text("%s$EndNodes\n$Elements\n4", file);
    for (int at = 0; at < 4 * 8; at++) {
        int set = 1 << at / 8;
        for (int d = 0; d < 3; d++) /* the corners go round */
            set |= ((at ^ (at >> 1 & 1)) >> d & 1) << (at / 8 + 1 + d) % 4;
        file =
            at % 8 == 0 ? text("%s\n%d 5 0 %d", file, at / 8 + 1, set) : text("%s %d", file, set);
    }
    return file_with(text("%s\n$EndElements\n", file));
}

/* What a cell's load does to the hat function of one corner. */
static double work_on_hat(const struct flux_modes *modes, const double *load, int corner)
{
    double hat[2][MOST_FLUX_MODES], work = 0;
    const int n = modes->count;
    for (int end = 0; end < 2; end++) {
        for (int mode = 0; mode < n; mode++)
            hat[end][mode] =
                modes->of_moment[0][mode] / 2 + (2 * end - 1) * modes->of_moment[1][mode] / 6;
        hat[end][n - 2] = 2 * modes->of_end[end][n - 2];
    }
    for (int at = 0; at < n * n * n; at++)
        work += load[at] * hat[corner & 1][at % n] * hat[corner >> 1 & 1][at / n % n] *
                hat[corner >> 2][at / n / n];
    return work;
}

Test(dual_bound, sends_fluxes_that_do_no_work_on_a_continuous_function)
{
    struct bounded *b =
        prepare(text("problem.source = 0 | domain.mesh = %s | boundary.a.where = 1 | "
                     "boundary.a.type = neumann",
                     tetrahedron()),
                3, 2, 0);
    uint64_t seed = 1;
    CHECK_OK(skeleton_number(&b->skeleton, &error));
    double *fluxes = SCRATCH(double, b->skeleton.ports.unknown_count), sum = 0, size = 0;
    for (int k = 0; k < b->skeleton.ports.unknown_count; k++)
        fluxes[k] = random_between(&seed, -1, 1);
    CHECK_OK(fluxes_apply(&b->skeleton, fluxes, 1, &b->loads, &error));
    for (int at = 0; at < 8 * b->skeleton.primal->cell_count; at++) {
        const struct cell cell = space_cell(b->skeleton.primal, at / 8);
        double x[3];
        box_point(&cell.box, CORNER_OF_CELL(at % 8), x);
        const double work =
            (1 + x[0] + 3 * x[1] - 5 * x[2]) *
            work_on_hat(b->skeleton.cells[cell.index].modes,
                        loads_on_cell(&b->loads, &b->skeleton, cell.index, 0), at % 8);
        sum += work;
        size += fabs(work);
    }
    CHECK(size > 1);
    CHECK_NEAR(sum, 0, 1e-12 * size);
    finish(b);
}

/* The bound of a unit mean load on one cell of length 4, whose ends are free. */
static double cost_of_holding(double mass, double conductance, bool *adrift)
{
    struct bounded *b = prepare("problem.source = 0 | domain.box = 0 4 | domain.cells = 1 | "
                                "boundary.a.where = 1 | boundary.a.type = neumann",
                                1, 0, 0);
    b->skeleton.cells->faces[1].conductance = conductance;
    *b->loads.modal = 1;
    CHECK_OK(skeleton_number(&b->skeleton, &error));
    CHECK_OK(dual_bound_of_fluxes(&b->bound, &b->skeleton, (struct positive_form){1, 0, mass},
                                  &b->loads, 1, ORIGIN, &error));
    const double cost = sqrt(*b->bound.shares) / 1.01;
    *adrift = *b->bound.adrift;
    finish(b);
    return cost;
}

Test(dual_bound, lets_a_mass_or_a_robin_wall_hold_a_mean_load)
{
    bool adrift;
    CHECK_NEAR(cost_of_holding(1, 0, &adrift), 0.5, 1e-12);
    CHECK_NEAR(cost_of_holding(1e-14, 0, &adrift), 0.5e7, 1e-5);
    CHECK_NEAR(cost_of_holding(0, 0.01, &adrift), 4 + 10, 1e-12);
    CHECK(!adrift);
    (void)cost_of_holding(0, 0, &adrift);
    CHECK(adrift);
}

Test(dual_bound, takes_the_least_coefficients_and_only_its_share_of_them)
{
    const struct cell_range range = {{2, 3}, {{5, 6}, {7, 8}}, {0.5, 9}, {11, 13}, NAN};
    const struct cube_form form = cube_form_of(&range, 2, (struct positive_form){0.25, 3, 0.125});
    CHECK_EQUAL(form.mass, 2 * (0.25 * 8 + 0.125));
    CHECK_EQUAL(form.stiffness[0], 0.25 * 0.5 * 5);
    CHECK_EQUAL(form.stiffness[1], 0.25 * 0.5 * 7);
    CHECK_EQUAL(cube_form_of(&range, 2, (struct positive_form){0.25, 12, 0.125}).mass, 0.25);

    /* u = cosh(t / 2) for the stiffness 4 and the mass 1 has the energy 4 u u' at its end. */
    CHECK_NEAR(cube_form_conductance(&(struct cube_form){{9, 4}, 1}, 1) * square(cosh(0.5)),
               2 * cosh(0.5) * sinh(0.5), 1e-14);
    CHECK_EQUAL(cube_form_conductance(&(struct cube_form){{0}, 1}, 0), 0);
}

Test(dual_bound, doubles_its_rests_for_a_quarter_of_the_form)
{
    double rests[2];
    for (int k = 0; k < 2; k++) {
        struct bounded *b =
            prepare("problem.exact = 0 | domain.box = 0 2, 0 2 | domain.cells = 2", 1, 0, 0);
        *b->loads.rests = (struct load_rest){1, {2, 3}, 4, 5, 0};
        CHECK_OK(dual_bound_create(&b->bound, &b->skeleton,
                                   (struct positive_form){.share = k ? 0.25 : 1}, &b->loads, 1,
                                   THREADS(1), &error));
        rests[k] = b->bound.rests[0];
        finish(b);
    }
    CHECK_NEAR(rests[1] / rests[0], 2, 1e-12);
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

static double lifting_after(int rounds, const char *description)
{
    struct bounded *b = prepare(description, 1, -rounds, 0);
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

static double lifting_of(const char *description)
{
    return lifting_after(0, description);
}

/* On each half of the side, the miss is x (1 / 2 - x). */
Test(lifting, is_that_of_the_coarse_cell_after_it_is_split)
{
    const double slope = 1 / 12.0, value = 1 / 480.0, width = sqrt(3 * value / slope),
                 face = slope * width / 3 + value / width,
                 edge = slope * square(width / 3) + 2 * value / 3;
    CHECK_NEAR(lifting_after(
                   1, "problem.exact = x*(1 - x) | domain.box = 0 1, 0 1, 0 1 | domain.cells = 1"),
               square(2 * sqrt(2 * face) + sqrt(4 * edge)), 1e-12);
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
