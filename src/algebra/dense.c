#include "algebra/dense.h"

#include "base/memory.h"

#include <gsl/gsl_cblas.h>
#include <lapacke.h>

pum_status dense_eigenpairs(int size, double *a, double *b, double *values, pum_error *error)
{
    if (size > 30000) /* its workspace would not be counted in an int */
        return PUM_FAIL(error, PUM_ERROR_LIMIT, "a dense eigenproblem of size %d is too large",
                        size);
    const int room = 1 + 6 * size + 2 * size * size, integer_room = 3 + 5 * size;
    double *work;
    PUM_TRY(PUM_ALLOCATE(work, (size_t)room + (size_t)integer_room, error));
    int *integers = (int *)(work + room);
    const int info = b == NULL
                         ? LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'U', size, a, size, values,
                                               work, room, integers, integer_room)
                         : LAPACKE_dsygvd_work(LAPACK_COL_MAJOR, 1, 'V', 'U', size, a, size, b,
                                               size, values, work, room, integers, integer_room);
    free(work);
    if (info != 0)
        return PUM_FAIL(error, PUM_ERROR_SOLVER, "LAPACK's eigensolver failed with code %d", info);
    return PUM_OK;
}

void dense_inner(int length, int x_count, const double *x, int y_count, const double *y,
                 double *out, int stride)
{
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, x_count, y_count, length, 1, x, length, y,
                length, 0, out, stride);
}

void dense_combine(int length, int x_count, const double *x, int y_count, const double *c,
                   double *y)
{
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, length, y_count, x_count, 1, x, length,
                c, x_count, 0, y, length);
}

void dense_subtract(int length, int x_count, const double *x, int y_count, const double *c,
                    double *y)
{
    if (y_count == 1) /* dgemm would first copy all of X */
        cblas_dgemv(CblasColMajor, CblasNoTrans, length, x_count, -1, x, length, c, 1, 1, y, 1);
    else
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, length, y_count, x_count, -1, x,
                    length, c, x_count, 1, y, length);
}
