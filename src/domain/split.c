#include "domain/split.h"

#include "base/memory.h"
#include "domain/lagrange.h"
#include "domain/vertex_sets.h"
#include "mesh/mesh.h"

struct splitter {
    const struct raw_mesh *whole;
    struct raw_mesh *pieces;
    size_t vertex_capacity, node_count, node_capacity;

    /* An edge or a face is known by its corners, and a cell by the centres of its faces. Centre k
     * is the vertex that follows the whole's own by k. */
    struct vertex_sets centers;
    struct buffer inner; /* the nodes of curved pieces, which will follow the centres */
    int inner_count;

    struct lagrange_cell cell;
    int vertex_of[1 << BARYCENTRIC]; /* each support of that cell; or NONE as yet */
    int tensor_order;
    uint8_t tensor_nodes[MAX_CELL_NODES][BARYCENTRIC];
};

static void splitter_destroy(struct splitter *s)
{
    vertex_sets_destroy(&s->centers);
    free(s->inner.data);
}

static pum_status add_vertex(struct splitter *s, const double x[3], pum_error *error)
{
    struct raw_mesh *pieces = s->pieces;
    const size_t at = 3 * (size_t)pieces->vertex_count;
    PUM_TRY(PUM_RESERVE(pieces->vertices, s->vertex_capacity, at + 3, error));
    memcpy(pieces->vertices + at, x, sizeof(double[3]));
    pieces->vertex_count++;
    return PUM_OK;
}

/* Sets the support's entry in vertex_of. */
static pum_status find_center(struct splitter *s, unsigned support, pum_error *error)
{
    const struct lagrange_cell *cell = &s->cell;
    if (s->vertex_of[support] != NONE)
        return PUM_OK;
    int members[8], count = 0, number;
    for (int c = 0; c < cell->type.corners; c++)
        if ((cell->supports[c] & ~support) == 0)
            members[count++] = cell->nodes[c];
    if (count == cell->type.corners) {
        count = 0;
        for (unsigned left = support; left != 0; left &= left - 1) {
            const unsigned face = support & ~(1U << __builtin_ctz(left));
            PUM_TRY(find_center(s, face, error));
            members[count++] = s->vertex_of[face];
        }
    }
    PUM_TRY(vertex_sets_add(&s->centers, vertex_set_of(count, members), &number, error));
    s->vertex_of[support] = s->whole->vertex_count + number;
    if (s->vertex_of[support] < s->pieces->vertex_count)
        return PUM_OK;
    double at[BARYCENTRIC], x[3];
    shape_center(cell->type.shape, support, at);
    lagrange_point(cell, at, x);
    return add_vertex(s, x, error);
}

/* Until the centres are all known, inner node k stands as -1 - k. */
static pum_status add_inner_nodes(struct splitter *s, const unsigned supports[8],
                                  struct cell_type type, int *nodes, pum_error *error)
{
    double corners[8][BARYCENTRIC];
    if (s->inner_count > 8 * MAX_CELLS)
        return PUM_BAD_INPUT(error, "the mesh has too many curved cells; use a lower order");
    if (s->tensor_order != type.order)
        cell_type_nodes(type, s->tensor_nodes);
    s->tensor_order = type.order;
    for (int c = 0; c < type.corners && c < COUNT_OF(corners); c++)
        shape_center(s->cell.type.shape, supports[c], corners[c]);
    PUM_TRY(buffer_reserve(&s->inner, 3 * (size_t)(s->inner_count + type.nodes), error));
    for (int k = type.corners; k < type.nodes; k++) {
        double t[3], at[BARYCENTRIC];
        for (int d = 0; d < 3; d++)
            t[d] = (double)s->tensor_nodes[k][2 * d + 1] / type.order;
        barycentric_between(type.dimension, corners, t, at);
        lagrange_point(&s->cell, at, s->inner.data + 3 * (size_t)s->inner_count);
        nodes[k] = -1 - s->inner_count++;
    }
    return PUM_OK;
}

/* Each axis of the piece runs along one of the corner's edges, and adds one barycentric coordinate
 * to the support. */
static pum_status add_piece(struct splitter *s, int corner, int64_t label, pum_error *error)
{
    const struct lagrange_cell *cell = &s->cell;
    struct raw_mesh *pieces = s->pieces;
    const int number = cell_type_tensor(pieces->dimension, cell->curved ? cell->type.order : 1);
    const struct cell_type type = cell_type_of(number);
    unsigned supports[8] = {cell->supports[corner]}, others = 0;
    for (int c = 0; c < cell->type.corners; c++)
        others |= cell->supports[c] & ~supports[0];
    for (int known = 1; others != 0 && known < 8; others &= others - 1, known *= 2)
        for (int c = 0; c < known; c++)
            supports[known + c] = supports[c] | 1U << __builtin_ctz(others);

    PUM_TRY(
        PUM_RESERVE(pieces->cells, s->node_capacity, s->node_count + (size_t)type.nodes, error));
    int *nodes = pieces->cells + s->node_count;
    s->node_count += (size_t)type.nodes;
    pieces->types[pieces->cell_count] = (uint8_t)number;
    pieces->labels[pieces->cell_count++] = label;
    for (int c = 0; c < type.corners; c++) {
        PUM_TRY(find_center(s, supports[c], error));
        nodes[corner_going_round(c)] = s->vertex_of[supports[c]];
    }
    return cell->curved ? add_inner_nodes(s, supports, type, nodes, error) : PUM_OK;
}

