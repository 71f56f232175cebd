/* Cells as their user gave them, not yet checked. */
#ifndef PUMICE_DOMAIN_RAW_MESH_H
#define PUMICE_DOMAIN_RAW_MESH_H

#include "base/error.h"
#include "base/text.h"
#include "domain/cell_type.h"

#include <stdint.h>

/* Faces and cells under one name. A face is 2^(dimension - 1) indices of vertices, in any order; a
 * triangle's last is negative. */
struct raw_group {
    char *name;
    int *faces, *cells;
    int face_count, cell_count;
    size_t face_capacity, cell_capacity;
    bool walled; /* its faces stay on the boundary, even if they are periodic */
};

/* A link joins each face whose vertices it has to the face of their images. */
struct periodic_pair {
    int vertex, link, image;
};

struct raw_mesh {
    int dimension, vertex_count, cell_count, group_count;
    double *vertices; /* three coordinates each */
    int *cells;       /* the nodes of each in turn, in Gmsh's order, as indices of vertices */
    uint8_t *types;   /* Gmsh's numbers; NULL if all are straight tensor-product cells */
    int64_t *labels;  /* of the cells, for messages; NULL for their indices */
    struct raw_group *groups;
    struct periodic_pair *pairs; /* by rising vertex and link, once they are sorted */
    size_t pair_count, group_capacity, pair_capacity;
};

enum { MAX_GROUPS = 10000 };

static inline struct cell_type raw_cell_type(const struct raw_mesh *raw_mesh, int cell)
{
    return cell_type_of(raw_mesh->types != NULL ? raw_mesh->types[cell]
                                                : cell_type_tensor(raw_mesh->dimension, 1));
}

/* The coordinates of a vertex, with 0 beyond the dimension. */
void raw_vertex(const struct raw_mesh *raw_mesh, int vertex, double x[3]);

/* Fails with "cell LABEL, at (x, y, z), why". */
pum_status raw_mesh_refuse(const struct raw_mesh *raw_mesh, int cell, const char *why,
                           pum_error *error);

/* The index of the group of that name, in any case. It is added if it is new. */
pum_status raw_mesh_group(struct raw_mesh *raw_mesh, struct span name, int *group,
                          pum_error *error);

/* These add to a group; or on failure, nothing. */
pum_status raw_mesh_add_faces(struct raw_mesh *raw_mesh, int group, int count, const int *faces,
                              pum_error *error);
pum_status raw_mesh_add_cells(struct raw_mesh *raw_mesh, int group, int count, const int *cells,
                              pum_error *error);

pum_status raw_mesh_add_pair(struct raw_mesh *raw_mesh, struct periodic_pair pair,
                             pum_error *error);
void raw_mesh_sort_pairs(struct raw_mesh *raw_mesh);

/* Finds the first link after *link that has an image for each of the vertices. Start with a
 * negative one. */
bool raw_mesh_next_link(const struct raw_mesh *raw_mesh, int count, const int *vertices, int *link,
                        int *images);

void raw_mesh_destroy(struct raw_mesh *raw_mesh);

#endif
