/* The paper's two experiments on single elements, from Pumice's own matrices and shape functions.
 * Prints rows for figures.py. */
#include "support/check.h"
#include "support/scenario.h"

#include "assemble/system.h"

#include <stdio.h>

enum { MOST = 4, SAMPLES = 17 };

/* Of a small positive definite matrix; and of the same with its diagonal scaled to 1. */
static void print_determinants(const struct pattern *pattern, const double *values)
{
    CHECK(pattern->size <= MOST);
    double a[MOST][MOST] = {{0}}, determinant = 1, diagonal = 1;
    for (int j = 0; j < pattern->size; j++) {
        for (int64_t k = pattern->start[j]; k < pattern->start[j + 1]; k++)
            a[pattern->row[k]][j] = a[j][pattern->row[k]] = values[k];
        diagonal *= a[j][j];
    }
    for (int k = 0; k < pattern->size; k++) {
        determinant *= a[k][k];
        for (int i = k + 1; i < pattern->size; i++)
            for (int j = k + 1; j < pattern->size; j++)
                a[i][j] -= a[i][k] * a[k][j] / a[k][k];
    }
    printf(" %g %g", determinant, determinant / diagonal);
}

/* Two linear cells on [0, 2], the first enriched about x0. Only the right end is fixed. */
static void two_elements(double x0)
{
    struct scenario *s = scenario_create(
        text("problem.mass = 0.5 | domain.box = 0 2 | domain.cells = 2 | method.refinement = h | "
             "boundary.right.where = x > 1 | enrichment.f.function = exp(-r) | "
             "enrichment.f.center = %g | enrichment.f.radius = %g",
             x0, 0.6 - x0),
        1);
    boundary_map_destroy(&s->run.discretisation.basis.boundary);
    CHECK_OK(boundary_map_create(&s->run.discretisation.basis.boundary, &s->run.discretisation.mesh,
                                 s->run.discretisation.boundaries, 1, &error));
    struct space space;
    struct system system;
    CHECK_OK(space_create(&space, &s->run.discretisation.basis, &error));
    CHECK_OK(system_assemble(&system, &s->run.discretisation.integrator, &space, &error));
    printf("determinant %g", x0);
    print_determinants(&system.pattern, system.mass);
    print_determinants(&system.pattern, system.stiffness);
    printf("\n");
    system_destroy(&system);
    space_destroy(&space);
    scenario_destroy(s);
}

/* Cell 0 has been split, and its last child's far corner is the centre of the square. */
static void print_if_central(const struct fields *fields, int component)
{
    if (field_value(fields, 0, 3, component, (const double[3]){1, 1, 0}) != 1)
        return;
    for (int cell = 0; cell < fields->space->cell_count; cell++) {
        const struct box box = space_cell(fields->space, cell).box;
        for (int j = 0; j < SAMPLES; j++)
            for (int i = 0; i < SAMPLES; i++) {
                const double t[3] = {i / (SAMPLES - 1.0), j / (SAMPLES - 1.0), 0};
                printf("shape %d %d %.17g %.17g %.17g\n", component, cell,
                       box.origin[0] + box.size[0] * t[0], box.origin[1] + box.size[1] * t[1],
                       field_value(fields, 0, cell, NONE, t));
            }
    }
}

static void hanging_node(void)
{
    struct scenario *s =
        scenario_create("domain.box = 0 1, 0 1 | domain.cells = 2 | method.refinement = h | "
                        "enrichment.f.function = exp(-r) | enrichment.f.radius = 2",
                        1);
    CHECK_OK(mesh_refine(&s->run.discretisation.mesh, (bool[4]){true}, &error));
    CHECK_OK(basis_inherit(&s->run.discretisation.basis, &error));
    struct space space;
    CHECK_OK(space_create(&space, &s->run.discretisation.basis, &error));
    for (int unknown = 0; unknown < space.unknown_count; unknown++) {
        double *vector = SCRATCH(double, space.unknown_count);
        vector[unknown] = 1;
        struct fields fields;
        CHECK_OK(fields_create(&fields, &space, 1, vector, &error));
        print_if_central(&fields, 0);
        print_if_central(&fields, 1);
        fields_destroy(&fields);
    }
    space_destroy(&space);
    scenario_destroy(s);
}

int main(void)
{
    for (int k = 0; k <= 10; k++)
        two_elements(-k);
    hanging_node();
    return 0;
}
