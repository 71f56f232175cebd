#include "domain/charts.h"

#include "base/memory.h"
#include "domain/lagrange.h"
#include "element/shape.h"

/* A cell whose Jacobian falls below this share of its box's is flat. Less would let in a matrix
 * that rounding makes indefinite. By judgement. */
static const double LEAST_DENSITY = 1e-8;

/* The Jacobian is sampled at this many steps for each degree of the map, along each axis. More
 * would find a narrower fold, and cost time. By judgement. */
enum { STEPS_A_DEGREE = 3, MOST_SAMPLES = STEPS_A_DEGREE * MAX_ORDER + 2 };

/* That of a straight cell is least at a corner in 2D. */
static bool is_unfolded(const struct box *box, int dimension)
{
    const int degree = box_is_curved(box) ? box->map->bulge->degree : 1,
              n = degree == 1 && dimension < 3 ? 2 : STEPS_A_DEGREE * degree + 2;
    double points[3 * MOST_SAMPLES], metric[METRIC_BEND * MOST_SAMPLES];
    bool unfolded = true;
    for (int line = 0; unfolded && line < tensor_size(dimension - 1, n); line++) {
        for (int i = 0; i < n; i++) {
            const int at[3] = {i, line % n, line / n};
            for (int d = 0; d < 3; d++)
                points[d * n + i] = box->origin[d] + box->size[d] * at[d] / (n - 1);
        }
        map_metric(box->map, n, points, false, metric);
        for (int i = 0; i < n; i++)
            unfolded &= metric[METRIC_DENSITY * n + i] > LEAST_DENSITY;
    }
    return unfolded;
}

static bool is_sound(const struct box *box, int dimension)
{
    bool sound = true;
    for (int d = 0; d < dimension; d++)
        sound &= box->size[d] > real_max(MIN_LENGTH, NEGLIGIBLE * fabs(box->origin[d]));
    return sound && (box->map == NULL || is_unfolded(box, dimension));
}

/* The bulge is the cell's offset, along the axes that it has after it was turned. */
static pum_status add_bulge(const struct lagrange_cell *cell, const int corners[8], struct box *box,
                            struct map *map, pum_error *error)
{
    const struct cell_type type = cell->type;
    double places[8][BARYCENTRIC] = {{0}};
    for (int c = 0; c < type.corners; c++)
        for (int own = 0; own < type.corners; own++)
            if (cell->nodes[own] == corners[c])
                shape_center(type.shape, cell->supports[own], places[c]);
    PUM_TRY(bulge_create(&map->bulge, type.dimension, type.order, box->origin, box->size, error));
    box->map = map;
    for (int k = 0, n = type.order + 1; k < bulge_control_count(map->bulge); k++) {
        const int steps[3] = {k % n, k / n % n, k / n / n};
        double t[3], at[BARYCENTRIC];
        for (int d = 0; d < 3; d++)
            t[d] = (double)steps[d] / type.order;
        barycentric_between(type.dimension, places, t, at);
        lagrange_offset(cell, at, map->bulge->control[k]);
    }
    bulge_interpolate(map->bulge);
    return PUM_OK;
}

static pum_status chart_cell(const struct draft *draft, int index, struct lagrange_cell *cell,
                             pum_error *error)
{
    struct user_mesh *mesh = draft->mesh;
    const struct sorted_cell *sorted = &draft->cells[index];
    const struct cell_type type = raw_cell_type(draft->tensor, sorted->index);
    struct box *box = &mesh->boxes[index];
    double x[8][3] = {{0}};
    for (int c = 0; c < type.corners; c++)
        raw_vertex(draft->tensor, sorted->corners[c], x[c]);
    *box = box_of_corners(mesh->dimension,
                          (const double *const[8]){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]},
                          &mesh->maps[index]);
    if (type.order > 1)
        lagrange_load(cell, draft->tensor, type, sorted->nodes);
    if (type.order > 1 && cell->curved)
        PUM_TRY(add_bulge(cell, sorted->corners, box, &mesh->maps[index], error));
    if (is_sound(box, mesh->dimension))
        return PUM_OK;
    return draft_refuse(
        draft, index,
        box_is_curved(box)
            ? "is tangled: it is curved so much that it folds over, or two of its sides meet flat; "
              "mesh again with smaller cells, or in Gmsh with -optimize_ho"
            : "is tangled, flat or not convex; move its vertices, or mesh again with smaller cells",
        error);
}

pum_status charts_create(const struct draft *draft, pum_error *error)
{
    struct user_mesh *mesh = draft->mesh;
    PUM_SCRATCH(struct lagrange_cell, cell, 1, error);
    PUM_TRY(PUM_ALLOCATE_DENSE(mesh->boxes, mesh->cell_count, error));
    PUM_TRY(PUM_ALLOCATE_DENSE(mesh->maps, mesh->cell_count, error));
    bool curved = false;
    for (int index = 0; index < mesh->cell_count; index++) {
        PUM_TRY(chart_cell(draft, index, cell, error));
        curved |= box_is_curved(&mesh->boxes[index]);
    }
    PUM_TRY(hulls_create(&mesh->hulls, mesh->dimension, mesh->cell_count, mesh->boxes, error));
    mesh->hull = curved ? *mesh->hulls.nodes : mesh->hull;
    return PUM_OK;
}
