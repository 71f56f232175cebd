#include "mesh/user_mesh.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "mesh/canonical_order.h"

#include <inttypes.h>

/* A cell's face, named by its vertices in rising order. */
struct side {
    int vertices[4];
    int face; /* as a group lists it */
};

struct sewing {
    const struct raw_mesh *raw_mesh;
    struct user_mesh *user_mesh;
    struct sorted_cell *cells;
    struct side *sides;
    size_t side_count;
    int *numbers; /* of the raw_mesh's vertices, from 1 */
};

static pum_status refuse_cell(const struct sewing *sewing, int index, const char *why,
                              pum_error *error)
{
    const struct sorted_cell *cell = &sewing->cells[index];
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
        sound &= box->size[d] > real_max(1e-30, 1e-9 * fabs(box->origin[d]));
    for (int k = 0; sound && box->map != NULL && k < count; k++) {
        const int at[3] = {k % side, k / side % side, k / side / side};
        sound = box_slopes(box, (const double[3]){at[0] / (side - 1.0), at[1] / (side - 1.0),
                                                  at[2] / (side - 1.0)})
                    .density > 1e-8;
    }
    return sound;
}

static pum_status chart_cells(struct sewing *sewing, pum_error *error)
{
    struct user_mesh *user_mesh = sewing->user_mesh;
    const int dimension = user_mesh->dimension;
    for (int cell = 0, numbered = 0; cell < user_mesh->cell_count; cell++) {
        double x[8][3] = {{0}};
        for (int c = 0; c < 1 << dimension; c++) {
            const int vertex = sewing->cells[cell].corners[c];
            drawn_vertex(sewing->raw_mesh, vertex, x[c]);
            if (sewing->numbers[vertex] == 0)
                sewing->numbers[vertex] = ++numbered;
            user_mesh->corners[(cell << dimension) + c] = sewing->numbers[vertex] - 1;
        }
        user_mesh->boxes[cell] = box_of_corners(
            dimension, (const double *const[8]){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]},
            &user_mesh->maps[cell]);
        if (!is_sound(&user_mesh->boxes[cell], dimension))
            return refuse_cell(sewing, cell,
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

static int compare_faces(const void *left, const void *right)
{
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

static void list_sides(struct sewing *sewing)
{
    const int dimension = sewing->user_mesh->dimension;
    for (int cell = 0; cell < sewing->user_mesh->cell_count; cell++)
        for (int face = 0; face < 2 * dimension; face++) {
            struct side *side = &sewing->sides[sewing->side_count++];
            size_t count = 0;
            for (int c = 0; c < 1 << dimension; c++)
                if ((c >> face / 2 & 1) == face % 2)
                    side->vertices[count++] = sewing->cells[cell].corners[c];
            qsort(side->vertices, count, sizeof(int), compare_integers);
            side->face = 6 * cell + face;
        }
    qsort(sewing->sides, sewing->side_count, sizeof *sewing->sides, compare_sides);
}

static struct slopes_of_map slopes_on(const struct sewing *sewing, int face)
{
    double t[3] = {0.5, 0.5, 0.5};
    t[face % 6 / 2] = face % 2;
    return box_slopes(&sewing->user_mesh->boxes[face / 6], t);
}

/* Cells that share a face lie on its two sides. */
static pum_status check_sides(const struct sewing *sewing, pum_error *error)
{
    const struct side *sides = sewing->sides;
    for (size_t k = 1; k < sewing->side_count; k++) {
        if (compare_sides(&sides[k - 1], &sides[k]) != 0)
            continue;
        const int a = sides[k - 1].face, b = sides[k].face;
        const double agreement = point_dot(slopes_on(sewing, a).inverse[a % 6 / 2],
                                           slopes_on(sewing, b).inverse[b % 6 / 2]);
        if ((a % 2 == b % 2) == (agreement > 0) ||
            (k > 1 && compare_sides(&sides[k - 2], &sides[k]) == 0))
            return refuse_cell(sewing, b / 6,
                               "is tangled: it overlaps a cell that it shares a face with; move "
                               "its vertices, or mesh again",
                               error);
    }
    return PUM_OK;
}

static bool is_outer(const struct sewing *sewing, const struct side *side)
{
    return (side == sewing->sides || compare_sides(side - 1, side) != 0) &&
           (side + 1 == sewing->sides + sewing->side_count || compare_sides(side, side + 1) != 0);
}

/* A vertex of the boundary or the centre of a face of it, rounded. */
struct state_block {
    int64_t at[3], owner;
};

static int compare_spots(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(struct state_block));
}

/* Two of those at one place are vertices that were not merged, or a vertex that hangs. */
static pum_status find_slit(const struct sewing *sewing, pum_error *error)
{
    struct user_mesh *user_mesh = sewing->user_mesh;
    const int corners = 1 << (user_mesh->dimension - 1);
    const double *low = user_mesh->hull.low,
                 unit = 1e-9 * point_distance(low, user_mesh->hull.high);
    struct state_block *blocks;
    size_t count = 0;
    for (size_t k = 0; k < sewing->side_count; k++)
        count += is_outer(sewing, &sewing->sides[k]);
    PUM_TRY(PUM_ALLOCATE(blocks, count * (size_t)(corners + 1), error));
    count = 0;
    for (const struct side *side = sewing->sides; side < sewing->sides + sewing->side_count;
         side++) {
        double x[3] = {0}, center[3] = {0};
        for (int c = 0; c <= corners && is_outer(sewing, side); c++, count++) {
            if (c < corners)
                drawn_vertex(sewing->raw_mesh, side->vertices[c], x);
            for (int d = 0; d < 3; d++) {
                blocks[count].at[d] = llround(((c < corners ? x[d] : center[d]) - low[d]) / unit);
                center[d] += x[d] / corners;
            }
            blocks[count].owner = c < corners ? side->vertices[c] : -1 - side->face;
        }
    }
    qsort(blocks, count, sizeof *blocks, compare_spots);
    for (size_t k = 1; k < count && !user_mesh->has_slit; k++) {
        user_mesh->has_slit = blocks[k].owner != blocks[k - 1].owner &&
                              memcmp(blocks[k].at, blocks[k - 1].at, sizeof blocks->at) == 0;
        for (int d = 0; d < 3; d++)
            user_mesh->slit[d] = low[d] + unit * (double)blocks[k].at[d];
    }
    free(blocks);
    return PUM_OK;
}

/* Faces that are no cell's, or lie between two, are left out. */
static pum_status match_group(const struct sewing *sewing, const struct raw_group *drawn,
                              struct group *group, pum_error *error)
{
    const size_t corners = (size_t)1 << (sewing->user_mesh->dimension - 1);

    PUM_TRY(span_copy(span_of(drawn->name), &group->name, error));
    PUM_TRY(PUM_ALLOCATE(group->faces, drawn->face_count, error));
    size_t count = 0;
    for (size_t k = 0; k < (size_t)drawn->face_count; k++) {
        struct side wanted = {{0}, 0};
        memcpy(wanted.vertices, drawn->faces + k * corners, corners * sizeof(int));
        qsort(wanted.vertices, corners, sizeof(int), compare_integers);
        const struct side *found =
            bsearch(&wanted, sewing->sides, sewing->side_count, sizeof wanted, compare_sides);
        if (found != NULL && is_outer(sewing, found))
            group->faces[count++] = found->face;
    }
    qsort(group->faces, count, sizeof *group->faces, compare_faces);
    for (size_t k = 0; k < count; k++)
        if (k == 0 || group->faces[k] != group->faces[group->face_count - 1])
            group->faces[group->face_count++] = group->faces[k];
    return PUM_OK;
}

static pum_status sew(struct sewing *sewing, pum_error *error)
{
    const struct raw_mesh *raw_mesh = sewing->raw_mesh;
    struct user_mesh *user_mesh = sewing->user_mesh;
    PUM_TRY(PUM_ALLOCATE(sewing->cells, raw_mesh->cell_count, error));
    PUM_TRY(PUM_ALLOCATE(sewing->numbers, raw_mesh->vertex_count, error));
    PUM_TRY(sort_cells(raw_mesh, sewing->cells, &user_mesh->cell_count, &user_mesh->hull, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->corners, user_mesh->cell_count << raw_mesh->dimension, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->boxes, user_mesh->cell_count, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->maps, user_mesh->cell_count, error));
    PUM_TRY(chart_cells(sewing, error));
    PUM_TRY(PUM_ALLOCATE(sewing->sides, 2 * raw_mesh->dimension * user_mesh->cell_count, error));
    list_sides(sewing);
    PUM_TRY(check_sides(sewing, error));
    PUM_TRY(find_slit(sewing, error));
    PUM_TRY(PUM_ALLOCATE(user_mesh->groups, raw_mesh->group_count, error));
    for (int k = 0; k < raw_mesh->group_count; k++)
        PUM_TRY(match_group(sewing, &raw_mesh->groups[k],
                            &user_mesh->groups[user_mesh->group_count++], error));
    return PUM_OK;
}

pum_status user_mesh_create(struct user_mesh *user_mesh, const struct raw_mesh *raw_mesh,
                            pum_error *error)
{
    *user_mesh = (struct user_mesh){.dimension = raw_mesh->dimension};
    struct sewing sewing = {.raw_mesh = raw_mesh, .user_mesh = user_mesh};
    const pum_status status = sew(&sewing, error);
    free(sewing.cells);
    free(sewing.sides);
    free(sewing.numbers);
    return status;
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
