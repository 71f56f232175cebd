#include "formats/gmsh_sections.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "mesh/mesh.h"
#include "mesh/raw_mesh.h"

#include <inttypes.h>

struct parse {
    struct stream *stream;
    struct gmsh *gmsh;
    bool blocks;    /* format 4.1 */
    int unfit_type; /* the highest of the types that cannot be used, or 0 */
    const char *unfit_at;
};

#define RESERVED(stream, array, capacity, count)                                                   \
    ((stream)->status == PUM_OK &&                                                                 \
     stream_absorb(stream, PUM_RESERVE(array, capacity, count, (stream)->error)))

static void add_member(struct stream *stream, struct gmsh_members *list, struct gmsh_member member)
{
    if (RESERVED(stream, list->items, list->capacity, list->count + 1))
        list->items[list->count++] = member;
}

static void read_format(struct parse *parse)
{
    struct stream *stream = parse->stream;
    const struct span version = stream_word(stream);
    parse->blocks = span_equals(version, "4.1");
    if (!parse->blocks && version.start[0] != '2')
        stream_refuse(stream,
                      "format '%.*s' cannot be read; save with -format msh41 or -format msh22",
                      SPAN_ARGUMENTS(version));
    const bool binary = stream_text_integer(stream) != 0;
    stream->size_bytes = (size_t)stream_text_integer(stream);
    (void)stream_line(stream);
    stream->binary = binary;
    const int64_t one = binary ? stream_integer(stream) : 1;
    stream->swapped = one == 1 << 24;
    if (one != 1 && !stream->swapped)
        stream_refuse(stream, "the binary data are damaged; was the file copied as text?");
}

static void read_names(struct parse *parse)
{
    struct stream *stream = parse->stream;
    const int64_t count = stream_count(stream, stream_text_integer(stream));
    if (count + (int64_t)parse->gmsh->names.count > MAX_GROUPS)
        stream_refuse(stream, "there are more than %d physical groups", MAX_GROUPS);
    for (int64_t k = 0; k < count && stream->status == PUM_OK; k++) {
        struct gmsh_member named = {.dimension = stream_text_integer(stream)};
        named.physical = stream_text_integer(stream);
        named.name = stream_line(stream);
        if (named.name.length >= 2 && named.name.start[0] == '"')
            named.name = span_trim((struct span){named.name.start + 1, named.name.length - 2});
        add_member(stream, &parse->gmsh->names, named);
    }
}

static void read_entity(struct parse *parse, int dimension)
{
    struct stream *stream = parse->stream;
    struct gmsh_member member = {.dimension = dimension, .entity = stream_integer(stream)};
    for (int k = 0; k < (dimension == 0 ? 3 : 6); k++) /* an empty one's bounds may not be finite */
        if (stream->binary)
            (void)stream_real(stream);
        else
            (void)stream_word(stream);
    for (int64_t left = stream_count(stream, stream_size(stream)); left > 0; left--) {
        member.physical = imaxabs(stream_integer(stream));
        add_member(stream, &parse->gmsh->members, member);
    }
    for (int64_t left = dimension > 0 ? stream_count(stream, stream_size(stream)) : 0; left > 0;
         left--)
        (void)stream_integer(stream);
}

static void read_entities(struct parse *parse)
{
    int64_t counts[4];
    for (int d = 0; d < 4; d++)
        counts[d] = stream_count(parse->stream, stream_size(parse->stream));
    for (int d = 0; d < 4; d++)
        for (int64_t k = 0; k < counts[d] && parse->stream->status == PUM_OK; k++)
            read_entity(parse, d);
}

static void read_point(struct stream *stream, double x[3])
{
    for (int d = 0; d < 3; d++)
        x[d] = stream_real(stream);
    if (!(fabs(x[0]) + fabs(x[1]) + fabs(x[2]) < MAX_COORDINATE))
        stream_refuse(stream, "a node's coordinates are not finite, or beyond 1e30");
}

static void add_node(struct parse *parse, int64_t tag)
{
    struct gmsh *gmsh = parse->gmsh;
    if (gmsh->node_count == 8 * (size_t)MAX_CELLS)
        stream_refuse(parse->stream, "there are more than %zu nodes", gmsh->node_count);
    if (RESERVED(parse->stream, gmsh->nodes, gmsh->node_capacity, gmsh->node_count + 1))
        gmsh->nodes[gmsh->node_count++] = (struct gmsh_node){.tag = tag};
}

