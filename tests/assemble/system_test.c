#include "algebra/vectors.h"
#include "assemble/moments.h"
#include "space/construction.h"
#include "support/scenario.h"

/* The whole field and its gradient at x, by differences of the plain definition. */
static void field_jet(const struct fields *u, int field, int cell, const double t[3], double jet[4])
{
    const struct box box = space_cell(u->space, cell).box;
    const double h = 1e-5;
    jet[0] = field_value(u, field, cell, NONE, t);
    for (int d = 0; d < 3; d++) {
        double ahead[3] = {t[0], t[1], t[2]}, behind[3] = {t[0], t[1], t[2]};
        ahead[d] += h;
        behind[d] -= h;
        jet[1 + d] = d >= u->space->dimension ? 0
                                              : (field_value(u, field, cell, NONE, ahead) -
                                                 field_value(u, field, cell, NONE, behind)) /
                                                    (2 * h * box.size[d]);
    }
}

struct forms {
    double stiffness, mass, load;
};

/* For a = 2 + x, c = cos(x + y) and f = exp(x) - z, point by point. */
static struct forms plain_forms(const struct fields *u)
{
    const int dimension = u->space->dimension;
    struct gauss rule;
    gauss_rule(dimension == 3 ? 7 : 10, &rule);
    struct forms sums = {0};
    for (int cell = 0; cell < u->space->cell_count; cell++)
        for (int q = 0; q < tensor_size(dimension, rule.n); q++) {
            const struct box box = space_cell(u->space, cell).box;
            double t[3] = {0}, x[3] = {0}, weight = 1, a[4], b[4];
            for (int d = 0, rest = q; d < dimension; d++, rest /= rule.n) {
                t[d] = rule.point[rest % rule.n];
                x[d] = box.origin[d] + box.size[d] * t[d];
                weight *= rule.weight[rest % rule.n] * box.size[d];
            }
            field_jet(u, 0, cell, t, a);
            field_jet(u, 1, cell, t, b);
            sums.stiffness += weight * ((2 + x[0]) * (a[1] * b[1] + a[2] * b[2] + a[3] * b[3]) +
                                        cos(x[0] + x[1]) * a[0] * b[0]);
            sums.mass += weight * a[0] * b[0];
            sums.load += weight * (exp(x[0]) - x[2]) * a[0];
        }
    return sums;
}

static double form_of(const struct system *system, const double *values, const double *vectors)
{
    const int n = system->pattern.size;
    double *product = SCRATCH(double, n);
    sparse_multiply(&system->pattern, values, vectors, product);
    return vector_dot(n, product, vectors + n);
}

Test(system, gives_the_integrals_of_random_fields_with_overlapping_enrichments)
{
    static const char *const boxes[] = {"0 1", "0 1, 0 0.7", "0 1, 0 0.7, 0 0.5"};
    uint64_t seed = 8;
    for (int trial = 0; trial < 6; trial++) {
        const int dimension = 1 + trial / 2;
        const char *y = dimension > 1 ? "y" : "0", *z = dimension > 2 ? "z" : "0";
        const char *equation =
            trial % 2 ? text("problem.equation = poisson | problem.diffusion = 2 + x | "
                             "problem.reaction = cos(x + %s) |"
                             "problem.source = exp(x) - %s",
                             y, z)
                      : text("problem.mass = 0.5 / (2 + x) | problem.potential = cos(x + %s)", y);
        struct scenario *s = scenario_create(
            text("%s | domain.box = %s | domain.cells = %s | enrichment.a.function = exp(x - %s * "
                 "%s) |"
                 "enrichment.a.radius = 9 | enrichment.b.function = sin(x + 2 * %s + %s) | "
                 "enrichment.b.degree = 2 |"
                 "enrichment.b.radius = 0.8",
                 equation, boxes[dimension - 1], dimension == 3 ? "2 2 1" : "3", y, z, y, z),
            1);
        struct run *run = &s->run;
        scenario_shuffle(s, &seed, 1, 0.1, 1, dimension == 3 ? 3 : 4);
        CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
        const int n = run->discretisation.spaces[0].unknown_count;
        double *vectors = SCRATCH(double, 2 * n);
        for (int i = 0; i < 2 * n; i++)
            vectors[i] = random_between(&seed, -1, 1);
        CHECK_OK(fields_create(&run->solution.fields, &run->discretisation.spaces[0], 2, vectors,
                               &error));
        const struct forms plain = plain_forms(&run->solution.fields);

        struct system system;
        CHECK_OK(system_assemble(&system, &run->discretisation.integrator,
                                 &run->discretisation.spaces[0], &error));
        CHECK_NEAR(form_of(&system, system.stiffness, vectors), plain.stiffness, 1e-6);
        if (trial % 2)
            CHECK_NEAR(vector_dot(n, system.load, vectors), plain.load, 1e-9);
        else
            CHECK_NEAR(form_of(&system, system.mass, vectors), plain.mass, 1e-9);
        system_destroy(&system);
    }
}

