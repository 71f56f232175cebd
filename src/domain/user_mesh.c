#include "domain/user_mesh.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "domain/charts.h"
#include "domain/contacts.h"
#include "domain/periodic.h"
#include "domain/split.h"

/* Two splits make four cells of a period of one, and three are enough to glue it. */
enum { MOST_SPLITS = 2 };

static void draft_destroy(struct draft *draft)
{
    free(draft->cells);
    vertex_sets_destroy(&draft->faces);
    free(draft->holders);
    free(draft->masters);
}

/* The user's cell of which a cell of the tensor mesh is part. */
static int parent_of(const struct draft *draft, int index)
{
    return draft->mesh->splits > 0 ? (int)draft->tensor->labels[index] : index;
}

/* A cell that is listed twice, as Gmsh does for each of its groups, is kept once. `kept` gets the
 * user's cell that stands for each. */
static pum_status take_cells(struct draft *draft, int *kept, pum_error *error)
{
    struct user_mesh *mesh = draft->mesh;
    const int count = draft->tensor->cell_count;
    PUM_TRY(PUM_ALLOCATE_DENSE(draft->cells, count, error));
    PUM_TRY(PUM_ALLOCATE(mesh->parents, count, error));
    PUM_TRY(sort_cells(draft->tensor, draft->cells, &mesh->hull, error));
    for (const struct sorted_cell *cell = draft->cells; cell < draft->cells + count; cell++) {
        const int parent = parent_of(draft, cell->index), last = mesh->cell_count - 1;
        if (last < 0 ||
            memcmp(draft->cells[last].corners, cell->corners, sizeof cell->corners) != 0) {
            mesh->parents[mesh->cell_count] = parent;
            draft->cells[mesh->cell_count++] = *cell;
        }
        kept[parent] = mesh->parents[mesh->cell_count - 1];
    }
    return PUM_OK;
}

static pum_status number_corners(const struct draft *draft, pum_error *error)
{
    struct user_mesh *mesh = draft->mesh;
    PUM_SCRATCH(int, numbers, draft->tensor->vertex_count, error); /* from 1 */
    PUM_TRY(PUM_ALLOCATE(mesh->corners, mesh->cell_count << mesh->dimension, error));
    int *corner = mesh->corners, numbered = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int c = 0; c < 1 << mesh->dimension; c++) {
            int *number = &numbers[draft->masters[draft->cells[cell].corners[c]]];
            *number = *number > 0 ? *number : ++numbered;
            *corner++ = *number - 1;
        }
    return PUM_OK;
}

/* Faces that are no cell's, or lie between two, are left out. */
static pum_status match_faces(const struct draft *draft, const struct raw_group *raw,
                              struct group *group, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(group->faces, raw->face_count, error));
    size_t count = 0;
    for (size_t k = 0; k < (size_t)raw->face_count; k++) {
        const int number =
            draft_outer_face(draft, raw->faces + (k << (draft->mesh->dimension - 1)));
        if (number != NONE)
            group->faces[count++] = draft->holders[number][0];
    }
    qsort(group->faces, count, sizeof *group->faces, compare_indices);
    for (size_t k = 0; k < count; k++)
        if (k == 0 || group->faces[k] != group->faces[group->face_count - 1])
            group->faces[group->face_count++] = group->faces[k];
    return PUM_OK;
}

/* Chains of the pieces of each of the user's cells, whose numbers count from 1. */
struct pieces {
    const int *kept, *first, *next;
};

static pum_status match_cells(struct pieces pieces, const struct raw_group *raw,
                              struct group *group, pum_error *error)
{
    size_t capacity = 0;
    for (int k = 0; k < raw->cell_count; k++)
        for (int piece = pieces.first[pieces.kept[raw->cells[k]]]; piece > 0;
             piece = pieces.next[piece - 1]) {
            PUM_TRY(PUM_RESERVE(group->cells, capacity, group->cell_count + 1, error));
            group->cells[group->cell_count++] = piece - 1;
        }
    return PUM_OK;
}

