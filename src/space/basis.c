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
