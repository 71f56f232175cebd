/* The sides of a domain, which are the smooth parts of its boundary, and the corners between them.
 *
 * A condition such as x > 0.99 is meant to name a side, yet it also holds on a sliver of each side
 * round the corner. This module tells such slivers from patches that are meant. */
#ifndef PUMICE_SPACE_SIDES_H
#define PUMICE_SPACE_SIDES_H

#include "mesh/mesh.h"

/* A vertex of a plane domain or an edge of a solid one, as one of its two sides sees it. */
struct corner {
    double ends[2][3];
    double inward[2][3]; /* the unit vectors into that side, and into the other */
    double reach[2];     /* how far a sliver may extend along them */
    int faces[2];
    int next; /* of the same side, or NONE */
};

/* Coarse faces are numbered 2 * dimension * tree + 2 * axis + side. */
struct domain_sides {
    int *side;         /* of each coarse face: the first face of its side */
    int *first_corner; /* of each side, or NONE */
    struct corner *corners;
    int corner_count;
    size_t capacity;
};

pum_status sides_create(struct domain_sides *sides, const struct mesh *mesh, pum_error *error);
void sides_destroy(struct domain_sides *sides);

struct condition {
    bool (*holds)(const void *context, const double point[3]);
    const void *context;
};

/* For a point of a coarse face at which the condition holds: how wide the sliver is that it lies
 * in, to a factor of 2 and as a share of its side; or 0 if it lies in none. */
double sides_sliver(const struct domain_sides *sides, int face, const double point[3],
                    struct condition condition);

#endif
