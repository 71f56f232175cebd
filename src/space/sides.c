#include "space/sides.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/union_find.h"

/* Faces whose normals differ by less than 30 degrees belong to one side; less would cut a coarse
 * circle into many. By judgement. */
static const double SMOOTH_COSINE = 0.866;

/* The widest sliver, as a share of its side: x > 0.95 names a side of the unit square, and x > 0.9
 * is followed as it is written. By judgement. */
static const double SLIVER = 0.051;

/* A sliver is this many times narrower than what is claimed round the corner, unless that is no
 * sliver itself. So a small patch on both sides of a corner is kept whole. By judgement. */
static const double SLENDERNESS = 20;

/* A sliver's width is found by halving, down to the last bit of its side's length. It reaches the
 * corner if it holds at a point's distance over the second. By judgement. */
enum { MOST_HALVINGS = 52, CORNER_DIVISOR = 1024 };

static void normalise(double v[3])
{
    const double length = point_length(v);
    for (int d = 0; d < 3; d++)
        v[d] /= length;
}

/* Sets the corner's edge, and returns how many of it lie in v; 0 if it has none. */
static double share_of_edge(const struct corner *corner, const double v[3], double edge[3])
{
    for (int d = 0; d < 3; d++)
        edge[d] = corner->ends[1][d] - corner->ends[0][d];
    return point_dot(v, edge) / (point_dot(edge, edge) + TINY);
}

/* A ridge of a coarse face is where it meets the face `across` of the same cell. */
struct ridge {
    int face, across;
};

static void trace(const struct mesh *mesh, struct ridge ridge, struct corner *corner, int k)
{
    const int faces = 2 * mesh->dimension, own = ridge.face % faces;
    const struct box *box = &mesh->trees[ridge.face / faces];
    double t[3] = {0.5, 0.5, 0.5}, middle[3], *inward = corner->inward[k];
    t[own / 2] = own % 2;
    box_point(box, t, inward);
    t[ridge.across / 2] = ridge.across % 2;
    box_point(box, t, middle);
    for (int end = 0; end < 2; end++) {
        t[3 - own / 2 - ridge.across / 2] = end;
        box_point(box, t, corner->ends[end]);
    }
    for (int d = 0; d < 3; d++)
        inward[d] -= middle[d];
    double edge[3];
    const double along = share_of_edge(corner, inward, edge);
    memcpy(inward, POINT_ALONG(inward, -along, edge), sizeof edge);
    normalise(inward);
    corner->faces[k] = ridge.face;
}

static pum_status join(struct domain_sides *sides, const struct mesh *mesh,
                       const struct ridge pair[2], pum_error *error)
{
    PUM_TRY(PUM_RESERVE(sides->corners, sides->capacity, sides->corner_count + 2, error));
    struct corner *corners = sides->corners + sides->corner_count;
    for (int k = 0; k < 4; k++)
        trace(mesh, pair[k / 2 ^ k % 2], &corners[k / 2], k % 2);
    if (-point_dot(corners->inward[0], corners->inward[1]) > SMOOTH_COSINE)
        union_join(sides->side, pair[0].face, pair[1].face);
    else
        sides->corner_count += 2;
    return PUM_OK;
}

/* `waiting` has, for each entity, the ridge that was met there first, with its face from 1. */
static pum_status pair_ridges(struct domain_sides *sides, const struct mesh *mesh,
                              struct ridge *waiting, pum_error *error)
{
    const int faces = 2 * mesh->dimension;
    for (int face = 0; face < faces * mesh->tree_count; face++) {
        const struct node *root = &mesh->nodes[face / faces];
        const int own = face % faces, place = mesh_face_place(mesh, own);
        for (int across = 0; mesh_is_on_boundary(mesh, face / faces, own) && across < faces;
             across++) {
            if (across / 2 == own / 2)
                continue;
            struct ridge *first =
                &waiting[root->entity[place - (SPANS - across % 2) * place_count(across / 2)]];
            if (first->face > 0)
                PUM_TRY(join(sides, mesh,
                             (struct ridge[2]){{first->face - 1, first->across}, {face, across}},
                             error));
            *first = (struct ridge){first->face > 0 ? 0 : face + 1, across};
        }
    }
    return PUM_OK;
}

