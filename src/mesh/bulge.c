#include "mesh/bulge.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/vectorised.h"

int bulge_control_count(const struct bulge *bulge)
{
    const int n = bulge->degree + 1;
    return bulge->dimension == 3 ? n * n * n : n * n;
}

size_t bulge_bytes(const struct bulge *bulge)
{
    return sizeof *bulge + (size_t)bulge_control_count(bulge) * sizeof *bulge->control;
}

pum_status bulge_create(struct bulge **bulge, int dimension, int degree, const double origin[3],
                        const double size[3], pum_error *error)
{
    const struct bulge head = {
        dimension, degree, {origin[0], origin[1], origin[2]}, {size[0], size[1], size[2]}};
    PUM_TRY(PUM_ALLOCATE_BYTES(*bulge, bulge_bytes(&head), error));
    **bulge = head;
    return PUM_OK;
}

/* The Newton-Bernstein algorithm of Ainsworth and Sanchez (2016): Newton's form, with its terms
 * raised in degree as they are added. */
static void interpolate_line(int degree, double *values, ptrdiff_t stride)
{
    double differences[MAX_LINE_CONTROLS] = {0}, sum[MAX_LINE_CONTROLS + 1] = {0, values[0]},
           product[MAX_LINE_CONTROLS + 1] = {0, 1}; /* these two start at index 1 */
    for (int i = 0; i <= degree; i++)
        differences[i] = values[i * stride];
    for (int k = 1; k <= degree; k++) {
        const double node = (k - 1.0) / degree;
        for (int i = degree; i >= k; i--)
            differences[i] = (differences[i] - differences[i - 1]) * degree / k;
        for (int j = k; j >= 0; j--) {
            product[j + 1] = (j * product[j] * (1 - node) - (k - j) * product[j + 1] * node) / k;
            sum[j + 1] = (j * sum[j] + (k - j) * sum[j + 1]) / k + differences[k] * product[j + 1];
        }
    }
    for (int i = 1; i < degree; i++) /* the ends are their own coefficients */
        values[i * stride] = sum[i + 1];
}

void bulge_interpolate(struct bulge *bulge)
{
    const int n = bulge->degree + 1, count = 3 * bulge_control_count(bulge);
    for (int stride = 3; stride < count; stride *= n)
        for (int at = 0; at < count; at++)
            if (at / stride % n == 0)
                interpolate_line(bulge->degree, (double *)bulge->control + at, stride);
}

/* The basis along an axis and its derivatives, from index 1 on. */
struct line_basis {
    double row[3][MAX_LINE_CONTROLS + 1];
};

static ALWAYS_INLINE void basis_at(const struct bulge_walk *walk, int degree, int axis, double xi,
                                   struct line_basis *basis)
{
    const double scale = 1 / walk->bulge->size[axis], t = (xi - walk->bulge->origin[axis]) * scale;
    double(*b)[MAX_LINE_CONTROLS + 1] = basis->row;
    *basis = (struct line_basis){{{0, 1}}};
#pragma GCC unroll 5
    for (int m = 1; m <= degree; m++) {
#pragma GCC unroll 2
        for (int order = 2; order > 0; order--)
#pragma GCC unroll 6
            for (int i = m + 2 >= degree + order ? m + 1 : 0; i > 0; i--)
                b[order][i] = m * scale * (b[order - 1][i - 1] - b[order - 1][i]);
#pragma GCC unroll 6
        for (int i = m + 1; i > 0; i--)
            b[0][i] = t * b[0][i - 1] + (1 - t) * b[0][i];
    }
}

/* Sums `count` runs of `size` numbers with those weights. */
static ALWAYS_INLINE void contract(int count, const double *restrict weights, int size,
                                   const double *restrict runs, double *restrict out)
{
    for (int i = 0; i < size; i++) {
        double sum = 0;
#pragma GCC unroll 6
        for (int k = 0; k < count; k++)
            sum += weights[k] * runs[k * size + i];
        out[i] = sum;
    }
}

void bulge_walk_start(struct bulge_walk *walk, const struct bulge *bulge, int derivatives)
{
    walk->bulge = bulge;
    walk->derivatives = derivatives;
    walk->at[1] = walk->at[2] = NAN;
}

