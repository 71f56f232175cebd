/* What a curved cell's map adds to the multilinear map of its corners: a polynomial in the chart,
 * in Bernstein's basis. Its values lie in the hull of its coefficients, and those on a face follow
 * from that face's alone, so that a flat face stays exactly flat. See Farouki (2012). */
#ifndef PUMICE_MESH_BULGE_H
#define PUMICE_MESH_BULGE_H

#include "base/error.h"

#include <stddef.h>

enum {
    MAX_BULGE_DEGREE = 9,
    MAX_LINE_CONTROLS = MAX_BULGE_DEGREE + 1,
    MAX_CONTROLS = MAX_LINE_CONTROLS * MAX_LINE_CONTROLS * MAX_LINE_CONTROLS
};

struct bulge {
    int dimension, degree;
    double origin[3], size[3]; /* of the coarse cell, in its chart */
    double control[][3];       /* (degree + 1)^dimension vectors; the first axis runs fastest */
};

/* One block for free(), with zero coefficients. The dimension is 2 or 3. */
pum_status bulge_create(struct bulge **bulge, int dimension, int degree, const double origin[3],
                        const double size[3], pum_error *error);
int bulge_control_count(const struct bulge *bulge);
size_t bulge_bytes(const struct bulge *bulge);

/* Turns its values at evenly spaced points, which stand in `control`, into its coefficients. */
void bulge_interpolate(struct bulge *bulge);

/* The derivatives that bulge_at() gives, each as a vector. */
enum { BULGE_VALUE = 0, BULGE_SLOPES = 1, BULGE_CURVATURES = 4, BULGE_ROWS = 10 };

/* The row of the second derivative along two axes of the chart. */
static inline int bulge_curvature_row(int i, int j)
{
    return BULGE_CURVATURES + (i == j ? i : 2 + i + j);
}

/* Evaluates at one point after another. The sums over the last two axes are kept for as long as
 * their coordinates stay, so a tensor grid gets sum factorisation. */
struct bulge_walk {
    const struct bulge *bulge;
    int derivatives; /* up to the second */
    double at[3];
    double plane[3][MAX_LINE_CONTROLS * MAX_LINE_CONTROLS][3], line[3][3][MAX_LINE_CONTROLS][3];
};

void bulge_walk_start(struct bulge_walk *walk, const struct bulge *bulge, int derivatives);
void bulge_at(struct bulge_walk *walk, const double xi[3], double jet[BULGE_ROWS][3]);

/* A polynomial on a part of the cell, by its coefficients there. */
struct bernstein_net {
    int n[3];
    double control[MAX_CONTROLS];
};

/* One coordinate of the bulge, or of its derivative `along` an axis unless that is negative, on the
 * box of the chart with that origin and size. */
void bulge_on_part(const struct bulge *bulge, int coordinate, int along, const double origin[3],
                   const double size[3], struct bernstein_net *net);

#endif
