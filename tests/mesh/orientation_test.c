#include "mesh/orientation.h"
#include "support/forest.h"

/* The true geometry tells which axes of the two cells run alike. */
Test(orientation, pairs_the_axes_that_run_along_each_other_in_space)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 12; trial++) {
        const int dimension = 2 + trial % 2;
        struct forest *forest = forest_create(&seed, dimension, 2, 1);
        const struct mesh *mesh = &forest->mesh;
        for (int at = 0; at < 2 * dimension * mesh->cell_count; at++) {
            const int cell = at / (2 * dimension), face = at % (2 * dimension),
                      other = mesh_neighbour(mesh, cell, face / 2, face % 2);
            if (other == NONE)
                continue;
            const struct orientation way = mesh_orientation(mesh, cell, face, other);
            const struct placement *near = &forest->placements[mesh->nodes[mesh->cells[cell]].tree],
                                   *far = &forest->placements[mesh->nodes[mesh->cells[other]].tree];
            for (int d = 0; d < dimension; d++) {
                const bool opposed = near->backwards[d] != far->backwards[way.axis[d]];
                CHECK_EQUAL(far->axis[way.axis[d]], near->axis[d]);
                if (d == face / 2)
                    CHECK_EQUAL(way.number, 2 * way.axis[d] + (face % 2 == opposed));
                else
                    CHECK_EQUAL(way.backwards[d], opposed);
            }
        }
        mesh_destroy(&forest->mesh);
    }
}
