#include "formats/gmsh.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"
#include "formats/gmsh_sections.h"
#include "formats/textfile.h"
#include "mesh/mesh.h"

#include <inttypes.h>

static int compare_entities(const void *left, const void *right)
{
    const struct gmsh_member *a = left, *b = right;
    return a->dimension != b->dimension ? compare_indices(&a->dimension, &b->dimension)
                                        : compare_indices(&a->entity, &b->entity);
}

static int compare_members(const void *left, const void *right)
{
    const struct gmsh_member *a = left, *b = right;
    const int order = compare_entities(a, b);
    return order != 0 ? order : compare_indices(&a->physical, &b->physical);
}

static pum_status take_vertices(struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    if (gmsh->node_count == 0)
        return PUM_BAD_INPUT(error, "the mesh has no nodes; save it again");
    qsort(gmsh->nodes, gmsh->node_count, sizeof *gmsh->nodes, compare_indices);
    PUM_TRY(PUM_ALLOCATE(raw_mesh->vertices, 3 * gmsh->node_count, error));
    raw_mesh->vertex_count = (int)gmsh->node_count;
    for (size_t k = 0; k < gmsh->node_count; k++) {
        if (k > 0 && gmsh->nodes[k].tag == gmsh->nodes[k - 1].tag)
            return PUM_BAD_INPUT(error, "two nodes have the tag %" PRId64, gmsh->nodes[k].tag);
        memcpy(raw_mesh->vertices + 3 * k, gmsh->nodes[k].x, sizeof gmsh->nodes->x);
    }
    return PUM_OK;
}

/* NONE if there is none of that tag. Most files leave no gaps between tags. */
static int find_node(const struct gmsh *gmsh, int64_t tag)
{
    const uint64_t guess = (uint64_t)tag - (uint64_t)gmsh->nodes->tag;
    if (guess < gmsh->node_count && gmsh->nodes[guess].tag == tag)
        return (int)guess;
    const struct gmsh_node *node =
        bsearch(&tag, gmsh->nodes, gmsh->node_count, sizeof *node, compare_indices);
    return node != NULL ? (int)(node - gmsh->nodes) : NONE;
}

static pum_status find_nodes(const struct gmsh *gmsh, const int64_t *element, int count,
                             int *vertices, pum_error *error)
{
    for (int k = 0; k < count; k++) {
        vertices[k] = find_node(gmsh, element[ELEMENT_NODES + k]);
        if (vertices[k] == NONE)
            return PUM_BAD_INPUT(
                error, "element %" PRId64 " has node %" PRId64 ", which $Nodes does not list",
                element[ELEMENT_TAG], element[ELEMENT_NODES + k]);
    }
    return PUM_OK;
}

/* Cells of fewer than three dimensions must leave the other coordinates alone. */
static pum_status check_flat(const struct gmsh *gmsh, const struct raw_mesh *raw_mesh,
                             size_t node_count, pum_error *error)
{
    const double *first = raw_mesh->vertices + 3 * (size_t)raw_mesh->cells[0];
    double extent = 0, height = 0;
    for (size_t k = 0; raw_mesh->dimension < 3 && k < node_count; k++) {
        const double *x = raw_mesh->vertices + 3 * (size_t)raw_mesh->cells[k];
        extent = real_max(extent, point_distance(x, first));
        for (int d = raw_mesh->dimension; d < 3; d++)
            height = real_max(height, fabs(x[d] - first[d]));
    }
    if (raw_mesh->dimension == 1 && (height > NEGLIGIBLE * extent || gmsh->geometry_dimension > 1))
        return PUM_BAD_INPUT(
            error,
            "the mesh has only lines, and they are no interval along x; run gmsh -2 or gmsh "
            "-3, and if there are physical groups, put the surface or the volume in one too");
    if (height > NEGLIGIBLE * extent)
        return PUM_BAD_INPUT(
            error, "the mesh has only surfaces, which do not lie in one plane of constant z; for a "
                   "solid, run gmsh -3, and put it in a Physical Volume");
    return PUM_OK;
}

static pum_status take_cells(const struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    const struct gmsh_elements *cells = &gmsh->elements[raw_mesh->dimension];
    const size_t node_count = cells->length - ELEMENT_NODES * cells->count;
    PUM_TRY(PUM_ALLOCATE(raw_mesh->cells, node_count, error));
    PUM_TRY(PUM_ALLOCATE(raw_mesh->types, cells->count, error));
    PUM_TRY(PUM_ALLOCATE(raw_mesh->labels, cells->count, error));
    raw_mesh->cell_count = (int)cells->count;
    const int64_t *element = cells->numbers;
    int *nodes = raw_mesh->cells;
    for (size_t k = 0; k < cells->count; k++) {
        const int count = cell_type_of(element[ELEMENT_TYPE]).nodes;
        raw_mesh->labels[k] = element[ELEMENT_TAG];
        raw_mesh->types[k] = (uint8_t)element[ELEMENT_TYPE];
        PUM_TRY(find_nodes(gmsh, element, count, nodes, error));
        nodes += count;
        element += ELEMENT_NODES + count;
    }
    return check_flat(gmsh, raw_mesh, node_count, error);
}

