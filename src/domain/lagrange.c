#include "domain/lagrange.h"

#include "base/numbers.h"

/* A cell whose nodes lie within this share of its size of their straight places is straight. Mesh
 * generators place the nodes of a straight edge by iteration, and no better. By judgement. */
static const double STRAIGHT = 1e-10;

/* Differences from one corner keep a coordinate exact where all the corners that count share it. */
static void straight_point(const struct lagrange_cell *cell, const double at[BARYCENTRIC],
                           double x[3])
{
    const double *base = NULL;
    double sum[3] = {0};
    for (int k = 0; k < cell->type.corners; k++) {
        const int c = cell->rising[k];
        double weight = 1;
        for (unsigned left = cell->supports[c]; left != 0; left &= left - 1)
            weight *= at[__builtin_ctz(left)];
        base = base == NULL && weight != 0 ? cell->corners[c] : base;
        for (int d = 0; base != NULL && d < 3; d++) {
            sum[d] += weight * (cell->corners[c][d] - base[d]);
            x[d] = base[d] + sum[d];
        }
    }
}

static void adopt_type(struct lagrange_cell *cell, struct cell_type type)
{
    if (cell->type.shape == type.shape && cell->type.nodes == type.nodes &&
        cell->type.order == type.order)
        return;
    cell->type = type;
    cell_type_nodes(type, cell->index);
    for (int c = 0; c < type.corners; c++) {
        cell->supports[c] = 0;
        for (int b = 0; b < BARYCENTRIC; b++)
            cell->supports[c] |= (unsigned)(cell->index[c][b] > 0) << b;
    }
}

/* An offset that is only rounding becomes 0, so that a flat face along the axes stays so. */
static void find_offsets(struct lagrange_cell *cell, const struct raw_mesh *raw_mesh)
{
    const struct cell_type type = cell->type;
    const double *least = cell->corners[cell->rising[0]],
                 size = point_distance(least, cell->corners[cell->rising[type.corners - 1]]);
    for (int k = type.corners; k < type.nodes; k++) {
        double at[BARYCENTRIC], straight[3] = {0}, x[3];
        for (int b = 0; b < BARYCENTRIC; b++)
            at[b] = (double)cell->index[k][b] / type.order;
        straight_point(cell, at, straight);
        raw_vertex(raw_mesh, cell->nodes[k], x);
        for (int d = 0; d < 3; d++) {
            const double offset = x[d] - straight[d];
            cell->offsets[k][d] =
                fabs(offset) > ROUNDING_OF_TENS * (size + fabs(x[d])) ? offset : 0;
        }
        cell->curved |= point_length(cell->offsets[k]) > STRAIGHT * size;
    }
}

void lagrange_load(struct lagrange_cell *cell, const struct raw_mesh *raw_mesh,
                   struct cell_type type, const int *nodes)
{
    adopt_type(cell, type);
    cell->nodes = nodes;
    cell->curved = false;
    for (int c = 0; c < type.corners; c++) {
        raw_vertex(raw_mesh, nodes[c], cell->corners[c]);
        int k = c;
        for (; k > 0 && compare_points(cell->corners[c], cell->corners[cell->rising[k - 1]]) < 0;
             k--)
            cell->rising[k] = cell->rising[k - 1];
        cell->rising[k] = c;
    }
    if (type.dimension > 1) /* a line's inner nodes do not change where it lies */
        find_offsets(cell, raw_mesh);
}

/* The shape function of a node on an edge: the product of its barycentric coordinates, times a
 * polynomial in the difference of the edge's two, which vanishes at the edge's other nodes. */
static double blended(int order, const uint8_t index[BARYCENTRIC], const double at[BARYCENTRIC])
{
    double value = 1, along = 0.5;
    int own = 0;
    for (int b = 0; b < BARYCENTRIC; b++) {
        value *= index[b] > 0 ? at[b] * order / index[b] : 1;
        if (index[b] == 0 || index[b] == order)
            continue;
        along += (own == 0 ? -at[b] : at[b]) / 2;
        own = index[b];
    }
    for (int k = 1; k < order; k++)
        value *= k != own ? (order * along - k) / (own - k) : 1;
    return value;
}

void lagrange_offset(const struct lagrange_cell *cell, const double at[BARYCENTRIC],
                     double offset[3])
{
    const struct cell_type type = cell->type;
    double factors[BARYCENTRIC][MAX_ORDER + 1];
    offset[0] = offset[1] = offset[2] = 0;
    if (!cell->curved)
        return;
    for (int b = 0; b < BARYCENTRIC; b++) {
        factors[b][0] = 1;
        for (int k = 0; k < type.order; k++)
            factors[b][k + 1] = factors[b][k] * (type.order * at[b] - k) / (k + 1);
    }
    for (int k = type.corners; k < type.nodes; k++) {
        double value = type.serendipity ? blended(type.order, cell->index[k], at) : 1;
        for (int b = 0; !type.serendipity && b < BARYCENTRIC; b++)
            value *= factors[b][cell->index[k][b]];
        for (int d = 0; d < 3; d++)
            offset[d] += value * cell->offsets[k][d];
    }
}

void lagrange_point(const struct lagrange_cell *cell, const double at[BARYCENTRIC], double x[3])
{
    double offset[3];
    straight_point(cell, at, x);
    lagrange_offset(cell, at, offset);
    for (int d = 0; d < 3; d++)
        x[d] += offset[d];
}

void barycentric_between(int dimension, double (*corners)[BARYCENTRIC], const double t[3],
                         double at[BARYCENTRIC])
{
    memset(at, 0, BARYCENTRIC * sizeof *at);
    for (int c = 0; c < 1 << dimension; c++) {
        double weight = 1;
        for (int d = 0; d < dimension; d++)
            weight *= c >> d & 1 ? t[d] : 1 - t[d];
        for (int b = 0; b < BARYCENTRIC; b++)
            at[b] += weight * corners[c][b];
    }
}