/* A side's length from a corner is read off its bounding box. */
static void measure_sides(struct domain_sides *sides, const struct mesh *mesh, struct bounds *hulls)
{
    const int faces = 2 * mesh->dimension;
    for (int face = 0; face < faces * mesh->tree_count; face++) {
        const int side = sides->side[face] = union_root(sides->side, face);
        const struct box flat = box_face(&mesh->trees[face / faces], face % faces),
                         hull = box_hull(&flat);
        for (int d = 0; d < 3; d++) {
            const double low = hull.origin[d], high = low + hull.size[d];
            hulls[side].low[d] = side == face ? low : real_min(hulls[side].low[d], low);
            hulls[side].high[d] = side == face ? high : real_max(hulls[side].high[d], high);
        }
    }
    for (int index = 0; index < sides->corner_count; index++) {
        struct corner *corner = &sides->corners[index];
        for (int k = 0; k < 2; k++) {
            const struct bounds *hull = &hulls[sides->side[corner->faces[k]]];
            corner->reach[k] = 0;
            for (int d = 0; d < 3; d++)
                corner->reach[k] +=
                    SLIVER * corner->inward[k][d] *
                    ((corner->inward[k][d] > 0 ? hull->high : hull->low)[d] - corner->ends[0][d]);
        }
        corner->next = sides->first_corner[sides->side[corner->faces[0]]];
        sides->first_corner[sides->side[corner->faces[0]]] = index;
    }
}

pum_status sides_create(struct domain_sides *sides, const struct mesh *mesh, pum_error *error)
{
    const int count = 2 * mesh->dimension * mesh->tree_count;
    *sides = (struct domain_sides){0};
    PUM_TRY(PUM_ALLOCATE(sides->side, count, error));
    PUM_TRY(PUM_ALLOCATE(sides->first_corner, count, error));
    for (int face = 0; face < count; face++) {
        sides->side[face] = face;
        sides->first_corner[face] = NONE;
    }
    PUM_SCRATCH(struct ridge, waiting, mesh->entity_count, error);
    PUM_TRY(pair_ridges(sides, mesh, waiting, error));
    PUM_SCRATCH(struct bounds, hulls, count, error);
    measure_sides(sides, mesh, hulls);
    return PUM_OK;
}

void sides_destroy(struct domain_sides *sides)
{
    free(sides->side);
    free(sides->first_corner);
    free(sides->corners);
    *sides = (struct domain_sides){0};
}

static bool holds_along(struct condition condition, const double from[3], const double direction[3],
                        double distance)
{
    return condition.holds(condition.context, POINT_ALONG(from, distance, direction));
}

/* A sliver runs from the corner through the point, and ends soon after. */
static double sliver_at(const struct corner *corner, const double point[3],
                        struct condition condition)
{
    double edge[3];
    const double along = share_of_edge(corner, POINT_ALONG(point, -1, corner->ends[0]), edge);
    const double *foot = POINT_ALONG(corner->ends[0], real_clamp(along, 0, 1), edge);
    const double distance = point_distance(foot, point), *inward = corner->inward[0];
    if (distance > corner->reach[0] || holds_along(condition, foot, inward, corner->reach[0]) ||
        !holds_along(condition, foot, inward, distance / 2) ||
        !holds_along(condition, foot, inward, distance / CORNER_DIVISOR))
        return 0;
    double width = corner->reach[0];
    for (int k = 0; k < MOST_HALVINGS && !holds_along(condition, foot, inward, width / 2); k++)
        width /= 2;
    return holds_along(condition, foot, corner->inward[1],
                       real_min(corner->reach[1], SLENDERNESS * width))
               ? SLIVER * width / corner->reach[0]
               : 0;
}

double sides_sliver(const struct domain_sides *sides, int face, const double point[3],
                    struct condition condition)
{
    double width = 0;
    for (int k = sides->first_corner[sides->side[face]]; k != NONE && width == 0;
         k = sides->corners[k].next)
        width = sliver_at(&sides->corners[k], point, condition);
    return width;
}