static pum_status add_pieces(struct splitter *s, const int64_t *parents, pum_error *error)
{
    const struct raw_mesh *whole = s->whole;
    const int *nodes = whole->cells;
    for (int index = 0; index < whole->cell_count; index++, nodes += s->cell.type.nodes) {
        lagrange_load(&s->cell, whole, raw_cell_type(whole, index), nodes);
        for (int support = 0; support < COUNT_OF(s->vertex_of); support++)
            s->vertex_of[support] = NONE;
        for (int c = 0; c < s->cell.type.corners; c++)
            s->vertex_of[s->cell.supports[c]] = nodes[c];
        for (int c = 0; c < s->cell.type.corners; c++)
            PUM_TRY(add_piece(s, c, parents != NULL ? parents[index] : index, error));
    }
    const int first = s->pieces->vertex_count;
    for (size_t k = 0; k < (size_t)s->inner_count; k++)
        PUM_TRY(add_vertex(s, s->inner.data + 3 * k, error));
    for (int *node = s->pieces->cells; node < s->pieces->cells + s->node_count; node++)
        *node = *node < 0 ? first - 1 - *node : *node;
    return PUM_OK;
}

/* The vertex at the centre of an edge or a face, or NONE. */
static int center_of(const struct splitter *s, int count, const int *corners)
{
    const int number = vertex_sets_find(&s->centers, vertex_set_of(count, corners));
    return number < 0 ? NONE : s->whole->vertex_count + number;
}

/* A face that no cell has is left out. */
static pum_status split_face(const struct splitter *s, int group, const int *face, pum_error *error)
{
    const int dimension = s->whole->dimension;
    const struct vertex_set set = vertex_set_of(1 << (dimension - 1), face);
    const int size = vertex_set_size(&set), center = center_of(s, size, set.vertex);
    for (int k = 0; (center != NONE || dimension == 1) && k < size; k++) {
        int piece[5] = {set.vertex[k], center}, count = 2;
        for (int other = 0; dimension == 3 && other < size; other++) {
            piece[count] = center_of(s, 2, (const int[2]){set.vertex[k], set.vertex[other]});
            count += count < 4 && piece[count] != NONE;
        }
        PUM_TRY(raw_mesh_add_faces(s->pieces, group, 1, piece, error));
    }
    return PUM_OK;
}

static pum_status split_groups(const struct splitter *s, pum_error *error)
{
    const struct raw_mesh *whole = s->whole;
    struct raw_mesh *pieces = s->pieces;
    PUM_TRY(PUM_RESERVE(pieces->groups, pieces->group_capacity, whole->group_count, error));
    for (int k = 0; k < whole->group_count; k++) {
        const struct raw_group *group = &whole->groups[k];
        pieces->groups[pieces->group_count++] = (struct raw_group){.walled = group->walled};
        for (size_t face = 0; face < (size_t)group->face_count; face++)
            PUM_TRY(split_face(s, k, group->faces + (face << (whole->dimension - 1)), error));
    }
    return PUM_OK;
}

static pum_status pair_centers(const struct splitter *s, pum_error *error)
{
    const struct raw_mesh *whole = s->whole;
    for (size_t k = 0; k < whole->pair_count; k++)
        PUM_TRY(raw_mesh_add_pair(s->pieces, whole->pairs[k], error));
    for (int k = 0; whole->pair_count > 0 && k < s->centers.count; k++) {
        const struct vertex_set *set = &s->centers.items[k];
        const int size = vertex_set_size(set);
        for (int link = NONE, images[4];
             raw_mesh_next_link(whole, size, set->vertex, &link, images);) {
            const struct periodic_pair pair = {whole->vertex_count + k, link,
                                               center_of(s, size, images)};
            if (pair.image != NONE)
                PUM_TRY(raw_mesh_add_pair(s->pieces, pair, error));
        }
    }
    raw_mesh_sort_pairs(s->pieces);
    return PUM_OK;
}

static pum_status split(struct splitter *s, const int64_t *parents, pum_error *error)
{
    const struct raw_mesh *whole = s->whole;
    size_t count = 0;
    for (int index = 0; index < whole->cell_count; index++)
        count += (size_t)raw_cell_type(whole, index).corners;
    if (count > MAX_CELLS)
        return PUM_BAD_INPUT(error,
                             "the mesh splits into %zu quadrilaterals or hexahedra, and at most %d "
                             "can be used; mesh again with larger cells",
                             count, MAX_CELLS);
    PUM_TRY(PUM_ALLOCATE(s->pieces->types, count, error));
    PUM_TRY(PUM_ALLOCATE(s->pieces->labels, count, error));
    PUM_TRY(vertex_sets_reserve(&s->centers, count, error));
    for (size_t k = 0; k < (size_t)whole->vertex_count; k++)
        PUM_TRY(add_vertex(s, whole->vertices + 3 * k, error));
    PUM_TRY(add_pieces(s, parents, error));
    PUM_TRY(split_groups(s, error));
    return pair_centers(s, error);
}

pum_status split_cells(const struct raw_mesh *whole, const int64_t *parents,
                       struct raw_mesh *pieces, pum_error *error)
{
    PUM_SCRATCH(struct splitter, s, 1, error);
    s->whole = whole;
    s->pieces = pieces;
    pieces->dimension = whole->dimension;
    const pum_status status = split(s, parents, error);
    splitter_destroy(s);
    return status;
}
