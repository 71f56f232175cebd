/* Data is projected, along each axis of an entity, onto the polynomial that has its end values and
 * the nearest slope. A coefficient depends only on the data on its own entity, and not on the
 * degree, so neighbours agree, and polynomials of the space are met exactly. This is
 * projection-based interpolation (Demkowicz 2006). */
#include "space/dirichlet.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "element/grid.h"

/* Where data have no value, they are sampled these shares of the way to the centre. The first two
 * must agree to that share, or the data have no limit there. By judgement. */
static const double INSETS[] = {1e-7, 1e-6, 1e-1}, LIMIT_AGREEMENT = 1e-4;

/* The Gauss points beyond the degree; more cost samples, and the estimator sees what is missed. By
 * judgement. */
enum { EXTRA_POINTS = 5 };

enum { MOST_SAMPLES = MAX_DEGREE + EXTRA_POINTS + 2, FACE_SAMPLES = MOST_SAMPLES * MOST_SAMPLES };

/* Samples are at 0, 1 and the Gauss points. By parts, bubble k gets [g phi_k'] - int g phi_k''. */
static struct table bubble_projector(const struct gauss *rule, int degree, double *at, double *data)
{
    for (int i = 0; i < rule->n + 2; i++) {
        double shape[3][MAX_SHAPES];
        at[i] = i < 2 ? i : rule->point[i - 2];
        shape_values(degree, at[i], shape);
        for (int k = 2; k <= degree; k++)
            data[i * MAX_SHAPES + k - 2] =
                i < 2 ? (2 * i - 1) * shape[1][k] : -rule->weight[i - 2] * shape[2][k];
    }
    return (struct table){data, MAX_SHAPES, rule->n + 2, degree - 1};
}

/* Where a formula such as sin(r) / r has no value, the data is its limit from inside the cell. */
static pum_status value_or_limit(const struct function *data, const struct box *box,
                                 const double point[3], double *value, pum_error *error)
{
    const pum_status status = function_evaluate(data, 1, point, JET_VALUE, value, error);
    if (status == PUM_OK)
        return PUM_OK;

    double near[COUNT_OF(INSETS)], center[3];
    box_center(box, center);
    for (int k = 0; k < COUNT_OF(INSETS); k++) {
        double x[3];
        for (int d = 0; d < 3; d++)
            x[d] = point[d] + INSETS[k] * (center[d] - point[d]);
        function_sample(data, 1, x, JET_VALUE, &near[k]);
    }
    *value = near[0];
    const bool settles =
        fabs(near[0] - near[1]) <= LIMIT_AGREEMENT * (fabs(near[1]) + fabs(near[2]));
    return settles && isfinite(near[0] + near[1] + near[2]) ? PUM_OK : status;
}

/* Data, and if they use the normal, the face that they are taken on. */
struct data {
    const struct function *function;
    struct face_part face;
};

static pum_status sample_data(const struct data *data, const struct box *box, int n,
                              const double *points, double *values, pum_error *error)
{
    if (!data->function->formula.faces &&
        function_evaluate(data->function, n, points, JET_VALUE, values, error) == PUM_OK)
        return PUM_OK;
    for (int i = 0; i < n; i++) {
        const double *x = POINT_OF_BATCH(points, n, i);
        const struct function view = boundary_function_at(data->function, &data->face, x);
        PUM_TRY(value_or_limit(&view, box, x, &values[i], error));
    }
    return PUM_OK;
}

