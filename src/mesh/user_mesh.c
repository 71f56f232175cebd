#include "mesh/user_mesh.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "mesh/canonical_order.h"

#include <inttypes.h>

/* A cell whose Jacobian falls below this share of its box's is flat. Less would let in a matrix
 * that rounding makes indefinite. By judgement. */
static const double LEAST_DENSITY = 1e-8;

/* A cell's face, named by its vertices in rising order. */
struct side {
    int vertices[4];
    int face; /* as a group lists it */
};

struct builder {
    const struct raw_mesh *raw_mesh;
    struct user_mesh *user_mesh;
    struct sorted_cell *cells;
    struct side *sides;
    size_t side_count;
    int *numbers; /* of the raw mesh's vertices, from 1 */
};

static pum_status refuse_cell(const struct builder *builder, int index, const char *why,
                              pum_error *error)
{
    const struct sorted_cell *cell = &builder->cells[index];
    return PUM_BAD_INPUT(error, "cell %" PRId64 ", at (%g, %g, %g), %s", cell->label,
                         cell->center[0], cell->center[1], cell->center[2], why);
}

/* The Jacobian is least at a corner in 2D. In 3D it is quadratic along each axis, and is sampled.
 */
static bool is_sound(const struct box *box, int dimension)
{
    const int side = dimension == 3 ? 5 : 2, count = dimension == 3 ? 125 : 4;
    bool sound = true;
    for (int d = 0; d < dimension; d++)
        sound &= box->size[d] > real_max(MIN_LENGTH, NEGLIGIBLE * fabs(box->origin[d]));
    for (int k = 0; sound && box->map != NULL && k < count; k++) {
        const int at[3] = {k % side, k / side % side, k / side / side};
        sound = box_slopes(box, (const double[3]){at[0] / (side - 1.0), at[1] / (side - 1.0),
                                                  at[2] / (side - 1.0)})
                    .density > LEAST_DENSITY;
    }
    return sound;
}

static pum_status chart_cells(struct builder *builder, pum_error *error)
{
    struct user_mesh *user_mesh = builder->user_mesh;
    const int dimension = user_mesh->dimension;
    for (int cell = 0, numbered = 0; cell < user_mesh->cell_count; cell++) {
        double x[8][3] = {{0}};
        for (int c = 0; c < 1 << dimension; c++) {
            const int vertex = builder->cells[cell].corners[c];
            raw_vertex(builder->raw_mesh, vertex, x[c]);
            if (builder->numbers[vertex] == 0)
                builder->numbers[vertex] = ++numbered;
            user_mesh->corners[(cell << dimension) + c] = builder->numbers[vertex] - 1;
        }
        user_mesh->boxes[cell] = box_of_corners(
            dimension, (const double *const[8]){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]},
            &user_mesh->maps[cell]);
        if (!is_sound(&user_mesh->boxes[cell], dimension))
            return refuse_cell(builder, cell,
                               "is tangled, flat or not convex; move its vertices, or mesh again "
                               "with smaller cells, or in Gmsh with Mesh.SecondOrderLinear = 1",
                               error);
    }
    return PUM_OK;
}

static int compare_integers(const void *left, const void *right)
{
    const int a = *(const int *)left, b = *(const int *)right;
    return (a > b) - (a < b);
}

static int compare_sides(const void *left, const void *right)
{
    return memcmp(left, right, sizeof((struct side *)NULL)->vertices);
}

static void list_sides(struct builder *builder)
{
    const int dimension = builder->user_mesh->dimension;
    for (int cell = 0; cell < builder->user_mesh->cell_count; cell++)
        for (int face = 0; face < 2 * dimension; face++) {
            struct side *side = &builder->sides[builder->side_count++];
            size_t count = 0;
            for (int c = 0; c < 1 << dimension; c++)
                if ((c >> face / 2 & 1) == face % 2)
                    side->vertices[count++] = builder->cells[cell].corners[c];
            qsort(side->vertices, count, sizeof(int), compare_integers);
            side->face = 6 * cell + face;
        }
    qsort(builder->sides, builder->side_count, sizeof *builder->sides, compare_sides);
}

static struct slopes_of_map slopes_on(const struct builder *builder, int face)
{
    double t[3] = {0.5, 0.5, 0.5};
    t[face % 6 / 2] = face % 2;
    return box_slopes(&builder->user_mesh->boxes[face / 6], t);
}

/* Cells that share a face lie on its two sides. */
static pum_status check_sides(const struct builder *builder, pum_error *error)
{
    const struct side *sides = builder->sides;
    for (size_t k = 1; k < builder->side_count; k++) {
        if (compare_sides(&sides[k - 1], &sides[k]) != 0)
            continue;
        const int a = sides[k - 1].face, b = sides[k].face;
        const double agreement = point_dot(slopes_on(builder, a).inverse[a % 6 / 2],
                                           slopes_on(builder, b).inverse[b % 6 / 2]);
        if ((a % 2 == b % 2) == (agreement > 0) ||
            (k > 1 && compare_sides(&sides[k - 2], &sides[k]) == 0))
            return refuse_cell(builder, b / 6,
                               "is tangled: it overlaps a cell that it shares a face with; move "
                               "its vertices, or mesh again",
                               error);
    }
    return PUM_OK;
}

