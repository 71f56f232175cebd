/* What the space holds, on seeded random meshes whose coarse cells lie in any orientation. */
#include "support/forest.h"
#include "support/scenario.h"

enum { COMPONENTS = 3 };

struct trial {
    const struct forest *forest;
    struct basis basis;
    struct space space;
    int lowest[COMPONENTS];
    bool present[COMPONENTS][MOST_TREES];
};

/* Two enrichments, each on most of the trees. No boundary is fixed. From trial 36 on, the spaces
 * are trimmed. */
static struct trial *trial_create(uint64_t *seed, int number)
{
    const int dimension = 1 + number % 3,
              highest = dimension == 3 ? 4 + 2 * (number % 12 == 2) : MAX_DEGREE;
    struct trial *trial = SCRATCH(struct trial, 1);
    struct reference **reference = SCRATCH(struct reference *, 1);
    trial->forest = forest_create(seed, dimension, dimension == 3 ? 2 : 3, dimension == 3 ? 3 : 5);
    const struct mesh *mesh = &trial->forest->mesh;
    CHECK_OK(reference_create(reference, &error));
    CHECK_OK(basis_create(&trial->basis, mesh, *reference, COMPONENTS, &error));
    for (int k = 0; k < COMPONENTS; k++) {
        trial->lowest[k] = 1 + random_below(seed, k == 0 ? highest - 1 : 2);
        for (int tree = 0; tree < mesh->tree_count; tree++)
            trial->present[k][tree] = k == 0 || random_below(seed, 5) > 0;
        for (int cell = 0; cell < mesh->cell_count; cell++)
            if (trial->present[k][mesh->nodes[mesh->cells[cell]].tree])
                basis_degrees(&trial->basis, mesh->cells[cell])[k] =
                    (uint8_t)int_min(highest, trial->lowest[k] + random_below(seed, 4));
    }
    for (int k = 0; k < COMPONENTS; k++)
        trial->basis.components[k].trimmed = number >= 36;
    CHECK_OK(space_create(&trial->space, &trial->basis, &error));
    return trial;
}

Test(reproduction, every_field_is_continuous_across_every_face_and_edge)
{
    uint64_t seed = 11;
    for (int number = 0; number < 54; number++) {
        const struct trial *trial = trial_create(&seed, number);
        const struct space *space = &trial->space;
        double *vector = SCRATCH(double, space->unknown_count);
        for (int i = 0; i < space->unknown_count; i++)
            vector[i] = random_between(&seed, -1, 1);
        struct fields *u = SCRATCH(struct fields, 1);
        CHECK_OK(fields_create(u, space, 1, vector, &error));
        for (int cell = 0; cell < space->cell_count; cell++)
            for (int place = 0; place < place_count(space->dimension) - 1; place++) {
                double t[3], s[3], x[3];
                for (int d = 0; d < 3; d++) /* dyadic, so that the neighbours find it exactly */
                    t[d] = place_digit(place, d) == SPANS ? (1 + random_below(&seed, 1023)) / 1024.0
                                                          : place_digit(place, d);
                forest_to_space(trial->forest, cell, t, x);
                for (int other = 0; other < space->cell_count; other++)
                    for (int k = 0; k < COMPONENTS && other != cell &&
                                    forest_to_cell(trial->forest, other, x, s);
                         k++)
                        CHECK_NEAR(field_value(u, 0, other, k, s), field_value(u, 0, cell, k, t),
                                   1e-13);
            }
    }
}

/* A product of 1D polynomials, each with these roots. */
struct target {
    int degree;
    double roots[3][MAX_DEGREE];
};

static double factor_at(const struct target *target, int axis, double x)
{
    double value = 1;
    for (int k = 0; k < target->degree; k++)
        value *= (x - target->roots[axis][k]) / 1.5;
    return value;
}

/* Its coefficients along a cell's axis: the end values, and [g phi'] - int g phi'' for the bubbles.
 */
static void expand_factor(const struct trial *trial, const struct target *target, int cell, int d,
                          double *c)
{
    const struct forest *forest = trial->forest;
    const int axis = forest->placements[forest->mesh.nodes[forest->mesh.cells[cell]].tree].axis[d];
    const struct gauss *rule = &trial->basis.reference->gauss[MAX_DEGREE];
    for (int q = -2; q < rule->n; q++) {
        double t[3] = {0}, x[3], shape[3][MAX_SHAPES];
        t[d] = q < 0 ? q + 2 : rule->point[q];
        forest_to_space(forest, cell, t, x);
        shape_values(MAX_DEGREE, t[d], shape);
        const double g = factor_at(target, axis, x[axis]);
        if (q < 0)
            c[q + 2] = g;
        for (int k = 2; k <= target->degree; k++)
            c[k] += g * (q < 0 ? (2 * q + 3) * shape[1][k] : -rule->weight[q] * shape[2][k]);
    }
}

/* Sets a component's unknowns to the target's coefficients, from the shape functions that do not
 * hang. */
static void interpolate(const struct trial *trial, int component, const struct target *target,
                        double *vector)
{
    const struct space *space = &trial->space;
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        double c[3][MAX_SHAPES] = {{0}, {1}, {1}};
        for (int d = 0; d < space->dimension; d++)
            expand_factor(trial, target, index, d, c[d]);
        for (const struct part *part = cell.parts; part < cell.parts + cell.part_count; part++)
            for (const struct term *term = cell.terms;
                 part->component == component && term < cell.terms + cell.term_count; term++) {
                const int k = term->local - part->offset, n = part->degree + 1;
                if (k < 0 || k >= shape_count(space->dimension, part->degree))
                    continue;
                const int i[3] = {k % n, k / n % n, k / n / n};
                const int place =
                    int_min(i[0], SPANS) + 3 * int_min(i[1], SPANS) + 9 * int_min(i[2], SPANS);
                if (!(trial->forest->mesh.hanging[index] >> place & 1))
                    vector[cell.unknowns[term->slot]] =
                        c[0][i[0]] * c[1][i[1]] * c[2][i[2]] / term->weight;
            }
    }
}

