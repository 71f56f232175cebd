#include "mesh/drawing.h"

#include "base/memory.h"

pum_status drawing_group(struct drawing *drawing, struct span name, int *group, pum_error *error)
{
    for (*group = 0; *group < drawing->group_count; ++*group)
        if (span_equals(name, drawing->groups[*group].name))
            return PUM_OK;
    if (drawing->group_count == MAX_GROUPS)
        return PUM_BAD_INPUT(error, "there are more than %d groups of faces", MAX_GROUPS);
    PUM_TRY(PUM_RESERVE(drawing->groups, drawing->group_capacity, *group + 1, error));
    drawing->groups[*group] = (struct drawn_group){0};
    PUM_TRY(span_copy(name, &drawing->groups[*group].name, error));
    drawing->group_count++;
    return PUM_OK;
}

pum_status drawing_add_faces(struct drawing *drawing, int group, int count, const int *faces,
                             pum_error *error)
{
    struct drawn_group *own = &drawing->groups[group];
    const size_t corners = (size_t)1 << (drawing->dimension - 1),
                 before = corners * (size_t)own->face_count;
    PUM_TRY(PUM_RESERVE(own->faces, own->capacity, before + corners * (size_t)count, error));
    for (size_t k = 0; k < corners * (size_t)count; k++)
        own->faces[before + k] = faces[k];
    own->face_count += count;
    return PUM_OK;
}

void drawing_destroy(struct drawing *drawing)
{
    for (int k = 0; k < drawing->group_count; k++) {
        free(drawing->groups[k].name);
        free(drawing->groups[k].faces);
    }
    free(drawing->groups);
    free(drawing->vertices);
    free(drawing->cells);
    free(drawing->labels);
    *drawing = (struct drawing){0};
}
