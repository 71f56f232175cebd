/* What the sections of a Gmsh file list, still under the file's own tags. */
#ifndef PUMICE_FORMATS_GMSH_SECTIONS_H
#define PUMICE_FORMATS_GMSH_SECTIONS_H

#include "formats/gmsh_stream.h"

struct gmsh_node {
    int64_t tag; /* first, so that nodes sort as their tags do */
    double x[3];
};

/* In format 2.2, an element's physical group stands for its entity. */
struct gmsh_elements {
    int64_t *numbers; /* of each: its tag, its entity, and the tags of its nodes */
    size_t count, capacity;
};

static inline size_t gmsh_element_width(int dimension)
{
    return 2 + ((size_t)1 << dimension);
}

/* An entity that is in a physical group; or a group's name. */
struct gmsh_member {
    int64_t dimension, entity, physical;
    struct span name;
    int group; /* of the raw mesh */
};

struct gmsh_members {
    struct gmsh_member *items;
    size_t count, capacity;
};

struct gmsh {
    struct gmsh_node *nodes;
    size_t node_count, node_capacity;
    struct gmsh_elements elements[4]; /* points, lines, quadrilaterals and hexahedra */
    struct gmsh_members members, names;
};

/* The names point into the stream. */
pum_status gmsh_read_sections(struct stream *stream, struct gmsh *gmsh);
void gmsh_destroy(struct gmsh *gmsh);

#endif
