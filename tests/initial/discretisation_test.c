#include "support/scenario.h"

static const char *enrichments(const char *first, const char *second)
{
    return text("domain.box = 1 2, 1 2, 1 2 | domain.cells = 2 | method.degree = 3 | "
                "enrichment.a.radius = 9 | enrichment.b.radius = 9 "
                "| enrichment.a.function = %s | enrichment.b.function = %s",
                first, second);
}

static const struct notes *notes_on(const char *description)
{
    return &scenario_create(description, 1)->history.notes;
}

Test(dependence, is_noted_for_a_polynomial_of_the_space_along_every_axis)
{
    CHECK_CONTAINS(
        notes_on(enrichments("exp(x)", "(x * y * z)^3"))->text[0],
        "b.function: 'function' is a dependent enrichment: it is a polynomial of the space, and");
    for (int d = 0; d < 3; d++)
        CHECK_EQUAL(
            notes_on(enrichments(text("%c^4", "xyz"[d]), text("1 + 1e-6 * exp(%c)", "xyz"[d])))
                ->count,
            0);
    CHECK_EQUAL(notes_on(enrichments("exp(x)", "max(z - 1.5, 0)^4"))->count, 0);
    CHECK_EQUAL(notes_on(enrichments("x", "2 * x"))->count, 2);
}

Test(dependence, is_noted_for_a_multiple_on_the_same_cells_alone)
{
    CHECK_CONTAINS(notes_on(enrichments("exp(-r)", "-3 * exp(-r)"))->text[0],
                   "a multiple of enrichment.a.function");
    for (int d = 0; d < 3; d++)
        CHECK_EQUAL(
            notes_on(enrichments("exp(-r)", text("exp(-r) * (1 + 1e-4 * %c)", "xyz"[d])))->count,
            0);
    CHECK_EQUAL(notes_on("domain.box = 0 4 | domain.cells = 4 | enrichment.a.function = exp(x) | "
                         "enrichment.b.function = exp(x) | enrichment.b.center = 4")
                    ->count,
                0);
}

static const char *enriched_cells(const char *settings)
{
    const struct basis *basis =
        &scenario_at(text("domain.box = 0 6, 0 2 | domain.cells = 6 2 | enrichment.a.function = "
                          "exp(-r) | enrichment.a.degree = 2 | %s",
                          settings),
                     STAGE_MESH)
             ->discretisation.basis;
    char *digits = SCRATCH(char, 13);
    for (int cell = 0; cell < 12; cell++)
        digits[cell] = (char)('0' + basis_degrees(basis, cell)[1]);
    return digits;
}

Test(discretisation, enriches_the_cells_that_touch_the_centre_or_lie_within_the_radius)
{
    CHECK_CONTAINS(enriched_cells("enrichment.a.center = 2 1"), "022000022000");
    CHECK_CONTAINS(enriched_cells("enrichment.a.center = 2.01 0.99"), "002000000000");
    CHECK_CONTAINS(enriched_cells("enrichment.a.center = 2.5 0.5 | enrichment.a.radius = 1"),
                   "022200002000");
}

Test(discretisation, tells_an_enrichment_that_is_periodic_from_one_that_is_not)
{
    const struct {
        const char *function;
        bool aperiodic;
    } cases[] = {{"exp(sin(2 * pi * y / 3) + x)", false},
                 {"exp(-(z - 7)^2) * x", false},
                 {"sin(pi * (y - 2) / 3)", false},
                 {"exp(y)", true},
                 {"1 + 1e-9 * z", true},
                 {"1 + (x > 1.5) * y", true},
                 {"1 + (x < 1.5) * (y > 4) * z", true},
                 {"1 + ((x < 1) + (x > 2) + (y < 1.9) + (y > 5.1)) * z + exp(x)", false}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct run *run =
            scenario_at(text("domain.box = 1 2, 2 5, 5 9 | domain.cells = 2 | domain.periodic = y "
                             "z | enrichment.a.radius = 99 | enrichment.a.function = %s",
                             cases[k].function),
                        STAGE_MESH);
        CHECK_THAT(run->discretisation.basis.components[1].aperiodic == cases[k].aperiodic, "%s",
                   cases[k].function);
    }
}

/* Splitting every cell of a cube adds eight nodes for each, and the space takes as much again. */
Test(discretisation, foresees_the_memory_of_the_next_mesh)
{
    struct run *run = scenario_at(
        "domain.box = 0 1, 0 1, 0 1 | domain.cells = 2 | method.degree = 2", STAGE_MESH);
    const double bytes = 2 * 9 * mesh_bytes(&run->discretisation.mesh);
    const int marks[8] = {PUM_SPLIT, PUM_SPLIT, PUM_SPLIT, PUM_SPLIT,
                          PUM_SPLIT, PUM_SPLIT, PUM_SPLIT, PUM_SPLIT};
    run->budget.memory = 0.99 * bytes;
    CHECK_EQUAL(discretisation_refine(&run->discretisation, marks, &error), PUM_ERROR_LIMIT);
    run->budget.memory = 1.01 * bytes;
    CHECK_OK(discretisation_refine(&run->discretisation, marks, &error));
    CHECK(run->discretisation.mesh.cell_count == 64 &&
          *basis_degrees(&run->discretisation.basis, 70) == 2);
}
