#include "driver/state_search.h"

#include "mesh/locator.h"

/* A search follows as many more states as lack, but no more than it has and this many. More would
 * cost vectors where the count is only loose. Tuned. */
enum { FEW_STATES = 6 };

/* A cell under a lacking state is split until it spans no more than this many radians of it, and a
 * quarter more for each degree. Then it gains MORE_DEGREES in each search, or is split if it
 * cannot; but not in the first CHEAP_SEARCHES, while only the count may be at fault. Finer cells
 * need fewer searches, and cost unknowns. Tuned. */
static const double WIDEST_PHASE = 3;
enum { MORE_DEGREES = 2, CHEAP_SEARCHES = 2 };

/* The first search looks at the blocks with this share of the heaviest one's weight, and each later
 * one goes that much farther into the tails. Less refines more cells. Tuned. */
static const double TAIL_SHARE = 1e-3;

/* Marks the cells under the blocks that are too wide; if there are none, all under them. */
static bool mark_blocks(const struct completeness *own, const struct basis *basis,
                        const struct locator *locator, int max_degree, int *marks)
{
    const struct state_block *first = own->count.blocks, *end = first + own->count.block_count;
    double least = 0;
    for (const struct state_block *block = first; block < end; block++)
        least = real_max(least, block->weight);
    least *= pow(TAIL_SHARE, own->searches);
    const int passes = 1 + (own->count.clearly || own->searches > CHEAP_SEARCHES);
    bool any_wide = false;
    for (int pass = 0; pass < passes && !any_wide; pass++)
        for (const struct state_block *block = first; block < end; block++) {
            double t[3];
            const int cell =
                block->weight >= least ? locator_find(locator, block->center, t) : NONE;
            if (cell == NONE)
                continue;
            const struct box box = locator_box(locator, cell);
            const int degree = *basis_degrees(basis, basis->mesh->cells[cell]);
            bool wide = false;
            for (int d = 0; d < locator->dimension; d++)
                wide |= block->wavenumber[d] * box.size[d] > WIDEST_PHASE * (1 + degree / 4.0);
            any_wide |= wide;
            if (pass == 0 && wide)
                marks[cell] = PUM_SPLIT;
            else if (pass == 1)
                marks[cell] =
                    degree < max_degree ? int_min(MORE_DEGREES, max_degree - degree) : PUM_SPLIT;
        }
    return any_wide;
}

pum_status state_search(struct discretisation *discretisation, int max_degree,
                        struct solution *solution, pum_error *error)
{
    struct completeness *own = &solution->completeness;
    own->searches++;
    fields_destroy(&solution->fields); /* the next solve is cold, and so looks everywhere */
    solution->shift.known = false;
    for (bool again = true; again;) {
        PUM_SCRATCH(int, marks, discretisation->mesh.cell_count, error);
        struct locator locator;
        const pum_status status = locator_create(&locator, &discretisation->mesh, error);
        again = status == PUM_OK &&
                mark_blocks(own, &discretisation->basis, &locator, max_degree, marks);
        locator_destroy(&locator);
        PUM_TRY(status);
        PUM_TRY(discretisation_refine(discretisation, marks, error));
    }
    const int more = int_min(own->count.lacking, solution->count + FEW_STATES) + 1;
    return solution_resize(solution, solution->count + more, error);
}
