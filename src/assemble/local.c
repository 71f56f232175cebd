/* Moments become a matrix by sum factorisation: along each axis, the moment's index k is traded for
 * the pair (i, j) of shape functions whose product holds P_k. */
#include "assemble/local.h"

#include "assemble/moments.h"
#include "base/numbers.h"

#include <math.h>

/* Which of the row's and the column's shape functions is differentiated along an axis. */
enum { ROW_SLOPE = 2, COLUMN_SLOPE = 1, SLOPE_KINDS = 4 };

/* The matrix of one pair of parts, while its terms are summed. Those with the same kind of slope
 * along the last axis share that stage, which is by far the largest. */
struct expansion {
    int dimension, shapes[2];
    int pairs, plane; /* (i, j) along one axis, and along all but the last */
    int most;         /* moments along an axis */
    const double *products;
    const double *moments;
    double *first_stage, *sums;
    int filled[SLOPE_KINDS]; /* planes of each sum */
};

static pum_status pack_products(const struct reference *reference, int p, int q, double **packed,
                                pum_error *error)
{
    if (*packed != NULL)
        return PUM_OK;
    PUM_TRY(PUM_ALLOCATE(*packed, SLOPE_KINDS * (p + q + 1) * (p + 1) * (q + 1), error));
    double *next = *packed;
    for (int kind = 0; kind < SLOPE_KINDS; kind++)
        for (int k = 0; k <= p + q; k++)
            for (int i = 0; i <= p; i++)
                for (int j = 0; j <= q; j++)
                    *next++ = reference->product[kind / ROW_SLOPE][kind % ROW_SLOPE][k][i][j];
    return PUM_OK;
}

static struct table product_table(const struct expansion *e, int kind, int count)
{
    return (struct table){e->products + kind * e->most * e->pairs, e->pairs, count, e->pairs};
}

/* Adds scale times the term with that kind of slope along `axis`, and none along the others. */
static void add_term(struct expansion *e, struct moment_block block, int axis, int kind,
                     double scale)
{
    const int count = block.count, last = e->dimension - 1;
    if (count == 0)
        return;
    const double *moments = e->moments + block.offset;
    const int group = axis == last ? kind : 0;
    double *sum = e->sums + group * e->most * e->plane;
    if (e->filled[group] < count) {
        memset(sum + e->filled[group] * e->plane, 0,
               (size_t)((count - e->filled[group]) * e->plane) * sizeof *sum);
        e->filled[group] = count;
    }
    scale *= block.factor;
    const struct table along_x = product_table(e, axis == 0 ? kind : 0, count);
    if (e->dimension == 1) {
        for (int k = 0; k < count; k++)
            sum[k] += scale * moments[k];
    } else if (e->dimension == 2) {
        tensor_apply_axis(along_x, count, 1, scale, moments, true, sum);
    } else {
        tensor_apply_axis(along_x, count * count, 1, scale, moments, false, e->first_stage);
        tensor_apply_axis(product_table(e, axis == 1 ? kind : 0, count), count, e->pairs, 1,
                          e->first_stage, true, sum);
    }
}

/* From [iz][jz][iy][jy][ix][jx] to the matrix's [iz iy ix][jz jy jx]. */
static void unpack(const struct expansion *e, const double *block, int stride, double *corner)
{
    int rows[3], columns[3];
    tensor_extents(e->dimension, e->shapes[0], rows);
    tensor_extents(e->dimension, e->shapes[1], columns);
    for (int iz = 0; iz < rows[2]; iz++)
        for (int jz = 0; jz < columns[2]; jz++)
            for (int iy = 0; iy < rows[1]; iy++)
                for (int jy = 0; jy < columns[1]; jy++) {
                    double *out = corner + (ptrdiff_t)(iz * rows[1] + iy) * rows[0] * stride +
                                  (jz * columns[1] + jy) * columns[0];
                    for (int ix = 0; ix < rows[0]; ix++, out += stride)
                        for (int jx = 0; jx < columns[0]; jx++)
                            out[jx] = *block++;
                }
}

/* Takes the last stage, and writes the pair's block and its mirror image into the matrix. */
static void finish(struct expansion *e, const struct cell *cell, int row, int column, double *block,
                   double *matrix)
{
    bool add = false;
    for (int kind = 0; kind < SLOPE_KINDS; kind++) {
        if (e->filled[kind] == 0)
            continue;
        tensor_apply_axis(product_table(e, kind, e->filled[kind]), 1, e->plane, 1,
                          e->sums + kind * e->most * e->plane, add, block);
        add = true;
        e->filled[kind] = 0;
    }
    const ptrdiff_t n = cell->local_count, top = cell->parts[row].offset,
                    left = cell->parts[column].offset;
    unpack(e, block, cell->local_count, matrix + top * n + left);
    const int height = tensor_size(e->dimension, e->shapes[0]);
    const int width = tensor_size(e->dimension, e->shapes[1]);
    for (ptrdiff_t j = left; row != column && j < left + width; j++)
        for (ptrdiff_t i = top; i < top + height; i++)
            matrix[j * n + i] = matrix[i * n + j];
}

