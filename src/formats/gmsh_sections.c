#include "formats/gmsh_sections.h"

#include "base/numbers.h"
#include "domain/cell_type.h"
#include "formats/gmsh_entities.h"
#include "mesh/mesh.h"

#include <inttypes.h>

static void read_format(struct stream *stream, struct gmsh *gmsh)
{
    const struct span version = stream_word(stream);
    if (span_equals(version, "4.1"))
        gmsh->format = GMSH_4_1;
    else if (span_equals(version, "4") || span_equals(version, "4.0"))
        gmsh->format = GMSH_4_0;
    else if (version.start[0] == '2')
        gmsh->format = GMSH_2;
    else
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

/* The count of a section's items, or from format 4 on, of its blocks. */
static int64_t read_heading(struct stream *stream, const struct gmsh *gmsh)
{
    const bool blocks = gmsh->format >= GMSH_4_0;
    const int64_t count = blocks ? stream_size(stream) : stream_text_integer(stream);
    for (int k = 0; blocks && k < (gmsh->format == GMSH_4_1 ? 3 : 1); k++)
        (void)stream_size(stream);
    if (!blocks)
        (void)stream_line(stream);
    return stream_count(stream, count);
}

/* The `kind` is the type of its elements, or whether its nodes have parameters. */
struct block_heading {
    int64_t dimension, entity, kind, count;
};

static struct block_heading read_block_heading(struct stream *stream, const struct gmsh *gmsh)
{
    int64_t numbers[3];
    for (int k = 0; k < 3; k++)
        numbers[k] = stream_integer(stream);
    const bool entity_first = gmsh->format == GMSH_4_0;
    return (struct block_heading){numbers[entity_first], numbers[!entity_first], numbers[2],
                                  stream_count(stream, stream_size(stream))};
}

static void add_node(struct stream *stream, struct gmsh *gmsh)
{
    const struct gmsh_node node = {.tag = gmsh_tag(stream, gmsh)};
    if (gmsh->node_count == 8 * (size_t)MAX_CELLS)
        stream_refuse(stream, "there are more than %zu nodes", gmsh->node_count);
    if (GMSH_RESERVED(stream, gmsh->nodes, gmsh->node_capacity, gmsh->node_count + 1))
        gmsh->nodes[gmsh->node_count++] = node;
}

static void skip_parameters(struct stream *stream, int64_t count)
{
    for (int k = 0; k < count && k < 3; k++)
        (void)stream_real(stream);
}

/* Format 4.1 has all their tags first, and the others have each before its point. */
static void read_node_run(struct stream *stream, struct gmsh *gmsh, int64_t count,
                          int64_t parameters)
{
    const size_t first = gmsh->node_count;
    for (int64_t k = 0; gmsh->format == GMSH_4_1 && k < count; k++)
        add_node(stream, gmsh);
    for (size_t k = first; k < first + (size_t)count; k++) {
        if (gmsh->format != GMSH_4_1)
            add_node(stream, gmsh);
        if (stream->status != PUM_OK || gmsh->nodes == NULL)
            return;
        double *x = gmsh->nodes[k].x;
        for (int d = 0; d < 3; d++)
            x[d] = stream_real(stream);
        if (!(fabs(x[0]) + fabs(x[1]) + fabs(x[2]) < MAX_COORDINATE))
            stream_refuse(stream, "a node's coordinates are not finite, or beyond 1e30");
        skip_parameters(stream, parameters);
    }
}

static void read_nodes(struct stream *stream, struct gmsh *gmsh)
{
    const int64_t count = read_heading(stream, gmsh);
    if (gmsh->format < GMSH_4_0)
        read_node_run(stream, gmsh, count, 0);
    for (int64_t k = 0; gmsh->format >= GMSH_4_0 && k < count && stream->status == PUM_OK; k++) {
        const struct block_heading block = read_block_heading(stream, gmsh);
        read_node_run(stream, gmsh, block.count, block.kind != 0 ? block.dimension : 0);
    }
}

/* Of format 2. Only the nodes of curves and surfaces have parameters. */
static void read_parametric_nodes(struct stream *stream, struct gmsh *gmsh)
{
    for (int64_t left = read_heading(stream, gmsh); left > 0 && stream->status == PUM_OK; left--) {
        read_node_run(stream, gmsh, 1, 0);
        const int64_t dimension = stream_integer(stream);
        (void)stream_integer(stream);
        skip_parameters(stream, dimension % 3);
    }
}

static struct cell_type type_of(struct stream *stream, int64_t number)
{
    pum_error why;
    const struct cell_type type = cell_type_of(number);
    if (type.nodes == 0 && cell_type_check(number, &why) != PUM_OK)
        stream_refuse(stream, "%s", why.message);
    return type;
}

/* `head` has the numbers before the nodes. */
static void read_element(struct stream *stream, struct gmsh *gmsh, struct cell_type type,
                         const int64_t head[ELEMENT_NODES])
{
    struct gmsh_elements *list = &gmsh->elements[type.dimension];
    if (list->count == MAX_CELLS)
        stream_refuse(stream, "there are more than %d cells", MAX_CELLS);
    if (!GMSH_RESERVED(stream, list->numbers, list->capacity,
                       list->length + ELEMENT_NODES + (size_t)type.nodes))
        return;
    for (int k = 0; k < ELEMENT_NODES + type.nodes; k++)
        list->numbers[list->length++] = k < ELEMENT_NODES ? head[k] : gmsh_tag(stream, gmsh);
    list->count++;
}

static void read_element_block(struct stream *stream, struct gmsh *gmsh)
{
    const struct block_heading block = read_block_heading(stream, gmsh);
    const struct cell_type type = type_of(stream, block.kind);
    for (int64_t left = block.count; left > 0 && stream->status == PUM_OK; left--)
        read_element(stream, gmsh, type,
                     (const int64_t[]){gmsh_tag(stream, gmsh), block.entity, block.kind});
}

/* Before format 4: one element in ASCII, or a run of one type in binary. Returns how many. The
 * first label is the physical group. Format 1 has two more: the entity, and the number of nodes. */
static int64_t read_element_run(struct stream *stream, struct gmsh *gmsh)
{
    struct gmsh_members *members = &gmsh->members;
    int64_t tag = stream->binary ? 0 : stream_integer(stream);
    const int64_t number = stream_integer(stream);
    const struct cell_type type = type_of(stream, number);
    const int64_t count = stream->binary ? stream_count(stream, stream_integer(stream)) : 1;
    const int64_t labels =
        gmsh->format == GMSH_1 ? 3 : stream_count(stream, stream_integer(stream));
    for (int64_t k = 0; k < count && stream->status == PUM_OK; k++) {
        tag = stream->binary ? stream_integer(stream) : tag;
        const int64_t physical = labels > 0 ? imaxabs(stream_integer(stream)) : 0;
        for (int64_t label = 1; label < labels; label++)
            (void)stream_integer(stream);
        const struct gmsh_member *last =
            members->count > 0 ? &members->items[members->count - 1] : NULL;
        if (physical != 0 &&
            (last == NULL || last->physical != physical || last->dimension != type.dimension))
            gmsh_add_member(stream, members,
                            (struct gmsh_member){.dimension = type.dimension,
                                                 .entity = physical,
                                                 .physical = physical});
        read_element(stream, gmsh, type, (const int64_t[]){tag, physical, number});
    }
    return count;
}

static void read_elements(struct stream *stream, struct gmsh *gmsh)
{
    for (int64_t left = read_heading(stream, gmsh); left > 0 && stream->status == PUM_OK;)
        if (gmsh->format >= GMSH_4_0) {
            read_element_block(stream, gmsh);
            left--;
        } else {
            left -= read_element_run(stream, gmsh);
        }
}

static bool ends_section(struct span word, struct span name)
{
    return word.length == name.length + 3 && span_equals((struct span){word.start, 4}, "$End") &&
           span_hash((struct span){word.start + 4, word.length - 4}, 0) ==
               span_hash((struct span){name.start + 1, name.length - 1}, 0);
}

static void read_section(struct stream *stream, struct gmsh *gmsh, struct span name)
{
    static const struct {
        const char *name;
        void (*read)(struct stream *, struct gmsh *);
    } sections[] = {{"$MeshFormat", read_format},
                    {"$PhysicalNames", gmsh_read_names},
                    {"$Entities", gmsh_read_entities},
                    {"$PartitionedEntities", gmsh_read_partitions},
                    {"$Nodes", read_nodes},
                    {"$NOD", read_nodes},
                    {"$ParametricNodes", read_parametric_nodes},
                    {"$Elements", read_elements},
                    {"$ELM", read_elements},
                    {"$Periodic", gmsh_read_periodic}};
    int k = 0;
    while (k < COUNT_OF(sections) && !span_equals(name, sections[k].name))
        k++;
    (void)stream_line(stream);
    if (k < COUNT_OF(sections))
        sections[k].read(stream, gmsh);
    struct span word = stream_word(stream);
    while (k == COUNT_OF(sections) && word.length > 0 && !ends_section(word, name))
        word = stream_word(stream);
    if (!ends_section(word, name))
        stream_refuse(stream, "%.*s does not end where its counts say; save the file again",
                      SPAN_ARGUMENTS(name));
}

pum_status gmsh_read_sections(struct stream *stream, struct gmsh *gmsh)
{
    struct span word = stream_word(stream);
    gmsh->format = span_equals(word, "$NOD") ? GMSH_1 : GMSH_2;
    if (gmsh->format != GMSH_1 && !span_equals(word, "$MeshFormat") &&
        !span_equals(word, "$Comments"))
        stream_refuse(stream, "this is no Gmsh mesh, which starts with $MeshFormat; make one with "
                              "gmsh -2 or gmsh -3");
    for (; word.length > 0 && stream->status == PUM_OK; word = stream_word(stream))
        if (word.start[0] == '$')
            read_section(stream, gmsh, word);
    return stream->status;
}

void gmsh_destroy(struct gmsh *gmsh)
{
    free(gmsh->nodes);
    free(gmsh->pairs);
    for (int d = 0; d < 4; d++)
        free(gmsh->elements[d].numbers);
    free(gmsh->members.items);
    free(gmsh->names.items);
}
