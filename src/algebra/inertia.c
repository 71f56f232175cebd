#include "algebra/inertia.h"

#include "algebra/cholmod_calls.h"
#include "algebra/dense.h"
#include "algebra/sparse.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"

/* The columns of a supernode that are factored between two matrix products, and that one product
 * updates in a later supernode; and the vectors that are solved for together. They bear only on the
 * use of the cache. By judgement. */
enum { PANEL = 16, STRIP = 64, AT_ONCE = 8 };

/* It stands for a pivot of 0, and leaves room for the products of its inverse. */
static const double LEAST_PIVOT = 1e-200;

struct inertia {
    int size;
    cholmod_common common;
    cholmod_sparse *matrix; /* its upper triangle */
    cholmod_factor *factor;
    int64_t *place, *owner; /* of each unknown in the order; and the supernode of each column */
    int64_t *positions;     /* of one supernode's rows among another's */
    double *signs;
    double *work; /* two strips of a supernode; or AT_ONCE vectors, and as much workspace */
};

/* Columns that share their rows. They are stored whole, and their first rows are themselves. */
struct supernode {
    int first, width, height;
    const int64_t *rows;
    double *entries;
};

static struct supernode supernode_of(const cholmod_factor *factor, int64_t k)
{
    const int64_t *super = factor->super, *rows = factor->pi, *entries = factor->px;
    return (struct supernode){(int)super[k], (int)(super[k + 1] - super[k]),
                              (int)(rows[k + 1] - rows[k]), (const int64_t *)factor->s + rows[k],
                              (double *)factor->x + entries[k]};
}

static pum_status index_columns(struct inertia *own, pum_error *error)
{
    const int64_t *order = own->factor->Perm;
    int tallest = 0;
    PUM_TRY(PUM_ALLOCATE(own->place, 3 * (size_t)own->size, error));
    own->owner = own->place + own->size;
    own->positions = own->owner + own->size;
    for (int64_t k = 0; k < (int64_t)own->factor->nsuper; k++) {
        const struct supernode node = supernode_of(own->factor, k);
        tallest = int_max(tallest, node.height);
        for (int column = node.first; column < node.first + node.width; column++) {
            own->place[order[column]] = column;
            own->owner[column] = k;
        }
    }
    PUM_TRY(PUM_ALLOCATE(own->signs, own->size, error));
    return PUM_ALLOCATE(own->work, 2 * (size_t)int_max(STRIP * tallest, AT_ONCE * own->size),
                        error);
}

pum_status inertia_create(struct inertia **inertia, const struct triplets *matrix,
                          double most_operations, const struct budget *budget, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(*inertia, 1, error));
    struct inertia *own = *inertia;
    cholmod_common *common = &own->common;
    const int size = own->size = matrix->size;
    cholmod_l_start(common);
    common->print = 0;
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_AMD;
    cholmod_triplet view = {.nrow = (size_t)size,
                            .ncol = (size_t)size,
                            .nzmax = matrix->count,
                            .nnz = matrix->count,
                            .i = matrix->rows,
                            .j = matrix->columns,
                            .x = matrix->values,
                            .stype = 1,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE};
    own->matrix = cholmod_l_triplet_to_sparse(&view, 0, common);
    PUM_TRY(status_of_cholmod(common, size, error));
    own->factor = cholmod_l_analyze(own->matrix, common);
    PUM_TRY(status_of_cholmod(common, size, error));
    if (common->fl > most_operations)
        return PUM_FAIL(error, PUM_ERROR_LIMIT, "a matrix of %d cells is too large to factor",
                        size);
    PUM_TRY(budget_foresee(budget, 8 * (double)own->factor->xsize, "the count of states", error));
    cholmod_l_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, own->factor, common);
    PUM_TRY(status_of_cholmod(common, size, error));
    return index_columns(own, error);
}

void inertia_destroy(struct inertia *inertia)
{
    if (inertia == NULL)
        return;
    cholmod_l_free_factor(&inertia->factor, &inertia->common);
    cholmod_l_free_sparse(&inertia->matrix, &inertia->common);
    cholmod_l_finish(&inertia->common);
    free(inertia->place);
    free(inertia->signs);
    free(inertia->work);
    free(inertia);
}

static void scatter(const struct inertia *inertia, double shift)
{
    const int64_t *start = inertia->matrix->p, *rows = inertia->matrix->i;
    const double *values = inertia->matrix->x;
    memset(inertia->factor->x, 0, inertia->factor->xsize * sizeof(double));
    for (int64_t j = 0; j < inertia->size; j++)
        for (int64_t k = start[j]; k < start[j + 1]; k++) {
            const int64_t p = inertia->place[rows[k]], q = inertia->place[j],
                          column = p < q ? p : q;
            const struct supernode node = supernode_of(inertia->factor, inertia->owner[column]);
            node.entries[(column - node.first) * node.height +
                         sorted_search(node.rows, 0, node.height, p + q - column)] =
                values[k] + (p == q ? shift : 0);
        }
}

/* The product L S L^T of a supernode's first `depth` columns: its rows from `top` on, in the
 * columns that go with `count` of those rows. */
