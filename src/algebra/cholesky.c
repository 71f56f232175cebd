#include "algebra/cholesky.h"

#include "algebra/cholmod_calls.h"
#include "algebra/guard.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "space/nested_dissection.h"

/* The vectors that are solved for together; more need memory, and gain little. By judgement. */
enum { AT_ONCE = 8 };

/* The share of zeros that a large supernode may take in: CHOLMOD's default was measured to cost a
 * tenth more memory, and to gain nothing. Below that many operations, threads cost more than they
 * save. By judgement. */
static const double SUPERNODE_ZEROS = 0.005, WORTH_THREADS = 1e9;

struct cholesky {
    int size;
    const struct budget *budget;
    cholmod_common common;
    cholmod_sparse matrix; /* a view of the caller's arrays */
    cholmod_factor *factor;
    double *permuted; /* AT_ONCE vectors, and as much workspace */
};

static pum_status check(const struct cholesky *cholesky, pum_error *error)
{
    return status_of_cholmod(&cholesky->common, cholesky->size, error);
}

static cholmod_sparse view(int rows, int columns, const int64_t *start, const int64_t *row,
                           int symmetry)
{
    return (cholmod_sparse){.nrow = (size_t)rows,
                            .ncol = (size_t)columns,
                            .nzmax = (size_t)start[columns],
                            .p = (void *)start,
                            .i = (void *)row,
                            .stype = symmetry,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_PATTERN,
                            .dtype = CHOLMOD_DOUBLE,
                            .sorted = 1,
                            .packed = 1};
}

/* The matrix has the pattern of B B^T, where column k of B lists cell k's free unknowns. CHOLMOD
 * can analyse that from B alone, which at high degree is many times smaller. */
static pum_status analyse(struct cholesky *cholesky, const struct space *space, pum_error *error)
{
    const int cells = space->cell_count;
    PUM_SCRATCH(int64_t, order, cholesky->size + 2 * cells + 1, error);
    int64_t *start = order + cholesky->size, *count = start + cells + 1;
    for (int cell = 0; cell < cells; cell++) {
        start[cell + 1] = (int64_t)space->start[cell + 1].unknown;
        count[cell] = sorted_search(space->unknowns, start[cell], start[cell + 1], cholesky->size) -
                      start[cell];
    }
    cholmod_sparse incidence = view(cholesky->size, cells, start, space->unknowns, 0);
    incidence.nz = count;
    incidence.packed = 0;
    PUM_TRY(nested_dissection(space, order, error));
    cholesky->common.nmethods = 1;
    cholesky->common.method[0].ordering = CHOLMOD_GIVEN;
    cholesky->factor = cholmod_l_analyze_p(&incidence, order, NULL, 0, &cholesky->common);
    return check(cholesky, error);
}

static pum_status allocate(struct cholesky *cholesky, pum_error *error)
{
    const size_t entries = cholesky->factor->xsize + cholesky->factor->maxcsize;
    /* While it is factored, the matrix has a shifted copy and a permuted one. */
    PUM_TRY(budget_foresee(cholesky->budget,
                           8 * (double)(entries + cholesky->factor->ssize) +
                               24 * (double)cholesky->matrix.nzmax + 240.0 * cholesky->size,
                           "the Cholesky factor", error));
    /* Allocate it now, as a supernodal L L^T, to reach its memory before it is touched. */
    cholmod_l_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, cholesky->factor, &cholesky->common);
    PUM_TRY(check(cholesky, error));
    memory_advise_huge(cholesky->factor->x, cholesky->factor->xsize * sizeof(double));
    return PUM_OK;
}

static pum_status plan(struct cholesky **cholesky, const struct space *space, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(*cholesky, 1, error));
    struct cholesky *c = *cholesky;
    c->size = space->free_count;
    cholmod_l_start(&c->common);
    c->common.print = 0;
    /* The simplicial default is L D L^T, which would accept an indefinite matrix. */
    c->common.supernodal = CHOLMOD_SUPERNODAL;
    c->common.zrelax[2] = SUPERNODE_ZEROS;
    c->common.quick_return_if_not_posdef = 1;
    return analyse(c, space, error);
}

