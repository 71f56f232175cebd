/* A partition of the coarse cells into blocks, by halving one axis at a time. It knows nothing of
 * how the mesh was refined. */
#ifndef PUMICE_BOUNDS_PARTITION_H
#define PUMICE_BOUNDS_PARTITION_H

#include "mesh/mesh.h"

/* A node of the binary tree over a coarse cell. */
struct block {
    int tree, first_child, axis; /* the last two are NONE unless it is halved */
    int leaf;                    /* its place in `leaves`, while it is not */
    double low[3], size[3];      /* as fractions of the coarse cell */
};

/* An interface is a least part of a plane that is made of whole faces on both sides. It is a run of
 * terms, one for each of those faces. */
struct interface_term {
    int leaf, axis, side; /* the face is 2 * axis + side of the leaf */
    double share;         /* of the interface's area; negative on one side */
    unsigned wider;       /* a bit for each axis along which another face is narrower */
    bool last;
};

struct partition {
    const struct mesh *mesh;
    struct block *blocks; /* the first are the coarse cells; numbers stay valid */
    int block_count;
    int *leaves;
    int leaf_count;
    struct interface_term *terms;
    int term_count;

    struct joint *joints; /* between coarse cells */
    int joint_count;
    struct facet *facets;
    int facet_count;
    size_t block_capacity, leaf_capacity, term_capacity, facet_capacity;
};

/* The term after the interface that starts at `first`. */
static inline int partition_interface_end(const struct partition *partition, int first)
{
    while (!partition->terms[first].last)
        first++;
    return first + 1;
}

/* One block for each coarse cell of the mesh, which is borrowed. */
pum_status partition_create(struct partition *partition, const struct mesh *mesh, pum_error *error);
void partition_destroy(struct partition *partition);

struct box partition_box(const struct partition *partition, int block);

/* Whether face 2 * axis + side of a block lies on the domain's boundary. */
bool partition_is_on_boundary(const struct partition *partition, int block, int face);

/* Whether its halves could still be told apart. */
bool partition_can_split(const struct partition *partition, int block, int axis);

/* Halves a leaf along each axis that has a bit in `axes`, as far as it can be. */
pum_status partition_split(struct partition *partition, int block, unsigned axes, pum_error *error);

/* Lists the leaves and the interfaces. Where faces of very different widths meet, it halves the
 * wider ones instead, so that blocks are added; it must then be called again. */
pum_status partition_connect(struct partition *partition, pum_error *error);

#endif