/* The count of a section of format 2.2, or of the blocks of one of 4.1. */
static int64_t read_heading(const struct parse *parse)
{
    struct stream *stream = parse->stream;
    const int64_t count = parse->blocks ? stream_size(stream) : stream_text_integer(stream);
    for (int k = 0; parse->blocks && k < 3; k++)
        (void)stream_size(stream);
    if (!parse->blocks)
        (void)stream_line(stream);
    return stream_count(stream, count);
}

static void read_nodes(struct parse *parse)
{
    struct stream *stream = parse->stream;
    struct gmsh *gmsh = parse->gmsh;
    for (int64_t left = read_heading(parse); left > 0 && stream->status == PUM_OK; left--) {
        const size_t first = gmsh->node_count;
        int64_t head[3] = {0}; /* the dimension, the entity, and whether parameters follow */
        for (int k = 0; parse->blocks && k < 3; k++)
            head[k] = stream_integer(stream);
        if (!parse->blocks)
            add_node(parse, stream_integer(stream));
        for (int64_t n = parse->blocks ? stream_count(stream, stream_size(stream)) : 0; n > 0; n--)
            add_node(parse, stream_size(stream));
        for (size_t n = first;
             gmsh->nodes != NULL && n < gmsh->node_count && stream->status == PUM_OK; n++) {
            read_point(stream, gmsh->nodes[n].x);
            for (int k = 0; head[2] != 0 && k < head[0] && k < 3; k++)
                (void)stream_real(stream);
        }
    }
}

/* The straight elements, by Gmsh's number. Those that can be used have a dimension. */
static const struct kind {
    int nodes, dimension;
    const char *name;
} kinds[] = {[1] = {2, 1, NULL},          [2] = {3, NONE, "triangles"},
             [3] = {4, 2, NULL},          [4] = {4, NONE, "tetrahedra"},
             [5] = {8, 3, NULL},          [6] = {6, NONE, "prisms"},
             [7] = {5, NONE, "pyramids"}, [15] = {1, 0, NULL}};

static const struct kind *kind_of(struct parse *parse, int64_t type)
{
    const bool straight = type >= 0 && type < COUNT_OF(kinds) && kinds[type].nodes > 0;
    if (!straight)
        stream_refuse(parse->stream,
                      "elements of type %" PRId64
                      " are curved or of higher order, and cannot be used; mesh with "
                      "Mesh.ElementOrder = 1, and set 'degree' in [method]",
                      type);
    if (straight && kinds[type].name != NULL && type > parse->unfit_type) {
        parse->unfit_type = (int)type;
        parse->unfit_at = parse->stream->at;
    }
    return &kinds[straight ? type : 1];
}

static void read_element(struct parse *parse, const struct kind *kind, int64_t tag, int64_t entity)
{
    struct stream *stream = parse->stream;
    int64_t numbers[2 + 8] = {tag, entity};
    for (int k = 0; k < kind->nodes; k++)
        numbers[2 + k] = parse->blocks ? stream_size(stream) : stream_integer(stream);
    if (kind->dimension < 1)
        return;
    struct gmsh_elements *list = &parse->gmsh->elements[kind->dimension];
    const size_t width = gmsh_element_width(kind->dimension);
    if (list->count == MAX_CELLS)
        stream_refuse(stream, "there are more than %d cells", MAX_CELLS);
    if (RESERVED(stream, list->numbers, list->capacity, (list->count + 1) * width))
        memcpy(list->numbers + list->count++ * width, numbers, width * sizeof *numbers);
}

static void read_element_block(struct parse *parse)
{
    struct stream *stream = parse->stream;
    (void)stream_integer(stream);
    const int64_t entity = stream_integer(stream);
    const struct kind *kind = kind_of(parse, stream_integer(stream));
    for (int64_t left = stream_count(stream, stream_size(stream));
         left > 0 && stream->status == PUM_OK; left--)
        read_element(parse, kind, stream_size(stream), entity);
}

