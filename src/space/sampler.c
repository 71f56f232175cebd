#include "space/sampler.h"

#include "base/vectorised.h"
#include "formula/symmetric.h"

pum_status sampler_move(struct sampler *sampler, const struct space *space, const struct cell *cell,
                        const struct grid *grid, enum jet jet, struct table_need need,
                        pum_error *error)
{
    const struct basis *basis = space->basis;
    sampler->cell = cell;
    sampler->grid = grid;
    sampler->dimension = space->dimension;
    sampler->n = grid_size(grid);
    sampler->jet = jet;
    sampler->tensors = NULL;
    grid_tables_select(&sampler->tables, basis->reference, space->dimension, grid,
                       need.fields ? cell_highest_degree(cell) : 0, need.moments);
    grid_points(basis->reference, grid, cell->box.origin, cell->box.size, sampler->points);
    if (cell->box.map != NULL)
        map_metric(cell->box.map, sampler->n, sampler->points, jet == JET_LAPLACIAN,
                   sampler->metric);
    box_place(&cell->box, sampler->n, sampler->points);
    PUM_TRY(buffer_reserve(&sampler->enrichments,
                           (size_t)(cell->part_count - 1) * jet * (size_t)sampler->n, error));
    for (int k = 1; k < cell->part_count; k++)
        PUM_TRY(function_evaluate(basis->components[cell->parts[k].component].function, sampler->n,
                                  sampler->points, jet, sampler_enrichment(sampler, k), error));
    return PUM_OK;
}

pum_status sampler_take_tensors(struct sampler *sampler, const struct basis *basis,
                                const double *tensors, pum_error *error)
{
    const struct cell *cell = sampler->cell;
    sampler->tensors = tensors;
    if (cell->box.map != NULL) {
        grid_points(basis->reference, sampler->grid, cell->box.origin, cell->box.size,
                    sampler->spare);
        map_bends_under(cell->box.map, sampler->n, sampler->spare, tensors, sampler->metric);
    }
    for (int k = 1; k < cell->part_count; k++)
        PUM_TRY(function_evaluate_under(basis->components[cell->parts[k].component].function,
                                        sampler->n, sampler->points, tensors,
                                        sampler_enrichment(sampler, k), error));
    return PUM_OK;
}

/* out += w (p . q), for p and q of three rows. */
VECTORISED static void add_dots(int n, const double *restrict w, const double *p, const double *q,
                                double *restrict out)
{
    for (int i = 0; i < n; i++)
        out[i] += (w != NULL ? w[i] : 1) *
                  (p[i] * q[i] + p[n + i] * q[n + i] + p[2 * n + i] * q[2 * n + i]);
}

/* Adds sum_jk u_jk grad xi_j . grad xi_k, with the sampler's tensors between the two if it has any.
 */
static void add_second_derivatives(struct sampler *sampler, int degree, const double *own,
                                   double *out)
{
    const int n = sampler->n;
    const double *size = sampler->cell->box.size, *inverse = sampler->metric + METRIC_INVERSE * n;
    double *second = sampler->spare + 3 * n;
    for (int k = 0; k < sampler->dimension; k++)
        for (int j = 0; j <= k; j++) {
            const int orders[3] = {(j == 0) + (k == 0), (j == 1) + (k == 1), (j == 2) + (k == 2)};
            grid_evaluate_mixed(&sampler->tables, degree, own, orders,
                                (1 + (j < k)) / (size[j] * size[k]), false, second, sampler->work);
            if (sampler->tensors == NULL)
                add_dots(n, second, inverse + 3 * j * n, inverse + 3 * k * n, out);
            for (int i = 0; sampler->tensors != NULL && i < n; i++) {
                double p[3], q[3];
                sampler_chart_slope(sampler, j, i, p);
                sampler_chart_slope(sampler, k, i, q);
                out[i] += second[i] * tensor_form(sampler->tensors + i, n, p, q);
            }
        }
}

/* By the chain rule, grad u = sum_j u_j grad xi_j, and
 * lap u = sum_j u_j lap xi_j + sum_jk u_jk grad xi_j . grad xi_k. */
static void sample_mapped(struct sampler *sampler, int degree, const double *own, int wanted,
                          double *out)
{
    const int n = sampler->n;
    const double *size = sampler->cell->box.size, *inverse = sampler->metric + METRIC_INVERSE * n;
    double *slopes = sampler->spare, *gradient = out + ROW_GRADIENT * n;
    memset(slopes, 0, 3 * (size_t)n * sizeof *slopes);
    for (int j = 0; j < sampler->dimension; j++)
        grid_evaluate(&sampler->tables, degree, own, j, 1, 1 / size[j], false, slopes + j * n,
                      sampler->work);
    for (int d = 0; d < 3; d++)
        for (int i = 0; i < n; i++)
            gradient[d * n + i] = slopes[i] * inverse[d * n + i] +
                                  slopes[n + i] * inverse[(3 + d) * n + i] +
                                  slopes[2 * n + i] * inverse[(6 + d) * n + i];
    if (!(wanted & WANT_LAPLACIAN))
        return;
    double *laplacian = memset(out + ROW_LAPLACIAN * n, 0, (size_t)n * sizeof *out);
    add_dots(n, NULL, slopes, sampler->metric + METRIC_BEND * n, laplacian);
    add_second_derivatives(sampler, degree, own, laplacian);
}

