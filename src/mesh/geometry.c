#include "mesh/geometry.h"

#include "formula/symmetric.h"

#include "base/vectorised.h"

#include <stdlib.h>
#include <string.h>

/* Newton's method converges quadratically, so after a step this short only rounding is left. Points
 * far outside take the most steps. By judgement. */
static const double LAST_STEP = 1e-10;
enum { MOST_STEPS = 40 };

void maps_destroy(struct map *maps, int count)
{
    for (int k = 0; maps != NULL && k < count; k++)
        free(maps[k].bulge);
    free(maps);
}

struct box box_of_corners(int dimension, const double *const corners[8], struct map *map)
{
    const int count = 1 << dimension;
    struct box box = {.map = NULL};
    *map = (struct map){.dimension = dimension};
    for (int c = 0; c < count; c++)
        for (int d = 0; d < dimension; d++) {
            map->term[c][d] = corners[c][d];
            box.origin[d] = corners[0][d];
            if (c >> d & 1)
                box.size[d] += point_distance(corners[c], corners[c ^ 1 << d]) * 2 / count;
        }
    for (int c = 0; c < count; c++)
        for (int d = 0; d < dimension; d++)
            if (fabs(box.origin[d] + (c >> d & 1) * box.size[d] - corners[c][d]) >
                ROUNDING_OF_FEW * (box.size[d] + fabs(box.origin[d])))
                box.map = map;
    for (int axis = 0; axis < dimension; axis++) /* divided differences along each axis in turn */
        for (int c = 0; c < count; c++)
            for (int d = 0; (c >> axis & 1) && d < dimension; d++)
                map->term[c][d] = (map->term[c][d] - map->term[c ^ 1 << axis][d]) / box.size[axis];
    return box;
}

double box_coordinate_scale(const struct box *box, int d)
{
    return box->map == NULL ? fabs(box->origin[d])
                            : point_length(box->origin) + point_length(box->map->term[0]);
}

double box_volume(const struct box *box, int dimension)
{
    double volume = 1;
    for (int d = 0; d < dimension; d++)
        volume *= box->size[d];
    return volume;
}

double box_diameter(const struct box *box)
{
    if (box->map == NULL)
        return sqrt(square(box->size[0]) + square(box->size[1]) + square(box->size[2]));
    double longest = 0, ends[2][3];
    for (int corner = 0; corner < 4; corner++) {
        box_point(box, CORNER_OF_CELL(corner), ends[0]);
        box_point(box, CORNER_OF_CELL(7 - corner), ends[1]);
        longest = real_max(longest, point_distance(ends[0], ends[1]));
    }
    return longest;
}

static ALWAYS_INLINE double coordinate(const struct map *map, int d, double u, double v, double w)
{
    const double(*a)[3] = map->term;
    return a[0][d] + (u * (a[1][d] + v * a[3][d]) + v * a[2][d] +
                      w * (a[4][d] + u * (a[5][d] + v * a[7][d]) + v * a[6][d]));
}

VECTORISED static void place(struct map map, int n, double *restrict x, double *restrict y,
                             double *restrict z)
{
    for (int i = 0; i < n; i++) {
        const double u = x[i] - map.term[0][0], v = y[i] - map.term[0][1],
                     w = z[i] - map.term[0][2];
        x[i] = coordinate(&map, 0, u, v, w);
        y[i] = coordinate(&map, 1, u, v, w);
        z[i] = coordinate(&map, 2, u, v, w);
    }
}

/* Functions that hold a walk or a net are kept apart, so that straight cells need no such stack. */
__attribute__((noinline)) static void place_curved(const struct map *map, int n, double *points)
{
    struct bulge_walk walk;
    bulge_walk_start(&walk, map->bulge, 0);
    for (int i = 0; i < n; i++) {
        const double *xi = POINT_OF_BATCH(points, n, i), *first = map->term[0];
        double jet[BULGE_ROWS][3];
        bulge_at(&walk, xi, jet);
        for (int d = 0; d < 3; d++)
            points[d * n + i] =
                jet[BULGE_VALUE][d] +
                coordinate(map, d, xi[0] - first[0], xi[1] - first[1], xi[2] - first[2]);
    }
}