pum_status cholesky_create(struct cholesky **cholesky, const struct space *space,
                           const struct pattern *pattern, const struct budget *budget,
                           pum_error *error)
{
    PUM_TRY(plan(cholesky, space, error));
    struct cholesky *c = *cholesky;
    c->budget = budget;
    c->matrix = view(c->size, c->size, pattern->start, pattern->row, 1);
    PUM_TRY(PUM_ALLOCATE(c->permuted, 2 * AT_ONCE * (size_t)c->size, error));
    return allocate(c, error);
}

pum_status cholesky_order(const struct space *space, int64_t *order, double *entries,
                          pum_error *error)
{
    struct cholesky *c = NULL;
    const pum_status status = plan(&c, space, error);
    if (status == PUM_OK) {
        memcpy(order, c->factor->Perm, (size_t)c->size * sizeof *order);
        *entries = (double)(c->factor->xsize + c->factor->maxcsize);
    }
    cholesky_destroy(c);
    return status;
}

void cholesky_destroy(struct cholesky *cholesky)
{
    if (cholesky == NULL)
        return;
    cholmod_l_free_factor(&cholesky->factor, &cholesky->common);
    cholmod_l_finish(&cholesky->common);
    free(cholesky->permuted);
    free(cholesky);
}

static void factorise(void *context)
{
    struct cholesky *cholesky = context;
    cholmod_l_factorize(&cholesky->matrix, cholesky->factor, &cholesky->common);
}

pum_status cholesky_factor(struct cholesky *cholesky, const double *values, bool *definite,
                           pum_error *error)
{
    cholesky->matrix.x = (void *)values;
    cholesky->matrix.xtype = CHOLMOD_REAL;
    guard_run_threaded(cholesky->common.fl > WORTH_THREADS ? cholesky->budget->threads : 1,
                       factorise, cholesky);
    *definite = cholesky->common.status != CHOLMOD_NOT_POSDEF; /* it returns true either way */
    return check(cholesky, error);
}

void cholesky_forward(struct cholesky *cholesky, int count, const double *b, double *y)
{
    const int64_t *order = cholesky->factor->Perm, n = cholesky->size;
    for (int first = 0; first < count; first += AT_ONCE) {
        const int some = int_min(AT_ONCE, count - first);
        for (int v = 0; v < some; v++)
            for (int k = 0; k < n; k++)
                cholesky->permuted[v * n + k] = b[(first + v) * n + order[k]];
        substitute_in_place(cholmod_l_super_lsolve, cholesky->factor, some, cholesky->permuted,
                            &cholesky->common);
        memcpy(y + first * n, cholesky->permuted, (size_t)(some * n) * sizeof *y);
    }
}

void cholesky_backward(struct cholesky *cholesky, int count, const double *y, double *x)
{
    const int64_t *order = cholesky->factor->Perm, n = cholesky->size;
    for (int first = 0; first < count; first += AT_ONCE) {
        const int some = int_min(AT_ONCE, count - first);
        memcpy(cholesky->permuted, y + first * n, (size_t)(some * n) * sizeof *y);
        substitute_in_place(cholmod_l_super_ltsolve, cholesky->factor, some, cholesky->permuted,
                            &cholesky->common);
        for (int v = 0; v < some; v++)
            for (int k = 0; k < n; k++)
                x[(first + v) * n + order[k]] = cholesky->permuted[v * n + k];
    }
}

double cholesky_bytes(const struct cholesky *cholesky)
{
    return 8 * (double)(cholesky->factor->xsize + cholesky->factor->ssize) +
           16.0 * AT_ONCE * cholesky->size;
}
