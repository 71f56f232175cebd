#include "support/scenario.h"

static int count_unknowns(const char *description, int split)
{
    struct run *run = &scenario_create(description, 1)->run;
    if (split != NONE) {
        bool *marked = SCRATCH(bool, run->discretisation.mesh.cell_count);
        marked[split] = true;
        CHECK_OK(mesh_refine(&run->discretisation.mesh, marked, &error));
        CHECK_OK(basis_inherit(&run->discretisation.basis, &error));
    }
    CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
    return run->discretisation.spaces[0].free_count;
}

#define CUBE "domain.box = -2 2, -2 2, -2 2 | domain.cells = 4 | "

Test(space, has_the_dimension_that_counting_gives)
{
    CHECK_EQUAL(count_unknowns("domain.box = 0 1 | domain.cells = 3 | method.degree = 10", NONE),
                29);
    CHECK_EQUAL(count_unknowns(CUBE "method.degree = 3", NONE), 11 * 11 * 11);
    /* One split cell gains only what lies inside it. */
    CHECK_EQUAL(count_unknowns(CUBE "method.degree = 3", 21), 11 * 11 * 11 + 5 * 5 * 5 - 2 * 2 * 2);
    CHECK_EQUAL(
        count_unknowns("l-shape.ini | method.refinement = h | domain.cells = 2 | method.degree = 2",
                       NONE),
        5);
}

Test(space, enriches_only_what_lies_inside_the_enriched_cells)
{
    CHECK_EQUAL(count_unknowns(CUBE "enrichment.a.function = exp(-r)", NONE), 27 + 1);
    CHECK_EQUAL(
        count_unknowns(CUBE "enrichment.a.function = exp(-r) | enrichment.a.degree = 3", NONE),
        27 + 125);
    CHECK_EQUAL(
        count_unknowns(CUBE "enrichment.a.function = exp(-r) | enrichment.a.radius = 9", NONE),
        27 + 27);
    CHECK_EQUAL(count_unknowns(CUBE "enrichment.a.function = exp(-r) | enrichment.a.radius = 9 |"
                                    "enrichment.a.degree = 2 | enrichment.a.tied = yes",
                               21),
                27 + 1 + 1);
    CHECK_EQUAL(
        count_unknowns(CUBE "enrichment.a.function = exp(-r) | enrichment.b.function = exp(-2*r) |"
                            "enrichment.b.center = 1 0 0 | enrichment.b.degree = 2",
                       NONE),
        27 + 1 + 27);
}

Test(space, gives_a_shared_face_the_lower_degree)
{
    struct run *run =
        &scenario_create("domain.box = 0 2, 0 1 | domain.cells = 2 1 | method.degree = 5", 1)->run;
    basis_degrees(&run->discretisation.basis, 1)[0] = 3;
    CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
    CHECK_EQUAL(run->discretisation.spaces[0].free_count, 4 * 4 + 2 * 2 + 2);
}

Test(space, gives_each_boundary_face_to_the_first_section_that_claims_it)
{
    const struct scenario *s =
        scenario_solve("problem.equation = poisson | domain.box = 0 1, 0 1 | domain.cells = 2 | "
                       "problem.exact = 3 | stop.cycles = 1 |"
                       "boundary.left.where = x < 0.01 | boundary.left.value = 1 + y | "
                       "boundary.low.where = y < 0.01 |"
                       "boundary.low.value = 0 | boundary.top.where = y > 0.99");
    const struct fields *u = &s->run.solution.fields;
    CHECK_NEAR(field_value(u, 0, 0, NONE, (double[3]){0, 0}), 1, 1e-15);
    CHECK_NEAR(field_value(u, 0, 2, NONE, (double[3]){0, 1}), 2, 1e-15);
    CHECK_NEAR(field_value(u, 0, 1, NONE, (double[3]){1, 0}), 0, 1e-15);
    CHECK_NEAR(field_value(u, 0, 3, NONE, (double[3]){0, 1}), 3, 1e-15);
    CHECK_NEAR(field_value(u, 0, 3, NONE, (double[3]){1, 0}), 3, 1e-15);
}

