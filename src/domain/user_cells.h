/* What a user's cells become, once user_mesh.h has checked them. */
#ifndef PUMICE_DOMAIN_USER_CELLS_H
#define PUMICE_DOMAIN_USER_CELLS_H

#include "domain/raw_mesh.h"
#include "mesh/hulls.h"
#include "mesh/mesh.h"

/* Faces on the boundary, rising, each as 6 * cell + 2 * axis + side; and cells. */
struct group {
    char *name;
    int64_t *faces;
    int *cells;
    int face_count, cell_count;
};

/* Why cells touch without sharing a face. Of several kinds, the last is the one to report. */
enum slit { NO_SLIT, SLIT_OF_FACES, SLIT_UNMERGED, SLIT_HANGING };

struct user_mesh {
    int dimension, cell_count, group_count;
    int splits;   /* how often the user's cells were split */
    int *parents; /* of each cell: the user's that it is part of */
    int *corners; /* as mesh_create() takes them */
    struct box *boxes;
    struct map *maps;
    struct hulls hulls;
    struct bounds hull;
    struct group *groups;
    enum slit slit;
    double slit_point[3];
    uint8_t *wraps;   /* as a mesh's; NULL if no faces are periodic */
    bool periodic[3]; /* some are joined straight across the hull, along that axis */
};

#endif