void box_place(const struct box *box, int n, double *points)
{
    if (box_is_curved(box))
        place_curved(box->map, n, points);
    else if (box->map != NULL)
        place(*box->map, n, points, points + n, points + 2 * n);
}

void box_point(const struct box *box, const double t[3], double x[3])
{
    for (int d = 0; d < 3; d++)
        x[d] = box->origin[d] + box->size[d] * t[d];
    box_place(box, 1, x);
}

void box_center(const struct box *box, double x[3])
{
    box_point(box, MIDDLE_OF_CELL, x);
}

/* Newton's method, held inside the box, where the map has an inverse. */
void box_fractions(const struct box *box, int dimension, const double x[3], double t[3])
{
    double inside[3] = {0.5, 0.5, 0.5}, moved = 1;
    for (int d = 0; d < 3; d++)
        t[d] = d < dimension ? (x[d] - box->origin[d]) / box->size[d] : 0;
    for (int step = 0; box->map != NULL && step < MOST_STEPS && moved > LAST_STEP; step++) {
        const struct slopes_of_map slopes = box_slopes(box, inside);
        double here[3];
        box_point(box, inside, here);
        moved = 0;
        for (int i = 0; i < 3 && i < dimension; i++) {
            t[i] = inside[i];
            for (int d = 0; d < 3 && d < dimension; d++)
                t[i] += slopes.inverse[i][d] * (x[d] - here[d]) / box->size[i];
            /* Far outside, whole steps could swing from one corner to another for ever. */
            const double change = real_clamp(t[i], 0, 1) - inside[i];
            inside[i] += step < MOST_STEPS / 4 ? change : change / 2;
            moved += fabs(change);
        }
    }
}

/* `added` is what a bulge adds to the tangents, or NULL. */
static ALWAYS_INLINE struct slopes_of_map slopes_at(const struct map *map, const double xi[3],
                                                    double (*added)[3])
{
    const double(*a)[3] = map->term, u = xi[0] - a[0][0], v = xi[1] - a[0][1], w = xi[2] - a[0][2];
    struct slopes_of_map s;
#pragma GCC unroll 3
    for (int d = 0; d < 3; d++) {
        s.forward[0][d] = a[1][d] + v * a[3][d] + w * (a[5][d] + v * a[7][d]);
        s.forward[1][d] =
            a[2][d] + u * a[3][d] + w * (a[6][d] + u * a[7][d]) + (d == 1 && map->dimension < 2);
        s.forward[2][d] =
            a[4][d] + u * a[5][d] + v * (a[6][d] + u * a[7][d]) + (d == 2 && map->dimension < 3);
    }
    for (int k = 0; added != NULL && k < 9; k++)
        s.forward[k / 3][k % 3] += added[k / 3][k % 3];
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) { /* each row is the cross product of the other two tangents */
        const double *p = s.forward[(k / 3 + 1) % 3], *q = s.forward[(k / 3 + 2) % 3];
        s.inverse[k / 3][k % 3] = p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3];
    }
    s.density = point_dot(s.forward[0], s.inverse[0]);
    const double factor = 1 / s.density;
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++)
        s.inverse[k / 3][k % 3] *= factor;
    return s;
}

__attribute__((noinline)) static struct slopes_of_map curved_slopes(const struct map *map,
                                                                    const double xi[3])
{
    struct bulge_walk walk;
    double jet[BULGE_ROWS][3];
    bulge_walk_start(&walk, map->bulge, 1);
    bulge_at(&walk, xi, jet);
    return slopes_at(map, xi, jet + BULGE_SLOPES);
}

struct slopes_of_map map_slopes(const struct map *map, const double xi[3])
{
    return map->bulge != NULL ? curved_slopes(map, xi) : slopes_at(map, xi, NULL);
}

struct slopes_of_map box_slopes(const struct box *box, const double t[3])
{
    static const struct map identity = {3, {{0}, {1, 0, 0}, {0, 1, 0}, {0}, {0, 0, 1}}, NULL};
    double xi[3];
    for (int d = 0; d < 3; d++)
        xi[d] = box->origin[d] + box->size[d] * t[d];
    return map_slopes(box->map != NULL ? box->map : &identity, xi);
}

/* Over a curved box, one coordinate of the map, or of its tangent `along` an axis unless that is
 * negative. A multilinear function's coefficients are its values at even steps. */
