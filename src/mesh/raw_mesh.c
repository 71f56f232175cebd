#include "mesh/raw_mesh.h"

#include "base/memory.h"

pum_status raw_mesh_group(struct raw_mesh *raw_mesh, struct span name, int *group, pum_error *error)
{
    for (*group = 0; *group < raw_mesh->group_count; ++*group)
        if (span_equals(name, raw_mesh->groups[*group].name))
            return PUM_OK;
    if (raw_mesh->group_count == MAX_GROUPS)
        return PUM_BAD_INPUT(error, "there are more than %d groups of faces", MAX_GROUPS);
    PUM_TRY(PUM_RESERVE(raw_mesh->groups, raw_mesh->group_capacity, *group + 1, error));
    raw_mesh->groups[*group] = (struct raw_group){0};
    PUM_TRY(span_copy(name, &raw_mesh->groups[*group].name, error));
    raw_mesh->group_count++;
    return PUM_OK;
}

pum_status raw_mesh_add_faces(struct raw_mesh *raw_mesh, int group, int count, const int *faces,
                              pum_error *error)
{
    struct raw_group *own = &raw_mesh->groups[group];
    const size_t corners = (size_t)1 << (raw_mesh->dimension - 1),
                 before = corners * (size_t)own->face_count;
    PUM_TRY(PUM_RESERVE(own->faces, own->capacity, before + corners * (size_t)count, error));
    for (size_t k = 0; k < corners * (size_t)count; k++)
        own->faces[before + k] = faces[k];
    own->face_count += count;
    return PUM_OK;
}

void raw_mesh_destroy(struct raw_mesh *raw_mesh)
{
    for (int k = 0; k < raw_mesh->group_count; k++) {
        free(raw_mesh->groups[k].name);
        free(raw_mesh->groups[k].faces);
    }
    free(raw_mesh->groups);
    free(raw_mesh->vertices);
    free(raw_mesh->cells);
    free(raw_mesh->labels);
    *raw_mesh = (struct raw_mesh){0};
}