static pum_status match_groups(const struct draft *draft, const int *kept, pum_error *error)
{
    struct user_mesh *mesh = draft->mesh;
    const struct raw_mesh *given = draft->given;
    PUM_SCRATCH(int, first, given->cell_count, error);
    PUM_SCRATCH(int, next, mesh->cell_count, error);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        next[cell] = first[mesh->parents[cell]];
        first[mesh->parents[cell]] = cell + 1;
    }
    PUM_TRY(PUM_ALLOCATE(mesh->groups, given->group_count, error));
    for (int k = 0; k < given->group_count; k++) {
        struct group *group = &mesh->groups[mesh->group_count++];
        PUM_TRY(span_copy(span_of(given->groups[k].name), &group->name, error));
        PUM_TRY(match_faces(draft, &draft->tensor->groups[k], group, error));
        PUM_TRY(match_cells((struct pieces){kept, first, next}, &given->groups[k], group, error));
    }
    return PUM_OK;
}

/* Leaves *done unset if the cells must be split again. */
static pum_status build(struct user_mesh *mesh, const struct raw_mesh *given,
                        const struct raw_mesh *tensor, bool *done, pum_error *error)
{
    SCOPED_BY(draft_destroy) struct draft draft = {.given = given, .tensor = tensor, .mesh = mesh};
    PUM_SCRATCH(int, kept, given->cell_count, error);
    int crowded;
    PUM_TRY(take_cells(&draft, kept, error));
    PUM_TRY(charts_create(&draft, error));
    PUM_TRY(contacts_list_faces(&draft, error));
    PUM_TRY(periodic_join(&draft, &crowded, error));
    if (crowded != NONE && mesh->splits == MOST_SPLITS)
        return draft_refuse(&draft, crowded,
                            "would be its own neighbour across periodic faces; mesh again so that "
                            "at least three cells meet at the axis of the turn",
                            error);
    *done = crowded == NONE;
    if (!*done)
        return PUM_OK;
    PUM_TRY(contacts_check_boundary(&draft, error));
    PUM_TRY(number_corners(&draft, error));
    return match_groups(&draft, kept, error);
}

pum_status user_mesh_create(struct user_mesh *user_mesh, const struct raw_mesh *raw_mesh,
                            pum_error *error)
{
    SCOPED_BY(raw_mesh_destroy) struct raw_mesh pieces = {0};
    bool tensor = true, done = false;
    for (int cell = 0; tensor && cell < raw_mesh->cell_count; cell++)
        tensor = cell_type_is_tensor(raw_cell_type(raw_mesh, cell));
    *user_mesh = (struct user_mesh){.dimension = raw_mesh->dimension};
    if (tensor)
        PUM_TRY(build(user_mesh, raw_mesh, raw_mesh, &done, error));
    for (int splits = 1; !done; splits++) {
        SCOPED_BY(raw_mesh_destroy) struct raw_mesh before = pieces;
        pieces = (struct raw_mesh){0};
        user_mesh_destroy(user_mesh);
        *user_mesh = (struct user_mesh){.dimension = raw_mesh->dimension, .splits = splits};
        PUM_TRY(split_cells(splits > 1 ? &before : raw_mesh, before.labels, &pieces, error));
        PUM_TRY(build(user_mesh, raw_mesh, &pieces, &done, error));
    }
    return PUM_OK;
}

void user_mesh_destroy(struct user_mesh *user_mesh)
{
    for (int k = 0; k < user_mesh->group_count; k++) {
        free(user_mesh->groups[k].name);
        free(user_mesh->groups[k].faces);
        free(user_mesh->groups[k].cells);
    }
    free(user_mesh->groups);
    free(user_mesh->parents);
    free(user_mesh->corners);
    free(user_mesh->boxes);
    maps_destroy(user_mesh->maps, user_mesh->cell_count);
    hulls_destroy(&user_mesh->hulls);
    free(user_mesh->wraps);
    *user_mesh = (struct user_mesh){0};
}