/* Of format 2.2: one element in ASCII, or a run of one type in binary. Returns how many. */
static int64_t read_element_run(struct parse *parse)
{
    struct stream *stream = parse->stream;
    struct gmsh_members *members = &parse->gmsh->members;
    int64_t tag = stream->binary ? 0 : stream_integer(stream);
    const struct kind *kind = kind_of(parse, stream_integer(stream));
    const int64_t count = stream->binary ? stream_count(stream, stream_integer(stream)) : 1;
    const int64_t labels = stream_count(stream, stream_integer(stream));
    for (int64_t k = 0; k < count && stream->status == PUM_OK; k++) {
        tag = stream->binary ? stream_integer(stream) : tag;
        const int64_t physical = labels > 0 ? imaxabs(stream_integer(stream)) : 0;
        for (int64_t label = 1; label < labels; label++)
            (void)stream_integer(stream);
        const struct gmsh_member *last =
            members->count > 0 ? &members->items[members->count - 1] : NULL;
        if (physical != 0 &&
            (last == NULL || last->physical != physical || last->dimension != kind->dimension))
            add_member(stream, members,
                       (struct gmsh_member){
                           .dimension = kind->dimension, .entity = physical, .physical = physical});
        read_element(parse, kind, tag, physical);
    }
    return count;
}

static void read_elements(struct parse *parse)
{
    for (int64_t left = read_heading(parse); left > 0 && parse->stream->status == PUM_OK;)
        if (parse->blocks) {
            read_element_block(parse);
            left--;
        } else {
            left -= read_element_run(parse);
        }
}

static void refuse_partitions(struct parse *parse)
{
    stream_refuse(parse->stream, "the mesh is partitioned; save it whole, without -part");
}

static bool ends_section(struct span word, struct span name)
{
    return word.length == name.length + 3 && span_equals((struct span){word.start, 4}, "$End") &&
           span_hash((struct span){word.start + 4, word.length - 4}, 0) ==
               span_hash((struct span){name.start + 1, name.length - 1}, 0);
}

static void read_section(struct parse *parse, struct span name)
{
    static const struct {
        const char *name;
        void (*read)(struct parse *);
    } sections[] = {{"$MeshFormat", read_format}, {"$PhysicalNames", read_names},
                    {"$Entities", read_entities}, {"$PartitionedEntities", refuse_partitions},
                    {"$Nodes", read_nodes},       {"$Elements", read_elements}};
    struct stream *stream = parse->stream;
    int k = 0;
    while (k < COUNT_OF(sections) && !span_equals(name, sections[k].name))
        k++;
    (void)stream_line(stream);
    if (k < COUNT_OF(sections))
        sections[k].read(parse);
    struct span word = stream_word(stream);
    while (k == COUNT_OF(sections) && word.length > 0 && !ends_section(word, name))
        word = stream_word(stream);
    if (!ends_section(word, name))
        stream_refuse(stream, "%.*s does not end where its counts say; save the file again",
                      SPAN_ARGUMENTS(name));
}

pum_status gmsh_read_sections(struct stream *stream, struct gmsh *gmsh)
{
    struct parse parse = {.stream = stream, .gmsh = gmsh};
    struct span word = stream_word(stream);
    if (!span_equals(word, "$MeshFormat") && !span_equals(word, "$Comments"))
        stream_refuse(stream, "this is no Gmsh mesh, which starts with $MeshFormat; make one with "
                              "gmsh -2 or gmsh -3");
    for (; word.length > 0 && stream->status == PUM_OK; word = stream_word(stream))
        if (word.start[0] == '$')
            read_section(&parse, word);
    if (parse.unfit_type > 0) {
        const bool flat = parse.unfit_type == 2 && gmsh->elements[3].count == 0;
        stream->at = parse.unfit_at;
        stream_refuse(
            stream,
            "the mesh has %s, and only quadrilaterals and hexahedra can be used; in Gmsh, set %s",
            kinds[parse.unfit_type].name,
            flat ? "Mesh.RecombineAll = 1 and Mesh.SubdivisionAlgorithm = 1"
                 : "Mesh.SubdivisionAlgorithm = 2");
    }
    return stream->status;
}

void gmsh_destroy(struct gmsh *gmsh)
{
    free(gmsh->nodes);
    for (int d = 0; d < 4; d++)
        free(gmsh->elements[d].numbers);
    free(gmsh->members.items);
    free(gmsh->names.items);
}
