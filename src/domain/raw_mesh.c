#include "domain/raw_mesh.h"

#include "base/memory.h"

#include <inttypes.h>

void raw_vertex(const struct raw_mesh *raw_mesh, int vertex, double x[3])
{
    for (int d = 0; d < 3; d++)
        x[d] = d < raw_mesh->dimension ? raw_mesh->vertices[3 * (size_t)vertex + (size_t)d] : 0;
}

pum_status raw_mesh_refuse(const struct raw_mesh *raw_mesh, int cell, const char *why,
                           pum_error *error)
{
    const int *nodes = raw_mesh->cells, corners = raw_cell_type(raw_mesh, cell).corners;
    double center[3] = {0}, x[3];
    for (int k = 0; k < cell; k++)
        nodes += raw_cell_type(raw_mesh, k).nodes;
    for (int c = 0; c < corners; c++) {
        raw_vertex(raw_mesh, nodes[c], x);
        for (int d = 0; d < 3; d++)
            center[d] += x[d];
    }
    return PUM_BAD_INPUT(error, "cell %" PRId64 ", at (%g, %g, %g), %s",
                         raw_mesh->labels != NULL ? raw_mesh->labels[cell] : cell,
                         center[0] / corners, center[1] / corners, center[2] / corners, why);
}

pum_status raw_mesh_group(struct raw_mesh *raw_mesh, struct span name, int *group, pum_error *error)
{
    for (*group = 0; *group < raw_mesh->group_count; ++*group)
        if (span_equals(name, raw_mesh->groups[*group].name))
            return PUM_OK;
    if (raw_mesh->group_count == MAX_GROUPS)
        return PUM_BAD_INPUT(error, "there are more than %d groups of faces and cells", MAX_GROUPS);
    PUM_TRY(PUM_RESERVE(raw_mesh->groups, raw_mesh->group_capacity, *group + 1, error));
    raw_mesh->groups[*group] = (struct raw_group){0};
    PUM_TRY(span_copy(name, &raw_mesh->groups[*group].name, error));
    raw_mesh->group_count++;
    return PUM_OK;
}

/* Adds `count` items of `width` numbers each to a list that has *length. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the macro changes the capacity */
static pum_status append(int **list, int *length, size_t *capacity, size_t width, int count,
                         const int *items, pum_error *error)
{
    if (count > INT32_MAX - *length)
        return PUM_BAD_INPUT(error, "a group has more than %d members", INT32_MAX);
    const size_t before = width * (size_t)*length, added = width * (size_t)count;
    PUM_TRY(PUM_RESERVE(*list, *capacity, before + added, error));
    for (size_t k = 0; k < added; k++)
        (*list)[before + k] = items[k];
    *length += count;
    return PUM_OK;
}

pum_status raw_mesh_add_faces(struct raw_mesh *raw_mesh, int group, int count, const int *faces,
                              pum_error *error)
{
    struct raw_group *own = &raw_mesh->groups[group];
    return append(&own->faces, &own->face_count, &own->face_capacity,
                  (size_t)1 << (raw_mesh->dimension - 1), count, faces, error);
}

pum_status raw_mesh_add_cells(struct raw_mesh *raw_mesh, int group, int count, const int *cells,
                              pum_error *error)
{
    struct raw_group *own = &raw_mesh->groups[group];
    return append(&own->cells, &own->cell_count, &own->cell_capacity, 1, count, cells, error);
}

pum_status raw_mesh_add_pair(struct raw_mesh *raw_mesh, struct periodic_pair pair, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(raw_mesh->pairs, raw_mesh->pair_capacity, raw_mesh->pair_count + 1, error));
    raw_mesh->pairs[raw_mesh->pair_count++] = pair;
    return PUM_OK;
}

static int compare_pairs(const void *left, const void *right)
{
    const struct periodic_pair *a = left, *b = right;
    return a->vertex != b->vertex ? (a->vertex > b->vertex) - (a->vertex < b->vertex)
                                  : (a->link > b->link) - (a->link < b->link);
}

void raw_mesh_sort_pairs(struct raw_mesh *raw_mesh)
{
    if (raw_mesh->pair_count > 0)
        qsort(raw_mesh->pairs, raw_mesh->pair_count, sizeof *raw_mesh->pairs, compare_pairs);
}

/* The vertex's pair of the first link from that one on, or NULL. */
static const struct periodic_pair *pair_from(const struct raw_mesh *raw_mesh, int vertex, int link)
{
    const struct periodic_pair wanted = {vertex, link, 0};
    size_t low = 0, high = raw_mesh->pair_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (compare_pairs(&raw_mesh->pairs[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < raw_mesh->pair_count && raw_mesh->pairs[low].vertex == vertex
               ? &raw_mesh->pairs[low]
               : NULL;
}

bool raw_mesh_next_link(const struct raw_mesh *raw_mesh, int count, const int *vertices, int *link,
                        int *images)
{
    ++*link;
    for (int k = 0; k < count; k++) {
        const struct periodic_pair *pair = pair_from(raw_mesh, vertices[k], *link);
        if (pair == NULL)
            return false;
        images[k] = pair->image;
        k = pair->link == *link ? k : -1; /* a later link must be tried from the start */
        *link = pair->link;
    }
    return true;
}

void raw_mesh_destroy(struct raw_mesh *raw_mesh)
{
    for (int k = 0; k < raw_mesh->group_count; k++) {
        free(raw_mesh->groups[k].name);
        free(raw_mesh->groups[k].faces);
        free(raw_mesh->groups[k].cells);
    }
    free(raw_mesh->groups);
    free(raw_mesh->vertices);
    free(raw_mesh->cells);
    free(raw_mesh->types);
    free(raw_mesh->labels);
    free(raw_mesh->pairs);
    *raw_mesh = (struct raw_mesh){0};
}
