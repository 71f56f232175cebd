/* Fields at single points, against the definition of the shape functions. */
#include "space/construction.h"
#include "space/point.h"
#include "support/scenario.h"

static const char *const ENRICHED[] = {
    "domain.box = 1 3 | enrichment.a.center = 2",
    "domain.box = 1 3, 0 0.5 | enrichment.a.center = 2 0.25",
    "domain.box = 1 3, 0 0.5, -4 4 | enrichment.a.center = 2 0.25 0"};

static struct fields random_fields(const struct space *space, uint64_t *seed)
{
    double *vectors = SCRATCH(double, 2 * space->unknown_count);
    for (int i = 0; i < 2 * space->unknown_count; i++)
        vectors[i] = i % space->unknown_count < space->free_count ? random_between(seed, -1, 1) : 0;
    struct fields fields = {0};
    CHECK_OK(fields_create(&fields, space, 2, vectors, &error));
    return fields;
}

/* The enrichment has no value at its centre, which is a corner of every cell, and the limit 1. */
Test(point, has_the_value_and_the_gradient_of_an_enriched_field_even_at_a_removable_pole)
{
    uint64_t seed = 1;
    for (int dimension = 1; dimension <= 3; dimension++) {
        const struct space *space =
            scenario_at(
                text("%s | domain.cells = 2 | method.degree = 3 | enrichment.a.degree = 2 | "
                     "enrichment.a.function = sin(r) / r",
                     ENRICHED[dimension - 1]),
                STAGE_SPACE)
                ->discretisation.space;
        SCOPED_BY(fields_destroy) struct fields fields = random_fields(space, &seed);
        for (int index = 0; index < space->cell_count; index++) {
            const struct cell cell = space_cell(space, index);
            double t[3] = {0}, corner[3] = {0}, jet[JET_GRADIENT], values[2] = {NAN, NAN};
            for (int d = 0; d < dimension; d++) {
                t[d] = random_between(&seed, 0.1, 0.9);
                corner[d] = cell.box.origin[d] < POINT(2, 0.25, 0)[d];
            }
            CHECK_OK(point_evaluate(&cell, space->basis->components, dimension,
                                    fields_on_cell(&fields, 1, index), t, JET_GRADIENT, jet,
                                    &error));
            CHECK_NEAR(jet[ROW_VALUE], field_value(&fields, 1, index, NONE, t), 1e-13);
            for (int d = 0; d < 3; d++) {
                const double *axis = POINT(d == 0, d == 1, d == 2),
                             rise =
                                 field_value(&fields, 1, index, NONE, POINT_ALONG(t, 1e-6, axis)) -
                                 field_value(&fields, 1, index, NONE, POINT_ALONG(t, -1e-6, axis));
                CHECK_NEAR(jet[ROW_GRADIENT + d],
                           d < dimension ? rise / (2e-6 * cell.box.size[d]) : 0, 1e-7);
            }
            CHECK_OK(point_values(&fields, index, t, values, &error));
            for (int field = 0; field < 2; field++)
                CHECK_NEAR(values[field], field_value(&fields, field, index, NONE, t), 1e-13);
            CHECK_OK(point_values(&fields, index, corner, values, &error));
            CHECK_NEAR(values[0],
                       field_value(&fields, 0, index, 0, corner) +
                           field_value(&fields, 0, index, 1, corner),
                       1e-11);
        }
    }
}

Test(field, stays_the_same_function_as_its_degree_rises_to_the_highest)
{
    uint64_t seed = 2;
    struct scenario *s = scenario_create("domain.box = 0 1, 0 2 | domain.cells = 2 1 | "
                                         "method.degree = 9 | method.max_degree = 10",
                                         1);
    struct basis *basis = &s->run.discretisation.basis;
    struct space spaces[3];
    for (int k = 0; k < 3; k++) { /* the first cell's is raised, and then the second's */
        if (k > 0)
            *basis_degrees(basis, basis->mesh->cells[k - 1]) = MAX_DEGREE;
        CHECK_OK(space_create(&spaces[k], basis, &error));
    }
    for (int k = 0; k < 2; k++) {
        SCOPED_BY(fields_destroy) struct fields old = random_fields(&spaces[k], &seed), fresh = {0};
        const size_t size = 2 * (size_t)spaces[k + 1].unknown_count;
        double *vectors = memset(SCRATCH(double, size), 255, size * sizeof(double));
        CHECK_OK(fields_transfer(&old, &spaces[k + 1], vectors, &error));
        CHECK_OK(fields_create(&fresh, &spaces[k + 1], 2, vectors, &error));
        for (int at = 0; at < 4; at++)
            CHECK_NEAR(field_value(&fresh, at / 2, at % 2, NONE, OFF_CENTER),
                       field_value(&old, at / 2, at % 2, NONE, OFF_CENTER), 1e-14);
        fields_destroy(&fresh);
    }
    for (int k = 0; k < 3; k++)
        space_destroy(&spaces[k]);
    scenario_destroy(s);
}
