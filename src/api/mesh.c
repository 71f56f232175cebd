/* A host's own mesh. */
#include "api/handles.h"

#include "base/memory.h"

static pum_status check_count(const char *what, int count, pum_error *error)
{
    if (count >= 0 && count <= MAX_CELLS)
        return PUM_OK;
    return PUM_BAD_INPUT(error, "mesh: there may be from 0 to %d %ss, not %d", MAX_CELLS, what,
                         count);
}

/* Those of one cell or face, which has that index. */
static pum_status check_vertices(const char *what, int index, int count, const int *vertices,
                                 int vertex_count, pum_error *error)
{
    for (int k = 0; k < count; k++)
        if (vertices[k] < 0 || vertices[k] >= vertex_count)
            return PUM_BAD_INPUT(error, "mesh: %s %d has vertex %d; there are %d, counted from 0",
                                 what, index, vertices[k], vertex_count);
    return PUM_OK;
}

/* A host's arrays. Without types, the cells are straight tensor-product cells. */
struct given_cells {
    const double *vertices;
    const int *types, *nodes;
};

static pum_status copy_cells(struct raw_mesh *raw_mesh, struct given_cells given, pum_error *error)
{
    size_t count = 0;
    PUM_TRY(check_count("cell", raw_mesh->cell_count, error));
    PUM_TRY(PUM_ALLOCATE(raw_mesh->types, raw_mesh->cell_count, error));
    for (int k = 0; k < raw_mesh->cell_count; k++) {
        const int number =
            given.types != NULL ? given.types[k] : cell_type_tensor(raw_mesh->dimension, 1);
        const struct cell_type type = cell_type_of(number);
        if (type.nodes == 0)
            return error_locate(error, cell_type_check(number, error), "mesh");
        if (type.dimension != raw_mesh->dimension)
            return PUM_BAD_INPUT(error, "mesh: cell %d, of type %d, has %d dimensions and not %d",
                                 k, number, type.dimension, raw_mesh->dimension);
        PUM_TRY(check_vertices("cell", k, type.nodes, given.nodes + count, raw_mesh->vertex_count,
                               error));
        raw_mesh->types[k] = (uint8_t)number;
        count += (size_t)type.nodes;
    }
    return PUM_DUPLICATE(raw_mesh->cells, given.nodes, count, error);
}

static pum_status copy_mesh(struct raw_mesh *raw_mesh, struct given_cells given, pum_error *error)
{
    const int dimension = raw_mesh->dimension;
    if (dimension < 1 || dimension > 3)
        return PUM_BAD_INPUT(error, "mesh: the dimension must be 1, 2 or 3, not %d", dimension);
    PUM_TRY(copy_cells(raw_mesh, given, error));
    const size_t numbers = 3 * (size_t)raw_mesh->vertex_count;
    for (size_t k = 0; k < numbers; k++)
        if ((int)(k % 3) < dimension && !(fabs(given.vertices[k]) < MAX_COORDINATE))
            return PUM_BAD_INPUT(
                error, "mesh: the coordinates of vertex %zu are not finite, or beyond 1e30", k / 3);
    PUM_TRY(PUM_DUPLICATE(raw_mesh->vertices, given.vertices, numbers, error));
    struct user_mesh trial;
    const pum_status status = user_mesh_create(&trial, raw_mesh, error);
    user_mesh_destroy(&trial);
    return error_locate(error, status, "mesh");
}

static pum_status set_mesh(pum_problem *problem, int dimension, int vertex_count, int cell_count,
                           struct given_cells given)
{
    struct raw_mesh raw_mesh = {
        .dimension = dimension, .vertex_count = vertex_count, .cell_count = cell_count};
    const pum_status status =
        cell_count == 0 ? PUM_OK : copy_mesh(&raw_mesh, given, &problem->error);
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
    return setter_end(problem, set_mesh(problem, dimension, vertex_count, cell_count,
                                        (struct given_cells){vertices, NULL, cells}));
}

int pum_cell_nodes(int type, int *dimension)
{
    const struct cell_type described = cell_type_of(type);
    if (dimension != NULL)
        *dimension = described.dimension;
    return described.nodes;
}

pum_status pum_problem_set_cells(pum_problem *problem, int dimension, int vertex_count,
                                 const double *vertices, int cell_count, const int *types,
                                 const int *cells)
{
    SETTER_BEGIN(problem, cell_count == 0 || (vertices != NULL && types != NULL && cells != NULL));
    return setter_end(problem, set_mesh(problem, dimension, vertex_count, cell_count,
                                        (struct given_cells){vertices, types, cells}));
}

static pum_status check_for_mesh(pum_problem *problem, const char *function, const char *what,
                                 int count)
{
    if (problem->settings.raw_mesh.cell_count == 0)
        return PUM_BAD_INPUT(&problem->error, "%s: call pum_problem_set_mesh first", function);
    return check_count(what, count, &problem->error);
}

static pum_status add_faces(pum_problem *problem, const char *name, int count, const int *faces)
{
    struct raw_mesh *raw_mesh = &settings_to_change(problem)->raw_mesh;
    int group = 0;
    PUM_TRY(check_for_mesh(problem, "pum_problem_add_faces", "face", count));
    for (int k = 0, corners = 1 << (raw_mesh->dimension - 1); k < count; k++) {
        const int *face = faces + k * corners;
        const bool triangle = corners == 4 && face[3] == NONE;
        PUM_TRY(check_vertices("face", k, corners - triangle, face, raw_mesh->vertex_count,
                               &problem->error));
    }
    PUM_TRY(raw_mesh_group(raw_mesh, span_trim(span_of(name)), &group, &problem->error));
    return raw_mesh_add_faces(raw_mesh, group, count, faces, &problem->error);
}

pum_status pum_problem_add_faces(pum_problem *problem, const char *name, int count,
                                 const int *faces)
{
    SETTER_BEGIN(problem, name != NULL && (faces != NULL || count == 0));
    return setter_end(problem, add_faces(problem, name, count, faces));
}

static pum_status add_region(pum_problem *problem, const char *name, int count, const int *cells)
{
    struct raw_mesh *raw_mesh = &settings_to_change(problem)->raw_mesh;
    int group = 0;
    PUM_TRY(check_for_mesh(problem, "pum_problem_add_region", "cell", count));
    for (int k = 0; k < count; k++)
        if (cells[k] < 0 || cells[k] >= raw_mesh->cell_count)
            return PUM_BAD_INPUT(&problem->error,
                                 "mesh: region '%.80s' has cell %d; there are %d, counted from 0",
                                 name, cells[k], raw_mesh->cell_count);
    PUM_TRY(raw_mesh_group(raw_mesh, span_trim(span_of(name)), &group, &problem->error));
    return raw_mesh_add_cells(raw_mesh, group, count, cells, &problem->error);
}

pum_status pum_problem_add_region(pum_problem *problem, const char *name, int count,
                                  const int *cells)
{
    SETTER_BEGIN(problem, name != NULL && (cells != NULL || count == 0));
    return setter_end(problem, add_region(problem, name, count, cells));
}