/* Whether no cell without the component touches this one or, where it may hang, its siblings. */
static bool fully_enriched(const struct trial *trial, int component, int cell)
{
    const struct mesh *mesh = &trial->forest->mesh;
    const int parent = mesh->nodes[mesh->cells[cell]].parent;
    for (int near = 0; near < mesh->cell_count; near++) {
        int above = mesh->nodes[mesh->cells[near]].parent;
        while (above != NONE && above != parent)
            above = mesh->nodes[above].parent;
        for (int other = 0; (near == cell || above != NONE) && other < mesh->cell_count; other++)
            if (!trial->present[component][mesh->nodes[mesh->cells[other]].tree] &&
                forest_contact(trial->forest, near, other) >= 0)
                return false;
    }
    return true;
}

/* A field is the sum of f times each component's polynomial, so this is the reproduction of f times
 * the target. Returns on how many cells it was checked. */
static int check_reproduction(const struct trial *trial, uint64_t *seed, int component, int degree)
{
    struct target target = {.degree = degree};
    for (int k = 0; k < 3 * degree; k++)
        target.roots[k % 3][k / 3] = random_between(seed, 0.5, 2);
    double *vector = SCRATCH(double, trial->space.unknown_count);
    struct fields *u = SCRATCH(struct fields, 1);
    interpolate(trial, component, &target, vector);
    CHECK_OK(fields_create(u, &trial->space, 1, vector, &error));
    int checked = 0;
    for (int cell = 0; cell < trial->space.cell_count; cell++) {
        if (component > 0 && !fully_enriched(trial, component, cell))
            continue;
        double t[3] = {random_uniform(seed), random_uniform(seed), random_uniform(seed)}, x[3],
               expected = 1;
        forest_to_space(trial->forest, cell, t, x);
        for (int d = 0; d < trial->space.dimension; d++)
            expected *= factor_at(&target, d, x[d]);
        for (int k = 0; k < COMPONENTS; k++)
            CHECK_NEAR(field_value(u, 0, cell, k, t), k == component ? expected : 0,
                       1e-12 * (1 + fabs(expected)));
        checked++;
    }
    return checked;
}

Test(reproduction, the_vertex_functions_sum_to_one)
{
    uint64_t seed = 12;
    for (int number = 0; number < 18; number++) {
        const struct trial *trial = trial_create(&seed, number);
        CHECK_EQUAL(check_reproduction(trial, &seed, 0, 0), trial->space.cell_count);
    }
}

Test(reproduction, each_component_holds_the_polynomials_of_its_lowest_degree)
{
    uint64_t seed = 13;
    int enriched[3] = {0};
    for (int number = 0; number < 24; number++) {
        const struct trial *trial = trial_create(&seed, number);
        check_reproduction(trial, &seed, 0, trial->lowest[0]);
        for (int k = 1; k < COMPONENTS; k++)
            enriched[number % 3] += check_reproduction(trial, &seed, k, trial->lowest[k]);
    }
    CHECK(enriched[0] > 50 && enriched[1] > 50 && enriched[2] > 50);
}

/* The patch test: a solution that the space holds comes out of the whole pipeline, with no
 * residual. Each enrichment's polynomial vanishes on the boundary, as the space requires. */
Test(reproduction, the_solver_returns_a_polynomial_plus_enrichments_to_rounding)
{
    static const char *const boxes[] = {"0 1", "0 1, 0 1", "0 1, 0 1, 0 1"};
    static const char *const bubbles[] = {"x*(1-x)", "x*(1-x)*y*(1-y)", "x*(1-x)*y*(1-y)*z*(1-z)"};
    static const char *const lines[] = {"x", "(x - y/2)", "(x - y/2 + z/3)"};
    uint64_t seed = 14;
    for (int number = 0; number < 12; number++) {
        const int d = number % 3, degree = 1 + random_below(&seed, d == 2 ? 3 : 7);
        const bool enriched = number >= 6;
        struct scenario *s = scenario_create(
            text("problem.equation = poisson | domain.box = %s | domain.cells = 2 | "
                 "problem.diffusion = 2 + %s | problem.reaction = 1 + r^2 |"
                 "problem.exact = (0.3 + %s)^%d + %d * %s * (exp(-3 * r) + sin(9 * %s)) | %s",
                 boxes[d], lines[d], lines[d], degree, enriched, bubbles[d], lines[d],
                 !enriched
                     ? (d > 0 ? text("domain.cut = %.*s", 7 * d + 5, "0.5 1, 0.5 1, 0.0 1") : "")
                     : text("enrichment.a.function = exp(-3 * r) | enrichment.a.degree = 2 | "
                            "enrichment.a.radius = 9 |"
                            "enrichment.b.function = sin(9 * %s) | enrichment.b.degree = 2 | "
                            "enrichment.b.radius = 9",
                            lines[d])),
            1);
        scenario_shuffle(s, &seed, d == 2 && enriched ? 1 : 2, 0.15, degree, degree + 2);
        CHECK_OK(run_cycle(&s->run, &error));
        /* Nearly dependent enrichments are stiffened by 2e-14, which may cost its square root. */
        CHECK_BETWEEN(quantity(s, 0, PUM_TRUE_ERROR_ENERGY), 0, enriched ? 2e-7 : 1e-11);
        CHECK_BETWEEN(quantity(s, 0, PUM_ETA), 0, enriched ? 2e-5 : 1e-9);
    }
}
