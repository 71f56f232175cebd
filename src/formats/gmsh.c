#include "formats/gmsh.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"
#include "formats/gmsh_sections.h"
#include "formats/textfile.h"

#include <inttypes.h>

static int compare_entities(const void *left, const void *right)
{
    return compare_indices(&((const struct gmsh_member *)left)->entity,
                           &((const struct gmsh_member *)right)->entity);
}

static int compare_members(const void *left, const void *right)
{
    const struct gmsh_member *a = left, *b = right;
    return a->entity != b->entity ? compare_entities(a, b)
                                  : compare_indices(&a->physical, &b->physical);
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

static pum_status find_corners(const struct gmsh *gmsh, const int64_t *element, int dimension,
                               int *corners, pum_error *error)
{
    for (int c = 0; c < 1 << dimension; c++) {
        const struct gmsh_node wanted = {.tag = element[2 + c]},
                               *node = bsearch(&wanted, gmsh->nodes, gmsh->node_count,
                                               sizeof wanted, compare_indices);
        if (node == NULL)
            return PUM_BAD_INPUT(
                error, "element %" PRId64 " has node %" PRId64 ", which $Nodes does not list",
                element[0], wanted.tag);
        corners[c] = (int)(node - gmsh->nodes);
    }
    return PUM_OK;
}

static pum_status take_cells(const struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    const int dimension = raw_mesh->dimension;
    const struct gmsh_elements *cells = &gmsh->elements[dimension];
    PUM_TRY(PUM_ALLOCATE(raw_mesh->cells, cells->count << dimension, error));
    PUM_TRY(PUM_ALLOCATE(raw_mesh->labels, cells->count, error));
    raw_mesh->cell_count = (int)cells->count;
    for (size_t k = 0; k < cells->count; k++) {
        const int64_t *element = cells->numbers + k * gmsh_element_width(dimension);
        raw_mesh->labels[k] = element[0];
        PUM_TRY(find_corners(gmsh, element, dimension, raw_mesh->cells + (k << dimension), error));
    }
    return PUM_OK;
}

static pum_status check_flat(const struct raw_mesh *raw_mesh, pum_error *error)
{
    const double *first = raw_mesh->vertices + 3 * (size_t)raw_mesh->cells[0];
    double extent = 0, height = 0;
    for (int k = 0; k < 4 * raw_mesh->cell_count; k++) {
        const double *x = raw_mesh->vertices + 3 * (size_t)raw_mesh->cells[k];
        extent = real_max(extent, point_distance(x, first));
        height = real_max(height, fabs(x[2] - first[2]));
    }
    return height <= NEGLIGIBLE * extent
               ? PUM_OK
               : PUM_BAD_INPUT(
                     error,
                     "the mesh has no hexahedra, and its quadrilaterals do not lie in one plane of "
                     "constant z; for a solid, run gmsh -3, and put it in a Physical Volume");
}

/* Leaves each member among the faces once, by rising entity, and with its group. */
static pum_status name_members(struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    struct gmsh_member *members = gmsh->members.items;
    const size_t count = gmsh->members.count;
    qsort(members, count, sizeof *members, compare_members);
    gmsh->members.count = 0;
    for (size_t k = 0; k < count; k++) {
        struct gmsh_member member = members[k];
        if (member.dimension != raw_mesh->dimension - 1 ||
            (gmsh->members.count > 0 &&
             compare_members(&member, &members[gmsh->members.count - 1]) == 0))
            continue;
        char number[24];
        struct span name = {number, print_into(number, sizeof number, "%" PRId64, member.physical)};
        for (const struct gmsh_member *named = gmsh->names.items;
             named != NULL && named < gmsh->names.items + gmsh->names.count; named++)
            if (named->physical == member.physical && named->dimension == member.dimension &&
                named->name.length > 0)
                name = named->name;
        PUM_TRY(raw_mesh_group(raw_mesh, name, &member.group, error));
        members[gmsh->members.count++] = member;
    }
    return PUM_OK;
}

static pum_status take_faces(struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    PUM_TRY(name_members(gmsh, raw_mesh, error));
    const int dimension = raw_mesh->dimension - 1;
    const struct gmsh_member *first = gmsh->members.items, *end = first + gmsh->members.count;
    for (size_t k = 0; k < gmsh->elements[dimension].count; k++) {
        const int64_t *element =
            gmsh->elements[dimension].numbers + k * gmsh_element_width(dimension);
        const struct gmsh_member wanted = {.entity = element[1]},
                                 *member = bsearch(&wanted, first, gmsh->members.count,
                                                   sizeof wanted, compare_entities);
        if (member == NULL)
            continue;
        int corners[4];
        PUM_TRY(find_corners(gmsh, element, dimension, corners, error));
        while (member > first && member[-1].entity == wanted.entity)
            member--;
        for (; member < end && member->entity == wanted.entity; member++)
            PUM_TRY(raw_mesh_add_faces(raw_mesh, member->group, 1, corners, error));
    }
    return PUM_OK;
}

static pum_status fill_mesh(struct gmsh *gmsh, struct raw_mesh *raw_mesh, pum_error *error)
{
    raw_mesh->dimension = gmsh->elements[3].count > 0 ? 3 : 2;
    if (gmsh->elements[raw_mesh->dimension].count == 0)
        return PUM_BAD_INPUT(
            error, "the mesh has no quadrilaterals or hexahedra; run gmsh -2 or gmsh -3, and if "
                   "there are physical groups, put the surface or the volume in one too");
    PUM_TRY(take_vertices(gmsh, raw_mesh, error));
    PUM_TRY(take_cells(gmsh, raw_mesh, error));
    if (raw_mesh->dimension == 2)
        PUM_TRY(check_flat(raw_mesh, error));
    return gmsh->members.count > 0 ? take_faces(gmsh, raw_mesh, error) : PUM_OK;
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
