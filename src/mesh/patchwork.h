/* A user's cells, checked and in a standard form.
 *
 * Each is turned to lie most nearly along the axes, they are sorted along a space-filling curve,
 * and vertices are numbered as they come. So no result depends on how the mesh was numbered. */
#ifndef PUMICE_MESH_PATCHWORK_H
#define PUMICE_MESH_PATCHWORK_H

#include "mesh/drawing.h"
#include "mesh/mesh.h"

/* Faces on the boundary, rising, each as 6 * cell + 2 * axis + side. */
struct group {
    char *name;
    int64_t *faces;
    int face_count;
};

struct patchwork {
    int dimension, cell_count, group_count;
    int *corners; /* as mesh_create() takes them */
    struct box *boxes;
    struct map *maps;
    struct bounds hull;
    struct group *groups;
    bool has_slit; /* cells touch there without sharing their vertices */
    double slit[3];
};

pum_status patchwork_create(struct patchwork *patchwork, const struct drawing *drawing,
                            pum_error *error);
void patchwork_destroy(struct patchwork *patchwork);

#endif