static ALWAYS_INLINE void walk_of_degree(struct bulge_walk *walk, int degree, const double xi[3],
                                         double jet[BULGE_ROWS][3])
{
    /* How often each row is differentiated along each axis. */
    static const int orders[BULGE_ROWS][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
                                              {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {1, 1, 0},
                                              {1, 0, 1}, {0, 1, 1}},
                     rows[3] = {BULGE_SLOPES, BULGE_CURVATURES, BULGE_ROWS};
    const int n = degree + 1, most = walk->derivatives;
    const bool solid = walk->bulge->dimension == 3;
    const double *control = (const double *)walk->bulge->control;
    struct line_basis basis;
    if (solid && xi[2] != walk->at[2]) {
        basis_at(walk, degree, 2, walk->at[2] = xi[2], &basis);
        for (int c = 0; c <= most; c++)
            contract(n, basis.row[c] + 1, 3 * n * n, control, (double *)walk->plane[c]);
        walk->at[1] = NAN;
    }
    if (xi[1] != walk->at[1]) {
        basis_at(walk, degree, 1, walk->at[1] = xi[1], &basis);
        for (int c = 0; c <= (solid ? most : 0); c++)
            for (int b = 0; b + c <= most; b++)
                contract(n, basis.row[b] + 1, 3 * n,
                         solid ? (const double *)walk->plane[c] : control,
                         (double *)walk->line[c][b]);
    }
    basis_at(walk, degree, 0, xi[0], &basis);
    for (int row = 0; row < rows[most]; row++)
        if (solid || orders[row][2] == 0)
            contract(n, basis.row[orders[row][0]] + 1, 3,
                     (const double *)walk->line[orders[row][2]][orders[row][1]], jet[row]);
        else
            memset(jet[row], 0, sizeof jet[row]);
}

/* The loops are so short that they must be unrolled, so the usual degrees get code of their own. */
VECTORISED static void walk_to(struct bulge_walk *walk, const double xi[3],
                               double jet[BULGE_ROWS][3])
{
    const int degree = walk->bulge->degree;
    if (degree == 2)
        walk_of_degree(walk, 2, xi, jet);
    else if (degree == 3)
        walk_of_degree(walk, 3, xi, jet);
    else if (degree == 4)
        walk_of_degree(walk, 4, xi, jet);
    else if (degree == 5)
        walk_of_degree(walk, 5, xi, jet);
    else
        walk_of_degree(walk, degree, xi, jet);
}

void bulge_at(struct bulge_walk *walk, const double xi[3], double jet[BULGE_ROWS][3])
{
    walk_to(walk, xi, jet);
}

/* By de Casteljau's algorithm: first to [0, high], and then to [low, high]. */
static void restrict_line(int n, double *c, ptrdiff_t stride, double low, double high)
{
    const double t = high != 0 ? low / high : 0;
    for (int k = 1; high != 1 && k < n; k++)
        for (int i = n - 1; i >= k; i--)
            c[i * stride] = (1 - high) * c[(i - 1) * stride] + high * c[i * stride];
    for (int k = 1; t != 0 && k < n; k++)
        for (int i = 0; i < n - k; i++)
            c[i * stride] = (1 - t) * c[i * stride] + t * c[(i + 1) * stride];
}

void bulge_on_part(const struct bulge *bulge, int coordinate, int along, const double origin[3],
                   const double size[3], struct bernstein_net *net)
{
    const int side = bulge->degree + 1, strides[3] = {1, side, side * side};
    int *n = net->n, first = 0;
    double low[3] = {0}, high[3] = {1, 1, 1};
    for (int d = 0; d < 3; d++) {
        n[d] = d < bulge->dimension ? side - (d == along) : 1;
        if (n[d] == 1)
            continue;
        low[d] = (origin[d] - bulge->origin[d]) / bulge->size[d];
        high[d] = low[d] + size[d] / bulge->size[d];
        if (size[d] == 0 && fabs(fabs(low[d] - 0.5) - 0.5) * bulge->size[d] <=
                                ROUNDING_OF_FEW * (fabs(origin[d]) + bulge->size[d])) {
            first += low[d] > 0.5 ? (n[d] - 1) * strides[d] : 0; /* a face has one layer */
            n[d] = 1;
        }
    }
    const double factor = along < 0 ? 1 : bulge->degree / bulge->size[along];
    double *out = net->control;
    for (int k = 0; k < n[2]; k++)
        for (int j = 0; j < n[1]; j++)
            for (int i = 0, at = first + j * side + k * strides[2]; i < n[0]; i++, at++)
                *out++ = along < 0 ? bulge->control[at][coordinate]
                                   : (bulge->control[at + strides[along]][coordinate] -
                                      bulge->control[at][coordinate]) *
                                         factor;
    for (int d = 0, stride = 1; d < 3; stride *= n[d++])
        for (double *run = net->control; n[d] > 1 && run < out; run += stride * n[d])
            for (int i = 0; i < stride; i++)
                restrict_line(n[d], run + i, stride, low[d], high[d]);
}