static const double *outer_product(const struct inertia *inertia, const struct supernode *node,
                                   int depth, int top, int count)
{
    double *signed_rows = inertia->work, *product = signed_rows + (ptrdiff_t)depth * count;
    for (ptrdiff_t k = 0; k < depth; k++)
        for (int i = 0; i < count; i++)
            signed_rows[k * count + i] =
                inertia->signs[node->first + k] * node->entries[k * node->height + top + i];
    dense_outer(node->height - top, count, depth, node->entries + top, node->height, signed_rows,
                product);
    return product;
}

/* A pivot of exactly 0 counts as negative. */
static void factor_supernode(const struct inertia *inertia, const struct supernode *node)
{
    const ptrdiff_t height = node->height;
    double *signs = inertia->signs + node->first;
    for (int top = 0; top < node->width; top += PANEL) {
        const int count = int_min(PANEL, node->width - top);
        const double *product = top > 0 ? outer_product(inertia, node, top, top, count) : NULL;
        for (int j = top; j < top + count; j++) {
            double *column = node->entries + j * height;
            if (product != NULL)
                vector_add(node->height - j, -1, product + (j - top) * (height - top + 1),
                           column + j);
            for (int k = top; k < j; k++)
                vector_add(node->height - j, -signs[k] * node->entries[k * height + j],
                           node->entries + k * height + j, column + j);
            signs[j] = column[j] > 0 ? 1 : -1;
            column[j] = sqrt(fabs(column[j]) + LEAST_PIVOT);
            const double scale = signs[j] / column[j];
            for (ptrdiff_t i = j + 1; i < height; i++)
                column[i] *= scale;
        }
    }
}

/* Each of a supernode's lower rows is a column of a later one, which has all the rows after it. */
static void update_ancestors(const struct inertia *inertia, const struct supernode *node)
{
    for (int top = node->width, end; top < node->height; top = end) {
        const struct supernode target =
            supernode_of(inertia->factor, inertia->owner[node->rows[top]]);
        for (end = top; end < int_min(node->height, top + STRIP) &&
                        node->rows[end] < target.first + target.width;)
            end++;
        const int length = node->height - top;
        for (int64_t i = 0, at = node->rows[top] - target.first; i < length; i++) {
            while (target.rows[at] != node->rows[top + i])
                at++;
            inertia->positions[i] = at;
        }
        const double *product = outer_product(inertia, node, node->width, top, end - top);
        for (ptrdiff_t j = 0; j < end - top; j++) {
            double *column = target.entries + inertia->positions[j] * target.height;
            for (ptrdiff_t i = j; i < length; i++)
                column[inertia->positions[i]] -= product[j * length + i];
        }
    }
}

int inertia_factor(struct inertia *inertia, double shift)
{
    scatter(inertia, shift);
    for (int64_t k = 0; k < (int64_t)inertia->factor->nsuper; k++) {
        const struct supernode node = supernode_of(inertia->factor, k);
        factor_supernode(inertia, &node);
        update_ancestors(inertia, &node);
    }
    int negative = 0;
    for (int column = 0; column < inertia->size; column++)
        negative += inertia->signs[column] < 0;
    return negative;
}

/* x = P^T L^-T y, for the vectors y in the workspace. */
static void substitute_back(struct inertia *inertia, int count, double *x)
{
    const ptrdiff_t n = inertia->size;
    substitute_in_place(cholmod_l_super_ltsolve, inertia->factor, count, inertia->work,
                        &inertia->common);
    for (ptrdiff_t v = 0; v < count; v++)
        for (ptrdiff_t i = 0; i < n; i++)
            x[v * n + i] = inertia->work[v * n + inertia->place[i]];
}

void inertia_solve(struct inertia *inertia, int count, double *x)
{
    const ptrdiff_t n = inertia->size;
    for (; count > 0; count -= AT_ONCE, x += AT_ONCE * n) {
        const int some = int_min(AT_ONCE, count);
        for (ptrdiff_t v = 0; v < some; v++)
            for (ptrdiff_t i = 0; i < n; i++)
                inertia->work[v * n + inertia->place[i]] = x[v * n + i];
        substitute_in_place(cholmod_l_super_lsolve, inertia->factor, some, inertia->work,
                            &inertia->common);
        for (ptrdiff_t v = 0; v < some; v++)
            for (ptrdiff_t i = 0; i < n; i++)
                inertia->work[v * n + i] *= inertia->signs[i];
        substitute_back(inertia, some, x);
        if (some == count)
            return;
    }
}

/* For y = L^T P x, the form is the sum of S y^2. Random signs keep symmetry classes apart. */
void inertia_negative_vectors(struct inertia *inertia, int count, double *x)
{
    const ptrdiff_t n = inertia->size;
    uint64_t seed = 1;
    for (int first = 0; first < count; first += AT_ONCE) {
        const int some = int_min(AT_ONCE, count - first);
        memset(inertia->work, 0, (size_t)(some * n) * sizeof *inertia->work);
        for (int column = 0, met = 0; column < n; column++) {
            const int v = inertia->signs[column] < 0 ? met++ % count - first : -1;
            if (v >= 0 && v < some)
                inertia->work[v * n + column] = random_uniform(&seed) < 0.5 ? -1 : 1;
        }
        substitute_back(inertia, some, x + first * n);
    }
}
