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

static pum_status copy_mesh(struct raw_mesh *raw_mesh, const double *vertices, const int *cells,
                            pum_error *error)
{
    const int dimension = raw_mesh->dimension;
    if (dimension != 2 && dimension != 3)
        return PUM_BAD_INPUT(error, "mesh: the dimension must be 2 or 3, not %d", dimension);
    PUM_TRY(check_indices("cell", 1 << dimension, raw_mesh->cell_count, cells,
                          raw_mesh->vertex_count, error));
    for (size_t k = 0; k < 3 * (size_t)raw_mesh->vertex_count; k++)
        if ((int)(k % 3) < dimension && !(fabs(vertices[k]) < MAX_COORDINATE))
            return PUM_BAD_INPUT(
                error, "mesh: the coordinates of vertex %zu are not finite, or beyond 1e30", k / 3);
    PUM_TRY(PUM_DUPLICATE(raw_mesh->vertices, vertices, 3 * (size_t)raw_mesh->vertex_count, error));
    PUM_TRY(PUM_DUPLICATE(raw_mesh->cells, cells, raw_mesh->cell_count << dimension, error));
    struct user_mesh trial;
    const pum_status status = user_mesh_create(&trial, raw_mesh, error);
    user_mesh_destroy(&trial);
    return error_locate(error, status, "mesh");
}

static pum_status set_mesh(pum_problem *problem, int dimension, int vertex_count,
                           const double *vertices, int cell_count, const int *cells)
{
    struct raw_mesh raw_mesh = {
        .dimension = dimension, .vertex_count = vertex_count, .cell_count = cell_count};
    const pum_status status =
        cell_count == 0 ? PUM_OK : copy_mesh(&raw_mesh, vertices, cells, &problem->error);
    if (status != PUM_OK) {
        raw_mesh_destroy(&raw_mesh);
        return status;
    }
    struct settings *settings = settings_to_change(problem);
    raw_mesh_destroy(&settings->raw_mesh);
    settings->raw_mesh = raw_mesh;
    return settings_set(settings, "domain.mesh", "", &problem->error);
}

pum_status pum_problem_set_mesh(pum_problem *problem, int dimension, int vertex_count,
                                const double *vertices, int cell_count, const int *cells)
{
    SETTER_BEGIN(problem, cell_count == 0 || (vertices != NULL && cells != NULL));
    return setter_end(problem,
                      set_mesh(problem, dimension, vertex_count, vertices, cell_count, cells));
}

static pum_status add_faces(pum_problem *problem, const char *name, int count, const int *faces)
{
    struct raw_mesh *raw_mesh = &settings_to_change(problem)->raw_mesh;
    int group = 0;
    if (raw_mesh->cell_count == 0)
        return PUM_BAD_INPUT(&problem->error,
                             "pum_problem_add_faces: call pum_problem_set_mesh first");
    PUM_TRY(check_indices("face", 1 << (raw_mesh->dimension - 1), count, faces,
                          raw_mesh->vertex_count, &problem->error));
    PUM_TRY(raw_mesh_group(raw_mesh, span_trim(span_of(name)), &group, &problem->error));
    return raw_mesh_add_faces(raw_mesh, group, count, faces, &problem->error);
}

pum_status pum_problem_add_faces(pum_problem *problem, const char *name, int count,
                                 const int *faces)
{
    SETTER_BEGIN(problem, name != NULL && (faces != NULL || count == 0));
    return setter_end(problem, add_faces(problem, name, count, faces));
}
