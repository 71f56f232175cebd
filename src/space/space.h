/* A conforming space: its unknowns, and how each cell's shape functions are made of them.
 *
 * Constrained unknowns are eliminated. Those that Dirichlet data fix are numbered after the free
 * ones, and exist only where the data is not zero. A space stays valid when its mesh is refined. */
#ifndef PUMICE_SPACE_SPACE_H
#define PUMICE_SPACE_SPACE_H

#include "space/basis.h"

/* A component on a cell where it is present. Its shape functions are the cell's from `offset` on.
 */
struct part {
    int component, degree, offset;
};

/* The cell's shape function `local` gets `weight` times the cell's unknown in `slot`. */
struct term {
    int local, slot;
    double weight;
};

/* Ranges of the arrays below; each ends where the next cell's begins. */
struct cell_start {
    size_t part, term, unknown, local;
};

/* A bit for each face of a cell, 2 * axis + side, that has a Dirichlet condition; and another. */
struct sides {
    uint8_t fixed, natural;
};

struct space {
    const struct basis *basis;
    int dimension, cell_count;
    int free_count, unknown_count; /* the second includes the fixed ones */
    double *fixed;                 /* their values, from free_count on */
    int *nodes;                    /* of each cell */
    struct sides *sides;           /* likewise */

    struct cell_start *start;
    struct part *parts;
    struct term *terms; /* by rising slot */
    int64_t *unknowns;  /* rising */
    size_t part_capacity, term_capacity, unknown_capacity;
};

/* One cell of a space. */
struct cell {
    int index, node;
    struct box box;
    struct sides sides;
    const struct part *parts; /* the first is the polynomial one */
    const struct term *terms;
    const int64_t *unknowns;
    int part_count, term_count, unknown_count, local_count;
};

pum_status space_create(struct space *space, const struct basis *basis, pum_error *error);
void space_destroy(struct space *space);

static inline struct cell space_cell(const struct space *space, int index)
{
    const struct cell_start begin = space->start[index], end = space->start[index + 1];
    return (struct cell){.index = index,
                         .node = space->nodes[index],
                         .box = mesh_node_box(space->basis->mesh, space->nodes[index]),
                         .sides = space->sides[index],
                         .parts = space->parts + begin.part,
                         .terms = space->terms + begin.term,
                         .unknowns = space->unknowns + begin.unknown,
                         .part_count = (int)(end.part - begin.part),
                         .term_count = (int)(end.term - begin.term),
                         .unknown_count = (int)(end.unknown - begin.unknown),
                         .local_count = (int)(end.local - begin.local)};
}

static inline int cell_highest_degree(const struct cell *cell)
{
    int degree = 0;
    for (int k = 0; k < cell->part_count; k++)
        degree = cell->parts[k].degree > degree ? cell->parts[k].degree : degree;
    return degree;
}

/* Projects the Dirichlet data again, after they have changed. */
pum_status space_renew_fixed(struct space *space, pum_error *error);

/* An order of the free unknowns that keeps a Cholesky factor sparse: order[k] comes k-th. */
pum_status space_dissect(const struct space *space, int64_t *order, pum_error *error);

#endif
