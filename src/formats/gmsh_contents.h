/* What the sections of a Gmsh file list, still under the file's own tags. */
#ifndef PUMICE_FORMATS_GMSH_CONTENTS_H
#define PUMICE_FORMATS_GMSH_CONTENTS_H

#include "base/memory.h"
#include "formats/gmsh_stream.h"

enum gmsh_format { GMSH_1, GMSH_2, GMSH_4_0, GMSH_4_1 };

struct gmsh_node {
    int64_t tag; /* first, so that nodes sort as their tags do */
    double x[3];
};

/* Each element has these numbers, the last of them for each of its nodes. Before format 4, its
 * physical group stands for its entity. */
enum { ELEMENT_TAG, ELEMENT_ENTITY, ELEMENT_TYPE, ELEMENT_NODES };

struct gmsh_elements {
    int64_t *numbers;
    size_t count, length, capacity; /* the first is of elements, and the others of numbers */
};

/* An entity that is in a physical group; or a group's name. */
struct gmsh_member {
    int64_t dimension, entity, physical; /* a name's dimension is negative if it holds for all */
    struct span name;
    int group; /* of the raw mesh */
};

struct gmsh_members {
    struct gmsh_member *items;
    size_t count, capacity;
};

/* A node that a periodic link between two entities of that dimension takes to another. */
struct gmsh_pair {
    int64_t dimension, nodes[2];
    int link;
};

struct gmsh {
    enum gmsh_format format;
    struct gmsh_node *nodes;
    struct gmsh_pair *pairs;
    size_t node_count, node_capacity, pair_count, pair_capacity;
    struct gmsh_elements elements[4]; /* by dimension */
    struct gmsh_members members, names;
    int geometry_dimension; /* of the highest entity, meshed or not; 0 if the file does not say */
};

#define GMSH_RESERVED(stream, array, capacity, count)                                              \
    ((stream)->status == PUM_OK &&                                                                 \
     stream_absorb(stream, PUM_RESERVE(array, capacity, count, (stream)->error)))

static inline void gmsh_add_member(struct stream *stream, struct gmsh_members *list,
                                   struct gmsh_member member)
{
    if (GMSH_RESERVED(stream, list->items, list->capacity, list->count + 1))
        list->items[list->count++] = member;
}

/* The tag of a node or an element, which only the latest format has as a size_t. */
static inline int64_t gmsh_tag(struct stream *stream, const struct gmsh *gmsh)
{
    return gmsh->format == GMSH_4_1 ? stream_size(stream) : stream_integer(stream);
}

#endif