static struct system *assemble(struct run *run)
{
    struct system *system = SCRATCH(struct system, 1);
    space_destroy(&run->discretisation.spaces[0]);
    CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
    CHECK_OK(system_assemble(system, &run->discretisation.integrator,
                             &run->discretisation.spaces[0], &error));
    return system;
}

/* The second run keeps moments and plans from a mesh with other cells, degrees and enrichments. */
Test(system, is_the_same_to_the_bit_on_more_threads_and_after_earlier_cycles)
{
    struct system *systems[2];
    for (int k = 0; k < 2; k++) {
        uint64_t seed = 9;
        struct scenario *s = scenario_create(
            "problem.nucleus = H 0.1 0.2 | domain.box = -4 4, -4 4 | domain.cells = 44 |"
            "enrichment.a.function = exp(-r) | enrichment.a.radius = 1",
            1 + 2 * k);
        scenario_shuffle(s, &seed, 1, 0.02, 1, 2);
        if (k == 1)
            assemble(&s->run);
        scenario_shuffle(s, &seed, 1, 0.02, 1, 3);
        for (int cell = 0; cell < 100; cell++)
            basis_degrees(&s->run.discretisation.basis, s->run.discretisation.mesh.cells[cell])[1] =
                1;
        systems[k] = assemble(&s->run);
    }
    const struct pattern *pattern = &systems[0]->pattern;
    CHECK_EQUAL(systems[1]->pattern.size, pattern->size);
    for (int64_t k = 0; k < pattern->start[pattern->size]; k++)
        CHECK(systems[0]->stiffness[k] == systems[1]->stiffness[k] &&
              systems[0]->mass[k] == systems[1]->mass[k]);
}

Test(coefficients, know_the_degree_of_the_source)
{
    const char *const cases[] = {
        "problem.exact = sin(x)", "problem.equation = poisson | problem.source = x",
        "problem.equation = poisson | problem.exact = x | problem.reaction = x"};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_EQUAL(
            source_degree(
                &scenario_create(text("domain.box = 0 1 | %s", cases[k]), 1)->problem.coefficients),
            k);
}

/* The moments of a disc and of its outside are summed from thousands of grids. Every wall is free,
 * so the constant is in the space, and its energy is the integral of the reaction. */
Test(system, sums_the_many_grids_of_a_cut_cell_to_the_volume_of_a_ball)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        const struct discretisation *a = scenario_matrices(text(
            "problem.equation = poisson | domain.cells = 1 | domain.box = %.*s | "
            "problem.reaction = 1 + 2 * (r < 0.7) | problem.source = 5 * (r < 0.7) * (1 + x) | "
            "boundary.a.where = 1 | boundary.a.type = neumann | stop.tolerance = 1e-8",
            8 * dimension - 2, "-1 1.5, -1 1.5, -1 1.5"));
        const int n = a->system.pattern.size;
        double ones[8] = {1, 1, 1, 1, 1, 1, 1, 1}, product[8];
        const double ball = dimension == 2 ? PI * 0.49 : 4 * PI * 0.343 / 3;
        sparse_multiply(&a->system.pattern, a->system.stiffness, ones, product);
        CHECK_NEAR(vector_dot(n, ones, product), pow(2.5, dimension) + 2 * ball, 1e-7);
        CHECK_NEAR(vector_dot(n, ones, a->system.load), 5 * ball, 1e-7);
    }
}

/* Two matrices and their rows, the moments of each cell, and the dense matrices of one. */
Test(system, charges_the_budget_with_about_the_memory_that_it_takes)
{
    static const char *const descriptions[] = {"domain.box = 0 1 | domain.cells = 3000",
                                               "domain.box = 0 1, 0 1 | domain.cells = 20 | "
                                               "problem.potential = sin(x * y) | method.degree = 2",
                                               "domain.box = 0 1, 0 1, 0 1 | domain.cells = 1 | "
                                               "method.degree = 6 | method.max_degree = 6"};
    for (int k = 0; k < COUNT_OF(descriptions); k++) {
        struct run *run = scenario_at(descriptions[k], STAGE_SPACE);
        struct discretisation *a = &run->discretisation;
        const struct space *space = a->space;
        const struct cell_start end = space->start[space->cell_count];
        CHECK_RATIO(space_bytes(space),
                    (double)(sizeof *space->terms * end.term +
                             sizeof *space->unknowns * end.unknown +
                             sizeof *space->parts * end.part +
                             (sizeof end + sizeof *space->nodes) * (size_t)space->cell_count),
                    0.01);
        const double before = run->budget.held;
        CHECK_OK(system_assemble(&a->system, &a->integrator, space, &error));
        double bytes = 24.0 * (double)a->system.pattern.start[a->system.pattern.size] +
                       16 * square(space_cell(space, 0).local_count);
        for (int index = 0; index < space->cell_count; index++) {
            const struct cell cell = space_cell(space, index);
            bytes += (double)(8 * moments_count(&a->integrator, &cell) + sizeof(struct record) +
                              sizeof(struct piece) *
                                  (size_t)a->integrator.records[cell.node].piece_count);
        }
        CHECK_BETWEEN((run->budget.held - before) / bytes, 1, 1.5);
    }
}