static pum_status expand_pair(const struct reference *reference, const struct cell *cell, int row,
                              int column, struct expansion e,
                              const struct moment_block blocks[WEIGHT_COUNT],
                              struct workspace *workspace, const struct local_system *local,
                              pum_error *error)
{
    const int p = cell->parts[row].degree, q = cell->parts[column].degree;
    PUM_TRY(pack_products(reference, p, q, &workspace->products[p][q], error));
    e.products = workspace->products[p][q];
    e.shapes[0] = p + 1;
    e.shapes[1] = q + 1;
    e.pairs = (p + 1) * (q + 1);
    e.plane = tensor_size(e.dimension - 1, e.pairs);
    e.most = p + q + 1;
    const int first_size = e.most * e.most * e.pairs;
    PUM_TRY(buffer_reserve(&workspace->stages,
                           (size_t)(first_size + SLOPE_KINDS * e.most * e.plane), error));
    PUM_TRY(buffer_reserve(&workspace->block, (size_t)e.pairs * (size_t)e.plane, error));
    e.first_stage = workspace->stages.data;
    e.sums = e.first_stage + first_size;

    add_term(&e, blocks[WEIGHT_VALUE], NO_AXIS, 0, 1);
    for (int d = 0; d < e.dimension; d++) {
        const double inverse = 1 / cell->box.size[d];
        add_term(&e, blocks[WEIGHT_DIFFUSION], d, ROW_SLOPE | COLUMN_SLOPE, inverse * inverse);
        add_term(&e, blocks[WEIGHT_ROW + d], d, ROW_SLOPE, inverse);
        add_term(&e, blocks[WEIGHT_COLUMN + d], d, COLUMN_SLOPE, inverse);
    }
    finish(&e, cell, row, column, workspace->block.data, local->stiffness);
    if (local->mass != NULL) {
        add_term(&e, blocks[WEIGHT_MASS], NO_AXIS, 0, 1);
        finish(&e, cell, row, column, workspace->block.data, local->mass);
    }
    return PUM_OK;
}

/* An enrichment times a polynomial can be, to rounding, a combination of other shape functions; or
 * it underflows. A stiffness just above the rounding error keeps such combinations out of the
 * solution. It can only raise an eigenvalue. */
static void stiffen_enrichments(const struct cell *cell, int dimension, double *stiffness)
{
    const ptrdiff_t step = cell->local_count + 1;
    for (int k = 1; k < cell->part_count; k++) {
        double *diagonal = stiffness + cell->parts[k].offset * step, largest = 0;
        const int count = shape_count(dimension, cell->parts[k].degree);
        for (int i = 0; i < count; i++)
            largest = real_max(largest, fabs(diagonal[i * step]));
        for (int i = 0; i < count; i++)
            diagonal[i * step] += 2e-14 * largest + 1e-250;
    }
}

pum_status local_system_compute(struct integrator *integrator, const struct space *space,
                                const struct cell *cell, struct workspace *workspace,
                                struct local_system *local, pum_error *error)
{
    const struct coefficients *coefficients = integrator->coefficients;
    const struct reference *reference = space->basis->reference;
    const size_t entries = (size_t)cell->local_count * (size_t)cell->local_count;
    struct expansion expansion = {.dimension = space->dimension};
    PUM_TRY(moments_of_cell(integrator, space, cell, workspace, &expansion.moments, error));
    PUM_TRY(buffer_reserve(&workspace->matrix, 2 * entries, error));
    double *second = workspace->matrix.data + entries;
    *local =
        (struct local_system){workspace->matrix.data, coefficients->eigenproblem ? second : NULL,
                              coefficients->eigenproblem ? NULL : second};
    size_t end = 0;
    for (int column = 0; column < cell->part_count; column++)
        for (int row = 0; row <= column; row++) {
            struct moment_block blocks[WEIGHT_COUNT];
            moments_lay_out(coefficients, cell, row, column, &end, blocks);
            if (blocks[WEIGHT_DIFFUSION].shared) /* a constant, which was not integrated */
                blocks[WEIGHT_DIFFUSION].factor *= integrator_margin(integrator, cell);
            PUM_TRY(expand_pair(reference, cell, row, column, expansion, blocks, workspace, local,
                                error));
        }
    stiffen_enrichments(cell, space->dimension, local->stiffness);
    for (int k = 0; local->load != NULL && k < cell->part_count; k++) {
        const struct part part = cell->parts[k];
        const struct table table = {reference->from_moments, MAX_SHAPES, part.degree + 1,
                                    part.degree + 1};
        tensor_apply(space->dimension, (const struct table[3]){table, table, table}, 1,
                     expansion.moments + end + part.offset, false, local->load + part.offset,
                     workspace->sampler.work);
    }
    return PUM_OK;
}
