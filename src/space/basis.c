#include "space/basis.h"

#include "base/memory.h"
#include "base/sorted.h"

pum_status basis_create(struct basis *basis, const struct mesh *mesh,
                        const struct reference *reference, int component_count, pum_error *error)
{
    *basis = (struct basis){.mesh = mesh,
                            .reference = reference,
                            .component_count = component_count,
                            .node_count = mesh->node_count,
                            .capacity = (size_t)mesh->node_count * (size_t)component_count};
    PUM_TRY(PUM_ALLOCATE(basis->components, component_count, error));
    return PUM_ALLOCATE(basis->degrees, basis->capacity, error);
}

void basis_destroy(struct basis *basis)
{
    free(basis->components);
    free(basis->degrees);
    *basis = (struct basis){0};
}

pum_status basis_inherit(struct basis *basis, pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    const size_t row = (size_t)basis->component_count;
    PUM_TRY(PUM_RESERVE(basis->degrees, basis->capacity, row * (size_t)mesh->node_count, error));
    for (; basis->node_count < mesh->node_count; basis->node_count++)
        memcpy(basis_degrees(basis, basis->node_count),
               basis_degrees(basis, mesh->nodes[basis->node_count].parent), row);
    return PUM_OK;
}

pum_status basis_find_boundary(const struct basis *basis, int node, int axis, int side, int *found,
                               pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    *found = NONE;
    if (!mesh->entities[mesh->nodes[node].entity[place_of_face(mesh->dimension, axis, side)]]
             .boundary)
        return PUM_OK;
    const struct box box = mesh_node_box(mesh, node);
    double t[3] = {0.5, 0.5, 0.5}, center[3];
    t[axis] = side;
    box_point(&box, t, center);
    for (*found = 0; *found < basis->boundary_count; (*found)++) {
        const struct function *where = basis->boundaries[*found].where;
        const struct group *group = basis->boundaries[*found].group;
        const int64_t face = 6 * (int64_t)mesh->nodes[node].tree + 2 * axis + side;
        const int64_t at =
            group != NULL ? sorted_search(group->faces, 0, group->face_count, face) : 0;
        double claim = group == NULL || (at < group->face_count && group->faces[at] == face);
        if (where != NULL)
            PUM_TRY(function_evaluate(where, 1, center, JET_VALUE, &claim, error));
        if (claim != 0)
            return PUM_OK;
    }
    *found = NONE;
    return PUM_OK;
}