__attribute__((noinline)) static struct interval curved_range(const struct box *box, int d,
                                                              int along)
{
    struct bernstein_net net;
    const double(*a)[3] = box->map->term;
    double corners[8];
    for (int c = 0; c < 8; c++) {
        double u[3];
        for (int e = 0; e < 3; e++)
            u[e] = box->origin[e] + (c >> e & 1) * box->size[e] - a[0][e];
        if (along < 0) {
            corners[c] = coordinate(box->map, d, u[0], u[1], u[2]);
            continue;
        }
        const int own = 1 << along, p = (along + 1) % 3, q = (along + 2) % 3;
        corners[c] =
            a[own][d] + u[p] * a[own | 1 << p][d] + u[q] * (a[own | 1 << q][d] + u[p] * a[7][d]);
    }
    bulge_on_part(box->map->bulge, d, along, box->origin, box->size, &net);
    struct interval range = EMPTY_INTERVAL;
    const double *control = net.control;
    for (int line = 0; line < net.n[1] * net.n[2]; line++) {
        const int row = line % net.n[1], layer = line / net.n[1];
        const double v = row / real_max(net.n[1] - 1, 1), w = layer / real_max(net.n[2] - 1, 1);
        double ends[2];
        for (int c = 0; c < 2; c++) {
            const double below = corners[c] + v * (corners[c + 2] - corners[c]),
                         above = corners[c + 4] + v * (corners[c + 6] - corners[c + 4]);
            ends[c] = below + w * (above - below);
        }
        const double step = (ends[1] - ends[0]) / real_max(net.n[0] - 1, 1);
        for (int i = 0; i < net.n[0]; i++)
            range = interval_hull(range, interval_of(ends[0] + i * step + *control++));
    }
    return range;
}

struct box box_hull(const struct box *box)
{
    if (box->map == NULL)
        return *box;
    struct bounds bounds = EMPTY_BOUNDS;
    for (int corner = 0; !box_is_curved(box) && corner < 1 << box->map->dimension; corner++) {
        double x[3];
        box_point(box, CORNER_OF_CELL(corner), x);
        bounds_include(&bounds, x, 0);
    }
    struct box hull = {.material = box->material};
    for (int d = 0; d < box->map->dimension; d++) {
        const struct interval side = box_is_curved(box)
                                         ? curved_range(box, d, -1)
                                         : (struct interval){bounds.low[d], bounds.high[d]};
        hull.origin[d] = side.low;
        hull.size[d] = interval_width(side);
    }
    return hull;
}

void box_tangents(const struct box *box, int axis, struct interval tangent[3])
{
    const bool curved = box_is_curved(box) && axis < box->map->dimension;
    for (int d = 0; d < 3; d++)
        tangent[d] = curved ? curved_range(box, d, axis) : EMPTY_INTERVAL;
    for (int corner = 0; !curved && corner < 1 << box->map->dimension; corner++) {
        if (corner >> axis & 1) /* it does not change along its own axis */
            continue;
        const struct slopes_of_map slopes = box_slopes(box, CORNER_OF_CELL(corner));
        for (int d = 0; d < 3; d++)
            tangent[d] = interval_hull(tangent[d], interval_of(slopes.forward[axis][d]));
    }
}

VECTORISED static void fill_slopes(struct map map, ptrdiff_t n, const double *restrict xi,
                                   double *restrict metric)
{
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (ptrdiff_t i = 0; i < n; i++) {
        const struct slopes_of_map s = slopes_at(&map, POINT_OF_BATCH(xi, n, i), NULL);
        metric[METRIC_DENSITY * n + i] = s.density;
#pragma GCC unroll 9
        for (int k = 0; k < 9; k++)
            metric[(METRIC_INVERSE + k) * n + i] = s.inverse[k / 3][k % 3];
    }
}

/* As x has no Laplacian, that of xi_i is -grad xi_i . sum_jk (grad xi_j . grad xi_k) d2x/dxi_j
 * dxi_k. This adds the multilinear part of that. */
