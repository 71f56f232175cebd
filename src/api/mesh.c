/* A host's own mesh. */
#include "api/handles.h"

#include "base/memory.h"

static pum_status check_indices(const char *what, int corners, int count, const int *indices,
                                int vertex_count, pum_error *error)
{
    if (count < 0 || count > MAX_CELLS)
        return PUM_BAD_INPUT(error, "mesh: there may be from 0 to %d %ss, not %d", MAX_CELLS, what,
                             count);
    for (int k = 0; k < corners * count; k++)
        if (indices[k] < 0 || indices[k] >= vertex_count)
            return PUM_BAD_INPUT(error, "mesh: %s %d has vertex %d; there are %d, counted from 0",
                                 what, k / corners, indices[k], vertex_count);
    return PUM_OK;
}

static pum_status draw(struct drawing *drawing, const double *vertices, const int *cells,
                       pum_error *error)
{
    const int dimension = drawing->dimension;
    if (dimension != 2 && dimension != 3)
        return PUM_BAD_INPUT(error, "mesh: the dimension must be 2 or 3, not %d", dimension);
    PUM_TRY(check_indices("cell", 1 << dimension, drawing->cell_count, cells, drawing->vertex_count,
                          error));
    for (size_t k = 0; k < 3 * (size_t)drawing->vertex_count; k++)
        if ((int)(k % 3) < dimension && !(fabs(vertices[k]) < 1e30))
            return PUM_BAD_INPUT(
                error, "mesh: the coordinates of vertex %zu are not finite, or beyond 1e30", k / 3);
    PUM_TRY(PUM_DUPLICATE(drawing->vertices, vertices, 3 * (size_t)drawing->vertex_count, error));
    PUM_TRY(PUM_DUPLICATE(drawing->cells, cells, drawing->cell_count << dimension, error));
    struct patchwork trial;
    const pum_status status = patchwork_create(&trial, drawing, error);
    patchwork_destroy(&trial);
    return error_locate(error, status, "mesh");
}

pum_status pum_problem_set_mesh(pum_problem *problem, int dimension, int vertex_count,
                                const double *vertices, int cell_count, const int *cells)
{
    API_BEGIN(problem, cell_count == 0 || (vertices != NULL && cells != NULL));
    struct drawing drawing = {
        .dimension = dimension, .vertex_count = vertex_count, .cell_count = cell_count};
    const pum_status status =
        cell_count == 0 ? PUM_OK : draw(&drawing, vertices, cells, &problem->error);
    if (status != PUM_OK) {
        drawing_destroy(&drawing);
        return status;
    }
    struct settings *settings = settings_to_change(problem);
    drawing_destroy(&settings->drawing);
    settings->drawing = drawing;
    return settings_set(settings, "domain.mesh", "", &problem->error);
}

pum_status pum_problem_add_faces(pum_problem *problem, const char *name, int count,
                                 const int *faces)
{
    API_BEGIN(problem, name != NULL && (faces != NULL || count == 0));
    struct drawing *drawing = &settings_to_change(problem)->drawing;
    int group = 0;
    if (drawing->cell_count == 0)
        return PUM_BAD_INPUT(&problem->error, "%s: call pum_problem_set_mesh first", __func__);
    PUM_TRY(check_indices("face", 1 << (drawing->dimension - 1), count, faces,
                          drawing->vertex_count, &problem->error));
    PUM_TRY(drawing_group(drawing, span_trim(span_of(name)), &group, &problem->error));
    return drawing_add_faces(drawing, group, count, faces, &problem->error);
}
