/* A user's mesh while it is made: what the steps of user_mesh_create() share. */
#ifndef PUMICE_DOMAIN_DRAFT_H
#define PUMICE_DOMAIN_DRAFT_H

#include "domain/canonical_order.h"
#include "domain/user_cells.h"
#include "domain/vertex_sets.h"

/* A face of a cell is 6 * cell + 2 * axis + side. */
struct draft {
    const struct raw_mesh *given, *tensor; /* the user's cells, and the same or their pieces */
    struct user_mesh *mesh;
    struct sorted_cell *cells;
    struct vertex_sets faces;
    int (*holders)[2]; /* of each of those; the second is NONE on the boundary */
    int *masters;      /* of each vertex: the least of those that periodic faces join it to */
};

/* Fails with a message about the user's cell of which that cell is part. */
static inline pum_status draft_refuse(const struct draft *draft, int cell, const char *why,
                                      pum_error *error)
{
    return raw_mesh_refuse(draft->given, draft->mesh->parents[cell], why, error);
}

/* Returns how many vertices the face has. */
static inline int draft_face_vertices(const struct draft *draft, int face, int vertices[4])
{
    int count = 0;
    for (int c = 0; c < 1 << draft->mesh->dimension && count < 4; c++)
        if ((c >> face % 6 / 2 & 1) == face % 2)
            vertices[count++] = draft->cells[face / 6].corners[c];
    return count;
}

/* The number in `faces` of the one with those vertices, if it is on the boundary; or NONE. */
static inline int draft_outer_face(const struct draft *draft, const int *vertices)
{
    const int number =
        vertex_sets_find(&draft->faces, vertex_set_of(1 << (draft->mesh->dimension - 1), vertices));
    return number >= 0 && draft->holders[number][1] == NONE ? number : NONE;
}

#endif
