#include "space/nested_dissection.h"
#include "support/scenario.h"

#include <cholmod.h>

/* The operations of a Cholesky factorisation in that order; without one, in the order of METIS. */
static double operations(const struct pattern *pattern, int64_t *order)
{
    const size_t n = (size_t)pattern->size;
    cholmod_sparse matrix = {.nrow = n,
                             .ncol = n,
                             .nzmax = (size_t)pattern->start[n],
                             .p = pattern->start,
                             .i = pattern->row,
                             .stype = 1,
                             .itype = CHOLMOD_LONG,
                             .sorted = 1,
                             .packed = 1};
    cholmod_common common;
    cholmod_l_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = order != NULL ? CHOLMOD_GIVEN : CHOLMOD_METIS;
    cholmod_factor *factor = cholmod_l_analyze_p(&matrix, order, NULL, 0, &common);
    CHECK(factor != NULL); /* which it is only if the order is a permutation */
    const double count = common.fl;
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
    return count;
}

static void refine_towards_origin(struct run *run, int rounds)
{
    for (int round = 0; round < rounds; round++) {
        bool *marked = SCRATCH(bool, run->discretisation.mesh.cell_count);
        for (int cell = 0; cell < run->discretisation.mesh.cell_count; cell++) {
            const struct box box =
                mesh_node_box(&run->discretisation.mesh, run->discretisation.mesh.cells[cell]);
            marked[cell] = true;
            for (int d = 0; d < run->discretisation.mesh.dimension; d++)
                marked[cell] &= fabs(box.origin[d] + box.size[d] / 2) < box.size[d];
        }
        CHECK_OK(mesh_refine(&run->discretisation.mesh, marked, &error));
        CHECK_OK(basis_inherit(&run->discretisation.basis, &error));
    }
}

Test(dissect, orders_even_and_graded_meshes_about_as_well_as_metis)
{
    static const struct {
        const char *description;
        int rounds;
    } cases[] = {{"domain.box = 0 5, 0 1 | domain.cells = 300 20", 0},
                 {"domain.box = 0 1, 0 1, 0 1 | domain.cells = 12", 0},
                 {"domain.box = -1 1, -1 1, -1 1 | domain.cells = 4 | method.degree = 2", 12}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        struct run *run = &scenario_create(cases[k].description, 1)->run;
        struct pattern pattern;
        refine_towards_origin(run, cases[k].rounds);
        CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
        CHECK_OK(pattern_create(&pattern, &run->discretisation.spaces[0], THREADS(1), &error));
        int64_t *order = SCRATCH(int64_t, pattern.size);
        CHECK_OK(nested_dissection(&run->discretisation.spaces[0], order, &error));
        CHECK_BETWEEN(operations(&pattern, order) / operations(&pattern, NULL), 0, 1.3);
        pattern_destroy(&pattern);
    }
}