VECTORISED static void add_bends(struct map map, ptrdiff_t n, const double *restrict xi,
                                 const double *restrict inverse, double *restrict bends)
{
    for (int other = 0; other < 3; other++) {
        const double *p = inverse + (other + 1) % 3 * 3 * n, *q = inverse + (other + 2) % 3 * 3 * n;
        const double *fixed = map.term[7 - (1 << other)], *twist = map.term[7];
        for (int row = 0; row < 3; row++)
            for (ptrdiff_t i = 0; i < n; i++) {
                const double s = xi[other * n + i] - map.term[0][other],
                             *own = inverse + 3 * n * row + i;
                bends[row * n + i] -=
                    2 * (p[i] * q[i] + p[n + i] * q[n + i] + p[2 * n + i] * q[2 * n + i]) *
                    (own[0] * (fixed[0] + s * twist[0]) + own[n] * (fixed[1] + s * twist[1]) +
                     own[2 * n] * (fixed[2] + s * twist[2]));
            }
    }
}

/* The slopes of a curved map; and if `bends` is set, the bulge's part of those. */
VECTORISED static void fill_curved(const struct map *map, ptrdiff_t n, const double *xi, bool bends,
                                   double *metric)
{
    struct bulge_walk walk;
    bulge_walk_start(&walk, map->bulge, 1 + bends);
    for (ptrdiff_t i = 0; i < n; i++) {
        double jet[BULGE_ROWS][3], sum[3] = {0};
        bulge_at(&walk, POINT_OF_BATCH(xi, n, i), jet);
        const struct slopes_of_map s = slopes_at(map, POINT_OF_BATCH(xi, n, i), jet + BULGE_SLOPES);
        metric[METRIC_DENSITY * n + i] = s.density;
        for (int k = 0; k < 9; k++)
            metric[(METRIC_INVERSE + k) * n + i] = s.inverse[k / 3][k % 3];
        if (!bends)
            continue;
        for (int j = 0; j < 3; j++)
            for (int k = j; k < 3; k++)
                for (int d = 0; d < 3; d++)
                    sum[d] += (j == k ? 1 : 2) * point_dot(s.inverse[j], s.inverse[k]) *
                              jet[bulge_curvature_row(j, k)][d];
        for (int row = 0; row < 3; row++)
            metric[(METRIC_BEND + row) * n + i] = -point_dot(s.inverse[row], sum);
    }
}

void map_metric(const struct map *map, int n, const double *points, bool bends, double *metric)
{
    if (bends)
        memset(metric + METRIC_BEND * n, 0, 3 * (size_t)n * sizeof *metric);
    if (map->bulge != NULL)
        fill_curved(map, n, points, bends, metric);
    else
        fill_slopes(*map, n, points, metric);
    if (bends)
        add_bends(*map, n, points, metric + METRIC_INVERSE * n, metric + METRIC_BEND * n);
}

void map_bends_under(const struct map *map, int n, const double *points, const double *tensors,
                     double *metric)
{
    struct bulge_walk walk;
    if (map->bulge != NULL)
        bulge_walk_start(&walk, map->bulge, 2);
    for (int i = 0; i < n; i++) {
        const double *xi = POINT_OF_BATCH(points, n, i);
        double jet[BULGE_ROWS][3] = {{0}}, inverse[3][3], sum[3] = {0};
        if (map->bulge != NULL)
            bulge_at(&walk, xi, jet);
        for (int k = 0; k < 9; k++)
            inverse[k / 3][k % 3] = metric[(METRIC_INVERSE + k) * n + i];
        for (int j = 0; j < 3; j++)
            for (int k = j; k < 3; k++) {
                const int other = (6 - j - k) % 3;
                const double factor =
                    (j == k ? 1 : 2) * tensor_form(tensors + i, n, inverse[j], inverse[k]);
                for (int d = 0; d < 3; d++)
                    sum[d] +=
                        factor * (jet[bulge_curvature_row(j, k)][d] +
                                  (j != k) * (map->term[1 << j | 1 << k][d] +
                                              (xi[other] - map->term[0][other]) * map->term[7][d]));
            }
        for (int row = 0; row < 3; row++)
            metric[(METRIC_BEND + row) * n + i] = -point_dot(inverse[row], sum);
    }
}

double box_gap(const struct box *box, const double point[3], int d)
{
    return real_max(0, fabs(box->origin[d] + box->size[d] / 2 - point[d]) - box->size[d] / 2);
}

double box_distance(const struct box *box, const double point[3])
{
    double squared = 0;
    for (int d = 0; d < 3; d++)
        squared += square(box_gap(box, point, d));
    return sqrt(squared);
}
