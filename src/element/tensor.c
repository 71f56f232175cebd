#include "element/tensor.h"

#include "base/vectorised.h"

#include <stddef.h>

/* C (+)= scale A B. The matrices are too small for a BLAS call to pay. */
struct product {
    const double *a, *b;
    double *c;
    ptrdiff_t a_row, a_column, b_row; /* strides */
    int rows, columns, depth;
    double scale;
    bool add;
};

typedef double lanes4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef double lanes2 __attribute__((vector_size(16), aligned(8), may_alias));
typedef double lanes1;

/* A tile of C, `height` rows by `width` vectors, summed in registers. */
#define DEFINE_TILE(name, lanes)                                                                   \
    static ALWAYS_INLINE void name(const struct product *p, int row, int column, int height,       \
                                   int width)                                                      \
    {                                                                                              \
        lanes sum[4][2] = {0};                                                                     \
        const double *a = p->a + row * p->a_row, *b = p->b + column;                               \
        for (int k = 0; k < p->depth; k++, a += p->a_column, b += p->b_row)                        \
            for (int i = 0; i < height; i++)                                                       \
                for (int j = 0; j < width; j++)                                                    \
                    sum[i][j] += a[i * p->a_row] * ((const lanes *)b)[j];                          \
        for (int i = 0; i < height; i++)                                                           \
            for (int j = 0; j < width; j++) {                                                      \
                double *c = p->c + (ptrdiff_t)(row + i) * p->columns + column;                     \
                if (p->add)                                                                        \
                    ((lanes *)c)[j] += p->scale * sum[i][j];                                       \
                else                                                                               \
                    ((lanes *)c)[j] = p->scale * sum[i][j];                                        \
            }                                                                                      \
    }

DEFINE_TILE(tile4, lanes4)
DEFINE_TILE(tile2, lanes2)
DEFINE_TILE(tile1, lanes1)

static ALWAYS_INLINE void multiply_rows(const struct product *p, int row, int height)
{
    int column = 0;
    for (; column + 8 <= p->columns; column += 8)
        tile4(p, row, column, height, 2);
    if (column + 4 <= p->columns) {
        tile4(p, row, column, height, 1);
        column += 4;
    }
    if (column + 2 <= p->columns) {
        tile2(p, row, column, height, 1);
        column += 2;
    }
    if (column < p->columns)
        tile1(p, row, column, height, 1);
}

static ALWAYS_INLINE void multiply(const struct product *p)
{
    int row = 0;
    for (; row + 4 <= p->rows; row += 4)
        multiply_rows(p, row, 4);
    if (p->rows - row == 3)
        multiply_rows(p, row, 3);
    else if (p->rows - row == 2)
        multiply_rows(p, row, 2);
    else if (p->rows - row == 1)
        multiply_rows(p, row, 1);
}

VECTORISED static void apply_axis(const struct table *table, int outer, int inner, double scale,
                                  const double *x, bool add, double *y)
{
    const int in = table->in, out = table->out;
    struct product p = {table->data, x, NULL, 1, table->stride, inner, out, inner, in, scale, add};
    p.c = y;
    if (inner == 1) { /* the vectors run along the table's rows instead */
        p = (struct product){x, table->data, y, in, 1, table->stride, outer, out, in, scale, add};
        outer = 1;
    }
    for (int block = 0; block < outer; block++) {
        multiply(&p);
        if (block + 1 < outer) {
            p.b += (ptrdiff_t)in * inner;
            p.c += (ptrdiff_t)out * inner;
        }
    }
}

void tensor_apply_axis(struct table table, int outer, int inner, double scale, const double *x,
                       bool add, double *y)
{
    apply_axis(&table, outer, inner, scale, x, add, y);
}

/* Axes that shrink the tensor most go first. Among equals, x, whose vectors are shortest, goes
 * where the tensor is smallest. */
static bool goes_before(const struct table tables[3], int a, int b)
{
    const int left = tables[a].out * tables[b].in, right = tables[b].out * tables[a].in;
    return left != right ? left < right : (a > b) == (tables[a].out < tables[a].in);
}

void tensor_apply(int dimension, const struct table tables[3], double scale, const double *x,
                  bool add, double *y, double *work)
{
    int order[3] = {0, 1, 2}, length[3] = {1, 1, 1};
    for (int d = 0; d < dimension; d++) {
        length[d] = tables[d].in;
        int at = d;
        for (; at > 0 && goes_before(tables, d, order[at - 1]); at--)
            order[at] = order[at - 1];
        order[at] = d;
    }
    for (int step = 0; step < dimension; step++) {
        const int d = order[step];
        const bool last = step == dimension - 1;
        const int inner = (d > 0 ? length[0] : 1) * (d > 1 ? length[1] : 1);
        const int outer = (d < 2 ? length[2] : 1) * (d < 1 ? length[1] : 1);
        apply_axis(&tables[d], outer, inner, last ? scale : 1, x, last && add, last ? y : work);
        length[d] = tables[d].out;
        x = work;
        work += last ? 0 : (ptrdiff_t)outer * length[d] * inner;
    }
}
