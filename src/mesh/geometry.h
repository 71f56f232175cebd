/* Where cells lie.
 *
 * Each coarse cell has a chart, in which it and all its descendants are boxes along the axes. For a
 * cell that is such a box anyway, the chart is space itself. Otherwise the box has the cell's mean
 * edge lengths, and a multilinear map takes it to space; a curved cell's map adds a bulge. */
#ifndef PUMICE_MESH_GEOMETRY_H
#define PUMICE_MESH_GEOMETRY_H

#include "base/interval.h"
#include "mesh/bulge.h"

#include <stdbool.h>
#include <stddef.h>

/* x is the sum over c of term[c] times the product, over the bits d of c, of xi_d - term[0][d]. */
struct map {
    int dimension;
    double term[8][3];
    struct bulge *bulge; /* or NULL */
};

/* Frees an array of maps, with their bulges. */
void maps_destroy(struct map *maps, int count);

/* Beyond the dimension, origin and size are 0. */
struct box {
    double origin[3], size[3];
    const struct map *map; /* NULL if the chart is space */
    int material;          /* which coefficients hold in it; 0 for the problem's own */
};

static inline bool box_is_curved(const struct box *box)
{
    return box->map != NULL && box->map->bulge != NULL;
}

/* As fractions of a box. Bit d of a corner's number is its side along axis d. */
static const double MIDDLE_OF_CELL[3] = {0.5, 0.5, 0.5};
#define CORNER_OF_CELL(c) ((const double[3]){(c)&1, (c) >> 1 & 1, (c) >> 2})

static inline bool boxes_have_maps(const struct box *boxes, int count)
{
    for (int k = 0; k < count; k++)
        if (boxes[k].map != NULL)
            return true;
    return false;
}

struct bounds {
    double low[3], high[3];
};

static const struct bounds EMPTY_BOUNDS = {{INFINITY, INFINITY, INFINITY},
                                           {-INFINITY, -INFINITY, -INFINITY}};

/* Widens them to hold a point, with that margin. */
static inline void bounds_include(struct bounds *bounds, const double x[3], double margin)
{
    for (int d = 0; d < 3; d++) {
        bounds->low[d] = real_min(bounds->low[d], x[d] - margin);
        bounds->high[d] = real_max(bounds->high[d], x[d] + margin);
    }
}

/* The chart of the cell with these corners, where bit d of a corner's number is its side along axis
 * d. The box points at `map` if it needs one. */
struct box box_of_corners(int dimension, const double *const corners[8], struct map *map);

/* The descendant at that level and those coordinates. */
static inline struct box box_of_descendant(const struct box *tree, int level,
                                           const int64_t coordinate[3])
{
    const double fraction = 1 / (double)((int64_t)1 << level);
    struct box box = *tree;
    for (int d = 0; d < 3; d++) {
        box.size[d] = tree->size[d] * fraction;
        box.origin[d] = tree->origin[d] + box.size[d] * (double)coordinate[d];
    }
    return box;
}

/* Its face 2 * axis + side, as a box that is flat along that axis. */
static inline struct box box_face(const struct box *box, int face)
{
    struct box flat = *box;
    flat.origin[face / 2] += face % 2 * flat.size[face / 2];
    flat.size[face / 2] = 0;
    return flat;
}

/* The size of the numbers from which its coordinates along an axis are computed, and so of their
 * rounding. */
double box_coordinate_scale(const struct box *box, int d);

/* In the chart. */
static inline double box_longest_side(const struct box *box)
{
    return real_max(box->size[0], real_max(box->size[1], box->size[2]));
}

double box_volume(const struct box *box, int dimension);

/* In space: the longest diagonal. */
double box_diameter(const struct box *box);

/* From a box without a map to a point: along one axis, and in all. They are 0 within it. */
double box_gap(const struct box *box, const double point[3], int d);
double box_distance(const struct box *box, const double point[3]);

/* Takes a batch of points from the chart to space, in place. */
void box_place(const struct box *box, int n, double *points);

/* The point in space at these fractions of the box; and its centre. */
void box_point(const struct box *box, const double t[3], double x[3]);
void box_center(const struct box *box, double x[3]);

/* A box along the axes of space that holds it: the least, unless it is curved. */
struct box box_hull(const struct box *box);

/* The range of dx/dxi along an axis of the chart, over a box with a map. */
void box_tangents(const struct box *box, int axis, struct interval tangent[3]);

/* The fractions of the box at which a point in space lies. For a point outside, the map is carried
 * on linearly from the nearest side. */
void box_fractions(const struct box *box, int dimension, const double x[3], double t[3]);

/* The map's derivatives at a point of the chart. Beyond the dimension they are the identity's. */
struct slopes_of_map {
    double forward[3][3]; /* [i][d]: dx_d / dxi_i */
    double inverse[3][3]; /* [i][d]: dxi_i / dx_d */
    double density;       /* volume in space over volume in the chart */
};

struct slopes_of_map map_slopes(const struct map *map, const double xi[3]);

/* The same at those fractions of a box, with or without a map. */
struct slopes_of_map box_slopes(const struct box *box, const double t[3]);

/* The rows of a batch's metric: the density, inverse[i][d] at METRIC_INVERSE + 3 i + d, and the
 * Laplacian of each xi_i. */
enum { METRIC_DENSITY = 0, METRIC_INVERSE = 1, METRIC_BEND = 10, METRIC_ROWS = 13 };

/* At a batch of points of the chart. The last three rows are left out unless `bends` is set. */
void map_metric(const struct map *map, int n, const double *points, bool bends, double *metric);

/* Sets those three rows of a metric to T : grad grad xi_i, for a batch of symmetric tensors T. */
void map_bends_under(const struct map *map, int n, const double *points, const double *tensors,
                     double *metric);

#endif