/* Leaves each member among the faces and cells once, in order, and with its group. */
static pum_status name_members(struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    struct gmsh_member *members = gmsh->members.items;
    const size_t count = gmsh->members.count;
    qsort(members, count, sizeof *members, compare_members);
    gmsh->members.count = 0;
    for (size_t k = 0; k < count; k++) {
        struct gmsh_member member = members[k];
        if (member.dimension < raw_mesh->dimension - 1 || member.dimension > raw_mesh->dimension ||
            (gmsh->members.count > 0 &&
             compare_members(&member, &members[gmsh->members.count - 1]) == 0))
            continue;
        char number[24];
        struct span name = {number, print_into(number, sizeof number, "%" PRId64, member.physical)};
        for (const struct gmsh_member *named = gmsh->names.items;
             named != NULL && named < gmsh->names.items + gmsh->names.count; named++)
            if (named->physical == member.physical && named->name.length > 0 &&
                (named->dimension == member.dimension || named->dimension < 0))
                name = named->name;
        PUM_TRY(raw_mesh_group(raw_mesh, name, &member.group, error));
        members[gmsh->members.count++] = member;
    }
    return PUM_OK;
}

/* Adds the element, which has that index among those of its dimension, to its entity's groups. */
static pum_status join_groups(const struct gmsh *gmsh, const int64_t *element, int index,
                              struct cell_type type, struct raw_mesh *raw_mesh, pum_error *error)
{
    const struct gmsh_member wanted = {type.dimension, .entity = element[ELEMENT_ENTITY]},
                             *first = gmsh->members.items, *end = first + gmsh->members.count,
                             *member = bsearch(&wanted, first, gmsh->members.count, sizeof wanted,
                                               compare_entities);
    if (member == NULL)
        return PUM_OK;
    const bool cell = type.dimension == raw_mesh->dimension;
    int corners[4] = {NONE, NONE, NONE, NONE};
    PUM_TRY(find_nodes(gmsh, element, cell ? 0 : type.corners, corners, error));
    while (member > first && compare_entities(member - 1, &wanted) == 0)
        member--;
    for (; member < end && compare_entities(member, &wanted) == 0; member++)
        PUM_TRY(cell ? raw_mesh_add_cells(raw_mesh, member->group, 1, &index, error)
                     : raw_mesh_add_faces(raw_mesh, member->group, 1, corners, error));
    return PUM_OK;
}

static pum_status take_groups(struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    PUM_TRY(name_members(gmsh, raw_mesh, error));
    for (int d = raw_mesh->dimension - 1; d <= raw_mesh->dimension; d++) {
        const int64_t *element = gmsh->elements[d].numbers;
        for (int k = 0; k < (int)gmsh->elements[d].count; k++) {
            const struct cell_type type = cell_type_of(element[ELEMENT_TYPE]);
            PUM_TRY(join_groups(gmsh, element, k, type, raw_mesh, error));
            element += ELEMENT_NODES + type.nodes;
        }
    }
    return PUM_OK;
}

/* A link between faces lists the nodes of their borders too, so those of lower dimension add
 * nothing. Gmsh also lists the links of parts that it did not save. */
static pum_status take_pairs(const struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    for (size_t k = 0; k < gmsh->pair_count; k++) {
        const struct gmsh_pair *listed = &gmsh->pairs[k];
        const struct periodic_pair pair = {find_node(gmsh, listed->nodes[0]), listed->link,
                                           find_node(gmsh, listed->nodes[1])};
        if (listed->dimension == raw_mesh->dimension - 1 && pair.vertex != NONE &&
            pair.image != NONE)
            PUM_TRY(raw_mesh_add_pair(raw_mesh, pair, error));
    }
    raw_mesh_sort_pairs(raw_mesh);
    return PUM_OK;
}

static pum_status fill_mesh(struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    for (int d = 1; d <= 3; d++)
        raw_mesh->dimension = gmsh->elements[d].count > 0 ? d : raw_mesh->dimension;
    if (raw_mesh->dimension == 0)
        return PUM_BAD_INPUT(
            error, "the mesh has no cells; run gmsh -1, -2 or -3, and if there are physical "
                   "groups, put the curve, the surface or the volume in one too");
    PUM_TRY(take_vertices(gmsh, raw_mesh, error));
    PUM_TRY(take_cells(gmsh, raw_mesh, error));
    PUM_TRY(take_pairs(gmsh, raw_mesh, error));
    return gmsh->members.count > 0 ? take_groups(gmsh, raw_mesh, error) : PUM_OK;
}

static bool is_binary(const char *bytes, size_t size)
{
    struct stream stream = {.at = bytes, .end = bytes + size};
    const bool headed = span_equals(stream_word(&stream), "$MeshFormat");
    (void)stream_word(&stream);
    return headed && span_equals(stream_word(&stream), "1");
}

pum_status gmsh_parse(char **bytes, size_t size, const char *path, struct raw_mesh *raw_mesh,
                      pum_error *error)
{
    if (!is_binary(*bytes, size)) {
        PUM_TRY(text_decode(path, bytes, size, error));
        size = strlen(*bytes);
    }
    struct stream stream = {
        .path = path, .begin = *bytes, .at = *bytes, .end = *bytes + size, .error = error};
    SCOPED_BY(gmsh_destroy) struct gmsh gmsh = {0};
    PUM_TRY(gmsh_read_sections(&stream, &gmsh));
    return error_locate(error, fill_mesh(&gmsh, raw_mesh, error), path);
}