/* Coefficients of an entity's shape functions, along the cell's axes; `count` of them on each. */
static pum_status project(const struct basis *basis, const struct data *data, int node, int place,
                          int degree, int count[3], double *coefficients, pum_error *error)
{
    static const double one = 1;
    double at[MOST_SAMPLES], weights[MOST_SAMPLES * MAX_SHAPES], line[3][MOST_SAMPLES];
    const struct box box = mesh_node_box(basis->mesh, node);
    struct table tables[3];
    int samples[3];
    for (int d = 0; d < 3; d++) {
        tables[d] = (struct table){&one, 1, 1, 1};
        at[0] = place_digit(place, d);
        if (place_digit(place, d) == SPANS)
            tables[d] = bubble_projector(&basis->reference->gauss[degree + EXTRA_POINTS], degree,
                                         at, weights);
        samples[d] = tables[d].in;
        count[d] = tables[d].out;
        for (int i = 0; i < samples[d]; i++)
            line[d][i] = box.origin[d] + box.size[d] * at[i];
    }
    double points[3 * FACE_SAMPLES], values[FACE_SAMPLES], work[2 * FACE_SAMPLES];
    grid_spread(samples, (const double *const[3]){line[0], line[1], line[2]}, points);
    box_place(&box, samples[0] * samples[1] * samples[2], points);
    PUM_TRY(sample_data(data, &box, samples[0] * samples[1] * samples[2], points, values, error));
    tensor_apply(3, tables, 1, values, false, coefficients, work);
    return PUM_OK;
}

static pum_status fix_entity(const struct basis *basis, const struct numbering *numbering,
                             const struct data *data, int node, int place, double *values,
                             pum_error *error)
{
    const struct node *cell = &basis->mesh->nodes[node];
    const int entity = cell->entity[place];
    double coefficients[MAX_SHAPES * MAX_SHAPES];
    int count[3];
    PUM_TRY(project(basis, data, node, place, numbering->modes[entity].degree, count, coefficients,
                    error));
    for (int k = 0; k < count[0] * count[1] * count[2]; k++) {
        const int index[3] = {place_digit(place, 0) + k % count[0],
                              place_digit(place, 1) + k / count[0] % count[1],
                              place_digit(place, 2) + k / count[0] / count[1]};
        double sign = 1;
        const int unknown =
            numbering_find(numbering->modes, cell, basis->mesh->dimension, index, &sign);
        if (unknown != NONE)
            values[unknown - numbering->free_count] = sign * coefficients[k];
    }
    return PUM_OK;
}

static void note_face(const struct mesh *mesh, const struct numbering *numbering, int node,
                      int face, int condition, int (*faces)[2])
{
    for (int place = 0; place < place_count(mesh->dimension); place++) {
        const int entity = mesh->nodes[node].entity[place];
        if (place_digit(place, face / 2) == face % 2 && numbering->boundary[entity] == condition) {
            faces[entity][0] = node;
            faces[entity][1] = face;
        }
    }
}

/* For each fixed entity, a node and its face that have it and its condition. An entity of the
 * parent may have no such cell, on a re-entrant edge. */
static pum_status find_faces(const struct basis *basis, const struct numbering *numbering,
                             int (*faces)[2], pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    for (int at = 0; at < 2 * mesh->dimension * mesh->cell_count; at++) {
        const int node = mesh->cells[at / (2 * mesh->dimension)], face = at % (2 * mesh->dimension);
        int condition = NONE;
        PUM_TRY(basis_find_boundary(basis, node, face, &condition, error));
        if (condition != NONE && mesh->nodes[node].parent != NONE)
            note_face(mesh, numbering, mesh->nodes[node].parent, face, condition, faces);
        if (condition != NONE)
            note_face(mesh, numbering, node, face, condition, faces);
    }
    return PUM_OK;
}

pum_status dirichlet_values(const struct basis *basis, const struct numbering *numbering,
                            double *values, pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    SCOPED int(*faces)[2] = NULL;
    for (int entity = 0; entity < mesh->entity_count; entity++) {
        if (numbering->modes[entity].first < numbering->free_count)
            continue;
        struct data data = {.function =
                                basis->boundary.conditions[numbering->boundary[entity]].value};
        if (data.function->formula.faces && faces == NULL) {
            PUM_TRY(PUM_ALLOCATE(faces, mesh->entity_count, error));
            PUM_TRY(find_faces(basis, numbering, faces, error));
        }
        if (data.function->formula.faces)
            data.face = face_of_node(mesh, faces[entity][0], faces[entity][1]);
        const int node = mesh->cells[mesh->entities[entity].holder[0]];
        int place = 0;
        while (mesh->nodes[node].entity[place] != entity)
            place++;
        PUM_TRY(fix_entity(basis, numbering, &data, node, place, values, error));
    }
    return PUM_OK;
}
