#include "formats/gmsh_entities.h"

#include "domain/raw_mesh.h"

#include <inttypes.h>

/* Format 2.0 gives no dimension. */
void gmsh_read_names(struct stream *stream, struct gmsh *gmsh)
{
    const int64_t count = stream_count(stream, stream_text_integer(stream));
    if (count + (int64_t)gmsh->names.count > MAX_GROUPS)
        stream_refuse(stream, "there are more than %d physical groups", MAX_GROUPS);
    for (int64_t k = 0; k < count && stream->status == PUM_OK; k++) {
        struct gmsh_member named = {.dimension = -1, .physical = stream_text_integer(stream)};
        if (stream_peek(stream) != '"') {
            named.dimension = named.physical;
            named.physical = stream_text_integer(stream);
        }
        named.name = stream_line(stream);
        if (named.name.length >= 2 && named.name.start[0] == '"')
            named.name = span_trim((struct span){named.name.start + 1, named.name.length - 2});
        gmsh_add_member(stream, &gmsh->names, named);
    }
}

static void skip_integers(struct stream *stream, int64_t count)
{
    for (count = stream_count(stream, count); count > 0; count--)
        (void)stream_integer(stream);
}

/* They need not be finite. */
static void skip_reals(struct stream *stream, int64_t count)
{
    for (count = stream_count(stream, count); count > 0; count--)
        if (stream->binary)
            (void)stream_real(stream);
        else
            (void)stream_word(stream);
}

/* Which partitions the entities lie in. */
struct partitions {
    int64_t first;
    bool several, shared; /* there are entities of more than one; there is one between two */
};

/* Returns whether the entity is part of one of its own dimension. One that only parts two
 * partitions lists the groups of the body around it, which are not its own. */
static bool read_parent(struct stream *stream, const struct gmsh *gmsh, int dimension,
                        struct partitions *partitions)
{
    const bool own = stream_integer(stream) == dimension;
    (void)stream_integer(stream);
    const int64_t count = gmsh_tag(stream, gmsh);
    partitions->shared |= count > 1;
    if (count != 1) {
        skip_integers(stream, count);
        return own;
    }
    const int64_t partition = stream_integer(stream);
    partitions->first = partitions->first != 0 ? partitions->first : partition;
    partitions->several |= partition != partitions->first;
    return own;
}

/* `partitions` is NULL for an entity of the geometry itself. */
static void read_entity(struct stream *stream, struct gmsh *gmsh, int dimension,
                        struct partitions *partitions)
{
    struct gmsh_member member = {.dimension = dimension, .entity = stream_integer(stream)};
    const bool own = partitions == NULL || read_parent(stream, gmsh, dimension, partitions);
    gmsh->geometry_dimension = dimension;
    skip_reals(stream, dimension == 0 && gmsh->format == GMSH_4_1 ? 3 : 6);
    for (int64_t left = stream_count(stream, stream_size(stream)); left > 0; left--) {
        member.physical = imaxabs(stream_integer(stream));
        if (own)
            gmsh_add_member(stream, &gmsh->members, member);
    }
    skip_integers(stream, dimension > 0 ? stream_size(stream) : 0);
}

static void read_entity_lists(struct stream *stream, struct gmsh *gmsh,
                              struct partitions *partitions)
{
    int64_t counts[4];
    for (int d = 0; d < 4; d++)
        counts[d] = stream_count(stream, stream_size(stream));
    for (int d = 0; d < 4; d++)
        for (int64_t k = 0; k < counts[d] && stream->status == PUM_OK; k++)
            read_entity(stream, gmsh, d, partitions);
}

void gmsh_read_entities(struct stream *stream, struct gmsh *gmsh)
{
    read_entity_lists(stream, gmsh, NULL);
}

void gmsh_read_partitions(struct stream *stream, struct gmsh *gmsh)
{
    struct partitions partitions = {0};
    const int64_t count = gmsh_tag(stream, gmsh);
    skip_integers(stream, 2 * stream_count(stream, gmsh_tag(stream, gmsh))); /* the ghosts */
    read_entity_lists(stream, gmsh, &partitions);
    if (partitions.shared && !partitions.several)
        stream_refuse(stream,
                      "the file holds only partition %" PRId64 " of %" PRId64
                      "; save them all in one file, without -part_split",
                      partitions.first, count);
}

/* The pairs of nodes say all, so the transformation is skipped. Returns how many there are. */
static int64_t skip_transformation(struct stream *stream, const struct gmsh *gmsh)
{
    enum { ENTRIES = 16 };
    if (gmsh->format == GMSH_4_1) {
        skip_reals(stream, stream_size(stream));
    } else if (stream->binary) {
        const int64_t count = stream_size(stream);
        if (count >= 0)
            return count;
        skip_reals(stream, ENTRIES);
    } else if (stream_peek(stream) == 'A') {
        skip_reals(stream, 1 + ENTRIES); /* with the word "Affine" */
    }
    return stream_size(stream);
}

/* Before format 4, the section is text in a binary file too. */
void gmsh_read_periodic(struct stream *stream, struct gmsh *gmsh)
{
    const bool binary = stream->binary;
    stream->binary &= gmsh->format >= GMSH_4_0;
    for (int64_t links = stream_count(stream, gmsh_tag(stream, gmsh));
         links > 0 && stream->status == PUM_OK; links--) {
        struct gmsh_pair pair = {stream_integer(stream), .link = (int)gmsh->pair_count};
        skip_integers(stream, 2);
        for (int64_t left = stream_count(stream, skip_transformation(stream, gmsh)); left > 0;
             left--) {
            for (int k = 0; k < 2; k++)
                pair.nodes[k] = gmsh_tag(stream, gmsh);
            if (GMSH_RESERVED(stream, gmsh->pairs, gmsh->pair_capacity, gmsh->pair_count + 1))
                gmsh->pairs[gmsh->pair_count++] = pair;
        }
    }
    stream->binary = binary;
}