static void sample_polynomial(struct sampler *sampler, struct part part, const double *coefficients,
                              int wanted, double *out)
{
    const struct grid_tables *tables = &sampler->tables;
    const double *own = coefficients + part.offset, *size = sampler->cell->box.size;
    const size_t n = (size_t)sampler->n;
    grid_evaluate(tables, part.degree, own, NO_AXIS, 0, 1, false, out, sampler->work);
    if (sampler->cell->box.map != NULL && wanted != 0) {
        sample_mapped(sampler, part.degree, own, wanted, out);
        return;
    }
    for (int d = 0; d < 3; d++) {
        double *row = out + (size_t)(ROW_GRADIENT + d) * n;
        if ((wanted & WANT_X << d) && d < sampler->dimension)
            grid_evaluate(tables, part.degree, own, d, 1, 1 / size[d], false, row, sampler->work);
        else if (wanted & WANT_X << d)
            memset(row, 0, n * sizeof *row);
    }
    if (!(wanted & WANT_LAPLACIAN))
        return;
    memset(out + ROW_LAPLACIAN * n, 0, n * sizeof *out);
    if (sampler->tensors != NULL)
        add_second_derivatives(sampler, part.degree, own, out + ROW_LAPLACIAN * n);
    for (int d = 0; sampler->tensors == NULL && part.degree > 1 && d < sampler->dimension; d++)
        grid_evaluate(tables, part.degree, own, d, 2, 1 / square(size[d]), true,
                      out + ROW_LAPLACIAN * n, sampler->work);
}

/* out += f u, by the product rule. */
VECTORISED static void add_product(int n, int wanted, const double *tensors,
                                   const double *restrict f, const double *restrict u,
                                   double *restrict out)
{
    for (int i = 0; i < n; i++)
        out[i] += f[i] * u[i];
    for (int row = ROW_GRADIENT; row <= ROW_LAPLACIAN; row++)
        for (int i = 0; (wanted & WANT_X << (row - ROW_GRADIENT)) && i < n; i++)
            out[row * n + i] += f[i] * u[row * n + i] + f[row * n + i] * u[i];
    if (!(wanted & WANT_LAPLACIAN))
        return;
    for (int i = 0; tensors != NULL && i < n; i++)
        out[ROW_LAPLACIAN * n + i] += 2 * tensor_form(tensors + i, n, POINT_OF_BATCH(f + n, n, i),
                                                      POINT_OF_BATCH(u + n, n, i));
    for (int i = 0; tensors == NULL && i < n; i++)
        out[ROW_LAPLACIAN * n + i] +=
            2 * (f[n + i] * u[n + i] + f[2 * n + i] * u[2 * n + i] + f[3 * n + i] * u[3 * n + i]);
}

void sampler_field(struct sampler *sampler, const double *coefficients, int wanted, double *out)
{
    const struct cell *cell = sampler->cell;
    sample_polynomial(sampler, cell->parts[0], coefficients, wanted, out);
    for (int k = 1; k < cell->part_count; k++) {
        sample_polynomial(sampler, cell->parts[k], coefficients,
                          wanted & WANT_LAPLACIAN ? wanted | WANT_GRADIENT : wanted,
                          sampler->polynomial);
        add_product(sampler->n, wanted, sampler->tensors, sampler_enrichment(sampler, k),
                    sampler->polynomial, out);
    }
}

void sampler_weigh(const struct sampler *sampler, double *values)
{
    for (int i = 0; sampler->cell->box.map != NULL && i < sampler->n; i++)
        values[i] *= sampler->metric[METRIC_DENSITY * sampler->n + i];
}

double sampler_dot(struct sampler *sampler, const struct reference *reference,
                   const struct grid *grid, const double *u, const double *v)
{
    if (sampler->cell->box.map == NULL)
        return grid_dot(reference, grid, u, v);
    sampler_weigh(sampler, memcpy(sampler->spare, u, (size_t)sampler->n * sizeof *u));
    return grid_dot(reference, grid, sampler->spare, v);
}

/* By Nanson's formula, n dS = density grad xi dA. */
void sampler_normals(const struct sampler *sampler, int face, double *out)
{
    const struct box *box = &sampler->cell->box;
    const int n = sampler->n, axis = face / 2;
    const double area = box_volume(box, sampler->dimension) / box->size[axis],
                 sign = face % 2 ? 1 : -1;
    for (int i = 0; i < n; i++) {
        double normal[3];
        sampler_chart_slope(sampler, axis, i, normal);
        const double length = point_length(normal);
        out[i] = area * length;
        for (int d = 0; d < 3; d++)
            out[(ROW_GRADIENT + d) * n + i] = sign * normal[d] / length;
    }
    sampler_weigh(sampler, out);
}

void sampler_destroy(struct sampler *sampler)
{
    free(sampler->enrichments.data);
}