Test(field, is_the_same_function_after_refinement)
{
    static const char *const boxes[] = {"-1 1", "-1 1, -1 1", "-1 1, -1 1, -1 1"};
    uint64_t seed = 7;
    for (int trial = 0; trial < 9; trial++) {
        struct scenario *s =
            scenario_create(text("domain.box = %s | domain.cells = 2 | enrichment.a.function = "
                                 "exp(x) | enrichment.a.degree = 2 |"
                                 "enrichment.a.center = %.*s | enrichment.b.function = exp(-r)",
                                 boxes[trial % 3], 4 * (trial % 3) + 3, "0.5 0.0 0.0"),
                            1);
        struct run *run = &s->run;
        struct space *spaces = run->discretisation.spaces;
        scenario_shuffle(s, &seed, 1, 0.2, 1, 3);
        CHECK_OK(space_create(&spaces[0], &run->discretisation.basis, &error));
        double *old = SCRATCH(double, 2 * spaces[0].unknown_count);
        for (int i = 0; i < 2 * spaces[0].unknown_count; i++)
            old[i] = random_between(&seed, -1, 1);
        struct fields *fields = SCRATCH(struct fields, 2);
        CHECK_OK(fields_create(&fields[0], &spaces[0], 2, old, &error));

        scenario_shuffle(s, &seed, 1, 0.2, 3, 4);
        CHECK_OK(space_create(&spaces[1], &run->discretisation.basis, &error));
        double *carried = SCRATCH(double, 2 * spaces[1].unknown_count);
        CHECK_OK(fields_transfer(&fields[0], &spaces[1], carried, &error));
        CHECK_OK(fields_create(&fields[1], &spaces[1], 2, carried, &error));
        for (int cell = 0; cell < spaces[1].cell_count; cell++) {
            const struct node *node = &run->discretisation.mesh.nodes[spaces[1].nodes[cell]];
            int source = 0;
            while (spaces[0].nodes[source] != spaces[1].nodes[cell] &&
                   spaces[0].nodes[source] != node->parent)
                source++;
            double t[3] = {0.3, 0.8, 0.45}, before[3];
            for (int d = 0; d < 3; d++)
                before[d] = spaces[0].nodes[source] == node->parent
                                ? ((double)(node->coordinate[d] % 2) + t[d]) / 2
                                : t[d];
            CHECK_NEAR(field_value(&fields[1], 1, cell, NONE, t),
                       field_value(&fields[0], 1, source, NONE, before), 1e-12);
        }
    }
}

Test(field, keeps_every_coefficient_when_the_degree_rises)
{
    struct run *run =
        &scenario_create(
             "domain.box = 0 1 | domain.cells = 1 | method.degree = 9 | method.max_degree = 10", 1)
             ->run;
    double raised[9];
    CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
    CHECK_OK(fields_create(&run->solution.fields, &run->discretisation.spaces[0], 1,
                           (double[]){1, 2, 3, 4, 5, 6, 7, 8}, &error));
    basis_degrees(&run->discretisation.basis, 0)[0] = 10;
    CHECK_OK(space_create(&run->discretisation.spaces[1], &run->discretisation.basis, &error));
    CHECK_OK(
        fields_transfer(&run->solution.fields, &run->discretisation.spaces[1], raised, &error));
    for (int k = 0; k < 9; k++)
        CHECK_EQUAL(raised[k], (k + 1) % 9);
}

Test(space, trims_the_products_of_bubbles_above_two_more_than_the_degree)
{
    struct run *run = &scenario_create("domain.box = 0 2, 0 1, 0 1 | domain.cells = 2 1 1", 1)->run;
    run->discretisation.basis.components[0].trimmed = true;
    for (int p = 2; p <= MAX_DEGREE; p++) {
        int count = 0;
        for (int i = 2; i <= p; i++)
            for (int j = 2; j <= p; j++) {
                count += i + j <= p + 2; /* on the one inner face */
                for (int k = 2; k <= p; k++)
                    count += 2 * (i + j + k <= p + 2);
            }
        basis_degrees(&run->discretisation.basis, 0)[0] =
            basis_degrees(&run->discretisation.basis, 1)[0] = (uint8_t)p;
        CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
        CHECK_EQUAL(run->discretisation.spaces[0].free_count, count);
        const struct cell cell = space_cell(&run->discretisation.spaces[0], 0);
        CHECK_EQUAL(cell.term_count,
                    cell.unknown_count); /* no two shape functions share an unknown */
        space_destroy(&run->discretisation.spaces[0]);
    }
}
