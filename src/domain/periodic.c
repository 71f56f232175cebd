#include "domain/periodic.h"

#include "base/memory.h"
#include "base/union_find.h"

/* The lengths of two faces that are joined may differ by this share, which is above the precision
 * of geometry kernels. By judgement. */
static const double CONGRUENT = 1e-5;

struct joining {
    struct draft *draft;
    bool *walled;             /* of each face */
    struct vertex_sets edges; /* those with a periodic end */
    int *twins;               /* the union-find forest of the edges that are joined */
    size_t twin_capacity;
};

static void joining_destroy(struct joining *j)
{
    free(j->walled);
    free(j->twins);
    vertex_sets_destroy(&j->edges);
}

static pum_status add_edge(struct joining *j, int from, int to, int *edge, pum_error *error)
{
    const int before = j->edges.count;
    PUM_TRY(vertex_sets_add(&j->edges, vertex_set_of(2, (const int[2]){from, to}), edge, error));
    PUM_TRY(PUM_RESERVE(j->twins, j->twin_capacity, j->edges.count, error));
    if (*edge == before)
        j->twins[*edge] = *edge;
    return PUM_OK;
}

static void note_period(struct user_mesh *mesh, const double from[3], const double to[3])
{
    const double way = point_distance(from, to);
    for (int d = 0; d < mesh->dimension; d++)
        mesh->periodic[d] |=
            fabs(way - (mesh->hull.high[d] - mesh->hull.low[d])) + way - fabs(to[d] - from[d]) <
            NEGLIGIBLE * way;
}

/* `ends` has the vertices of the two faces, in the same order. */
static pum_status join_faces(struct joining *j, const int numbers[2], int ends[2][4], int count,
                             pum_error *error)
{
    struct draft *draft = j->draft;
    const int faces[2] = {draft->holders[numbers[0]][0], draft->holders[numbers[1]][0]};
    double x[2][4][3] = {{{0}}};
    for (int side = 0; side < 2; side++) {
        draft->holders[numbers[side]][1] = faces[1 - side];
        draft->mesh->wraps[faces[side] / 6] |= (uint8_t)(1 << faces[side] % 6);
        for (int k = 0; k < count; k++)
            raw_vertex(draft->tensor, ends[side][k], x[side][k]);
    }
    bool shifted = true;
    for (int k = 0; k < count; k++) {
        union_join(draft->masters, ends[0][k], ends[1][k]);
        for (int other = 0; other < k; other++) {
            const double length = point_distance(x[0][k], x[0][other]);
            if (fabs(point_distance(x[1][k], x[1][other]) - length) > CONGRUENT * length)
                return draft_refuse(draft, faces[0] / 6,
                                    "has a periodic face that differs from its partner in size or "
                                    "shape; for walls there, set 'periodic = no' in [domain]",
                                    error);
            for (int d = 0; d < 3; d++)
                shifted &= fabs(x[1][k][d] - x[0][k][d] - x[1][other][d] + x[0][other][d]) <=
                           CONGRUENT * length;
            int edges[2];
            for (int side = 0; side < 2; side++)
                PUM_TRY(add_edge(j, ends[side][k], ends[side][other], &edges[side], error));
            union_join(j->twins, edges[0], edges[1]);
        }
    }
    if (shifted)
        note_period(draft->mesh, x[0][0], x[1][0]);
    return PUM_OK;
}

static pum_status join_all(struct joining *j, bool *any, pum_error *error)
{
    const struct draft *draft = j->draft;
    const struct raw_mesh *tensor = draft->tensor;
    PUM_TRY(PUM_ALLOCATE(j->walled, draft->faces.count, error));
    for (const struct raw_group *group = tensor->groups;
         group != NULL && group < tensor->groups + tensor->group_count; group++)
        for (size_t k = 0; group->walled && k < (size_t)group->face_count; k++) {
            const int number =
                draft_outer_face(draft, group->faces + (k << (tensor->dimension - 1)));
            if (number != NONE)
                j->walled[number] = true;
        }
    for (int number = 0; number < draft->faces.count; number++) {
        int ends[2][4];
        const int count = draft_face_vertices(draft, draft->holders[number][0], ends[0]);
        for (int link = NONE; draft->holders[number][1] == NONE && !j->walled[number] &&
                              raw_mesh_next_link(tensor, count, ends[0], &link, ends[1]);) {
            const int other = draft_outer_face(draft, ends[1]);
            if (other == NONE || other == number || j->walled[other])
                continue;
            PUM_TRY(join_faces(j, (const int[2]){number, other}, ends, count, error));
            *any = true;
        }
    }
    return PUM_OK;
}

/* Two corners of a cell must have different masters, and two such pairs the same masters only if
 * they were joined. Any two corners of a face count as an edge here. */
static pum_status find_crowded(struct joining *j, const bool *periodic, int *crowded,
                               pum_error *error)
{
    const struct draft *draft = j->draft;
    const int corners = 1 << draft->mesh->dimension;
    SCOPED_BY(vertex_sets_destroy) struct vertex_sets names = {0};
    SCOPED int *firsts = NULL; /* the edge that first had each name */
    size_t capacity = 0;
    for (int cell = 0; cell < draft->mesh->cell_count && *crowded == NONE; cell++)
        for (int pair = 0; pair < corners * corners; pair++) {
            const int *own = draft->cells[cell].corners, from = own[pair / corners],
                      to = own[pair % corners], before = names.count;
            if (from >= to || !(periodic[from] || periodic[to]))
                continue;
            const int masters[2] = {draft->masters[from], draft->masters[to]};
            int edge, name;
            PUM_TRY(add_edge(j, from, to, &edge, error));
            PUM_TRY(vertex_sets_add(&names, vertex_set_of(2, masters), &name, error));
            PUM_TRY(PUM_RESERVE(firsts, capacity, names.count, error));
            if (name == before)
                firsts[name] = edge;
            if (masters[0] == masters[1] ||
                union_root(j->twins, firsts[name]) != union_root(j->twins, edge))
                *crowded = cell;
        }
    return PUM_OK;
}

pum_status periodic_join(struct draft *draft, int *crowded, pum_error *error)
{
    struct user_mesh *mesh = draft->mesh;
    const int vertices = draft->tensor->vertex_count;
    *crowded = NONE;
    PUM_TRY(PUM_ALLOCATE(draft->masters, vertices, error));
    for (int vertex = 0; vertex < vertices; vertex++)
        draft->masters[vertex] = vertex;
    if (draft->tensor->pair_count == 0)
        return PUM_OK;

    SCOPED_BY(joining_destroy) struct joining j = {.draft = draft};
    bool any = false;
    PUM_TRY(PUM_ALLOCATE(mesh->wraps, mesh->cell_count, error));
    PUM_TRY(join_all(&j, &any, error));
    if (!any) {
        free(mesh->wraps);
        mesh->wraps = NULL;
    }
    PUM_SCRATCH(bool, periodic, vertices, error);
    for (int vertex = 0; vertex < vertices; vertex++) {
        const int master = draft->masters[vertex] = union_root(draft->masters, vertex);
        if (master != vertex)
            periodic[vertex] = periodic[master] = true;
    }
    return find_crowded(&j, periodic, crowded, error);
}