static bool is_outer(const struct builder *builder, const struct side *side)
{
    return (side == builder->sides || compare_sides(side - 1, side) != 0) &&
           (side + 1 == builder->sides + builder->side_count || compare_sides(side, side + 1) != 0);
}

/* A vertex of the boundary or the centre of a face of it, rounded. */
struct boundary_point {
    int64_t at[3], owner;
};

static int compare_boundary_points(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(struct boundary_point));
}

/* Two of those at one place are vertices that were not merged, or a vertex that hangs. */
static pum_status find_slit(const struct builder *builder, pum_error *error)
{
    struct user_mesh *user_mesh = builder->user_mesh;
    const int corners = 1 << (user_mesh->dimension - 1);
    const double *low = user_mesh->hull.low,
                 unit = NEGLIGIBLE * point_distance(low, user_mesh->hull.high);

    size_t count = 0;
    for (size_t k = 0; k < builder->side_count; k++)
        count += is_outer(builder, &builder->sides[k]);
    PUM_SCRATCH(struct boundary_point, points, count * (size_t)(corners + 1), error);
    count = 0;
    for (const struct side *side = builder->sides; side < builder->sides + builder->side_count;
         side++) {
        double x[3] = {0}, center[3] = {0};
        for (int c = 0; c <= corners && is_outer(builder, side); c++, count++) {
            if (c < corners)
                raw_vertex(builder->raw_mesh, side->vertices[c], x);
            for (int d = 0; d < 3; d++) {
                points[count].at[d] = llround(((c < corners ? x[d] : center[d]) - low[d]) / unit);
                center[d] += x[d] / corners;
            }
            points[count].owner = c < corners ? side->vertices[c] : -1 - side->face;
        }
    }
    qsort(points, count, sizeof *points, compare_boundary_points);
    for (size_t k = 1; k < count && !user_mesh->has_slit; k++) {
        user_mesh->has_slit = points[k].owner != points[k - 1].owner &&
                              memcmp(points[k].at, points[k - 1].at, sizeof points->at) == 0;
        for (int d = 0; d < 3; d++)
            user_mesh->slit[d] = low[d] + unit * (double)points[k].at[d];
    }
    return PUM_OK;
}

/* Faces that are no cell's, or lie between two, are left out. */
static pum_status match_group(const struct builder *builder, const struct raw_group *raw,
                              struct group *group, pum_error *error)
{
    const size_t corners = (size_t)1 << (builder->user_mesh->dimension - 1);

    PUM_TRY(span_copy(span_of(raw->name), &group->name, error));
    PUM_TRY(PUM_ALLOCATE(group->faces, raw->face_count, error));
    size_t count = 0;
    for (size_t k = 0; k < (size_t)raw->face_count; k++) {
        struct side wanted = {{0}, 0};
        memcpy(wanted.vertices, raw->faces + k * corners, corners * sizeof(int));
        qsort(wanted.vertices, corners, sizeof(int), compare_integers);
        const struct side *found =
            bsearch(&wanted, builder->sides, builder->side_count, sizeof wanted, compare_sides);
        if (found != NULL && is_outer(builder, found))
            group->faces[count++] = found->face;
    }
    qsort(group->faces, count, sizeof *group->faces, compare_indices);
    for (size_t k = 0; k < count; k++)
        if (k == 0 || group->faces[k] != group->faces[group->face_count - 1])
            group->faces[group->face_count++] = group->faces[k];
    return PUM_OK;
}

pum_status user_mesh_create(struct user_mesh *user_mesh, const struct raw_mesh *raw_mesh,
                            pum_error *error)
{
    *user_mesh = (struct user_mesh){.dimension = raw_mesh->dimension};
    PUM_SCRATCH(struct sorted_cell, cells, raw_mesh->cell_count, error);
    PUM_SCRATCH(int, numbers, raw_mesh->vertex_count, error);
    PUM_SCRATCH(struct side, sides, 2 * raw_mesh->dimension * raw_mesh->cell_count, error);
    struct builder builder = {raw_mesh, user_mesh, cells, sides, 0, numbers};
    PUM_TRY(sort_cells(raw_mesh, cells, &user_mesh->cell_count, &user_mesh->hull, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->corners, user_mesh->cell_count << raw_mesh->dimension, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->boxes, user_mesh->cell_count, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->maps, user_mesh->cell_count, error));
    PUM_TRY(chart_cells(&builder, error));

    list_sides(&builder);
    PUM_TRY(check_sides(&builder, error));
    PUM_TRY(find_slit(&builder, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->groups, raw_mesh->group_count, error));
    for (int k = 0; k < raw_mesh->group_count; k++)
        PUM_TRY(match_group(&builder, &raw_mesh->groups[k],
                            &user_mesh->groups[user_mesh->group_count++], error));
    return PUM_OK;
}

void user_mesh_destroy(struct user_mesh *user_mesh)
{
    for (int k = 0; k < user_mesh->group_count; k++) {
        free(user_mesh->groups[k].name);
        free(user_mesh->groups[k].faces);
    }
    free(user_mesh->groups);
    free(user_mesh->corners);
    free(user_mesh->boxes);
    free(user_mesh->maps);
    *user_mesh = (struct user_mesh){0};
}
