#include "space/basis.h"

#include "base/memory.h"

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
    boundary_map_destroy(&basis->boundary);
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

pum_status basis_find_boundary(const struct basis *basis, int node, int face, int *found,
                               pum_error *error)
{
    *found = NONE;
    if (!mesh_is_on_boundary(basis->mesh, node, face))
        return PUM_OK;
    const struct face_part part = face_of_node(basis->mesh, node, face);
    struct ownership ownership;
    PUM_TRY(boundary_on_part(&basis->boundary, &part, &ownership, error));
    *found = ownership.owner;
    return PUM_OK;
}
