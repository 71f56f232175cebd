#include "algebra/sparse.h"

#include "base/memory.h"

#include "base/vectorised.h"

#include <math.h>

/* For each unknown, the cells that have it, each as the rest of its list from that unknown on. */
struct incidence {
    int64_t *start;
    struct tail {
        const int64_t *begin, *end;
    } * tails;
    int *seen;
};

static void find_incidence(const struct incidence *incidence, const struct space *space)
{
    const size_t total = space->start[space->cell_count].unknown;
    int64_t *next = incidence->start + 1;
    for (size_t at = 0; at < total; at++)
        next[space->unknowns[at] + 1]++;
    for (int i = 0; i < space->unknown_count; i++)
        next[i + 1] += next[i];
    for (int cell = 0; cell < space->cell_count; cell++) {
        const int64_t *end = space->unknowns + space->start[cell + 1].unknown;
        for (const int64_t *at = space->unknowns + space->start[cell].unknown; at < end; at++)
            incidence->tails[next[*at]++] = (struct tail){at, end};
    }
}

/* Visits the entries row by row, so each column receives its rows in order. Without `rows`, it only
 * counts them. */
static void visit_entries(const struct incidence *incidence, int size, int64_t *next, int64_t *rows)
{
    memset(incidence->seen, 0, (size_t)size * sizeof *incidence->seen);
    for (int row = 0; row < size; row++)
        for (int64_t k = incidence->start[row]; k < incidence->start[row + 1]; k++)
            for (const int64_t *at = incidence->tails[k].begin; at < incidence->tails[k].end;
                 at++) {
                if (incidence->seen[*at] == row + 1)
                    continue;
                incidence->seen[*at] = row + 1;
                if (rows != NULL)
                    rows[next[*at]] = row;
                next[*at]++;
            }
}

pum_status pattern_create(struct pattern *pattern, const struct space *space,
                          const struct budget *budget, pum_error *error)
{
    *pattern = (struct pattern){.size = space->unknown_count};
    const double lists = (double)(sizeof(struct tail) * space->start[space->cell_count].unknown) +
                         20.0 * pattern->size;
    PUM_TRY(budget_foresee(budget, lists, "the matrices", error));
    PUM_SCRATCH(int64_t, start, pattern->size + 2, error);
    PUM_SCRATCH(struct tail, tails, space->start[space->cell_count].unknown, error);
    PUM_SCRATCH(int, seen, pattern->size, error);
    const struct incidence incidence = {start, tails, seen};
    const int size = pattern->size;
    find_incidence(&incidence, space);
    PUM_TRY(PUM_ALLOCATE(pattern->start, size + 2, error));
    visit_entries(&incidence, size, pattern->start + 2, NULL);
    for (int column = 0; column < size; column++)
        pattern->start[column + 2] += pattern->start[column + 1];
    PUM_TRY(budget_foresee(budget, BYTES_AN_ENTRY * (double)pattern->start[size + 1],
                           "the matrices", error));
    PUM_TRY(PUM_ALLOCATE_DENSE(pattern->row, pattern->start[size + 1], error));
    visit_entries(&incidence, size, pattern->start + 1, pattern->row);
    return PUM_OK;
}

void pattern_destroy(struct pattern *pattern)
{
    free(pattern->start);
    free(pattern->row);
    *pattern = (struct pattern){0};
}

void sparse_multiply_general(const struct pattern *pattern, const double *values,
                             const double *transpose, const double *restrict x, double *restrict y)
{
    for (int column = 0; column < pattern->size; column++) {
        const int64_t diagonal = pattern_diagonal(pattern, column);
        double sum = values[diagonal] * x[column];
        for (int64_t k = pattern->start[column]; k < diagonal; k++) {
            sum += transpose[k] * x[pattern->row[k]];
            y[pattern->row[k]] += values[k] * x[column];
        }
        y[column] = sum;
    }
}

void sparse_multiply(const struct pattern *pattern, const double *values, const double *x,
                     double *y)
{
    sparse_multiply_general(pattern, values, values, x, y);
}

enum { LANES = SPARSE_WORK / 2 };
typedef double lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

VECTORISED static void multiply_lanes(const struct pattern *pattern, const double *values,
                                      const lanes *restrict x, lanes *restrict y)
{
    const int64_t *row = pattern->row;
    for (int column = 0; column < pattern->size; column++) {
        const int64_t diagonal = pattern_diagonal(pattern, column);
        const lanes own = x[column];
        lanes sum = values[diagonal] * own;
        for (int64_t k = pattern->start[column]; k < diagonal; k++) {
            sum += values[k] * x[row[k]];
            y[row[k]] += values[k] * own;
        }
        y[column] = sum;
    }
}

void sparse_multiply_many(const struct pattern *pattern, const double *values, int count,
                          const double *x, double *y, double *work)
{
    const ptrdiff_t n = pattern->size;
    double *out = work + LANES * n;
    for (; count > 1; count -= LANES, x += LANES * n, y += LANES * n) {
        for (ptrdiff_t i = 0; i < n; i++)
            for (int k = 0; k < LANES; k++)
                work[LANES * i + k] = k < count ? x[k * n + i] : 0;
        multiply_lanes(pattern, values, (const lanes *)work, (lanes *)out);
        for (ptrdiff_t i = 0; i < n; i++)
            for (int k = 0; k < LANES && k < count; k++)
                y[k * n + i] = out[LANES * i + k];
        if (count <= LANES)
            return;
    }
    if (count == 1)
        sparse_multiply(pattern, values, x, y);
}

double sparse_diagonal_form(const struct pattern *pattern, const double *values, const double *x)
{
    double sum = 0;
    for (int i = 0; i < pattern->size; i++)
        sum += fabs(values[pattern_diagonal(pattern, i)]) * x[i] * x[i];
    return sum;
}

VECTORISED static double dot(int n, const double *x, const double *y)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

double vector_dot(int n, const double *x, const double *y)
{
    return dot(n, x, y);
}

void vector_add(int n, double a, const double *restrict x, double *restrict y)
{
    for (int i = 0; i < n; i++)
        y[i] += a * x[i];
}
