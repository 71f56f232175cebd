#include "space/sampler.h"

#include "base/numbers.h"
#include "base/vectorised.h"

pum_status sampler_move(struct sampler *sampler, const struct space *space, const struct cell *cell,
                        const struct grid *grid, enum jet jet, struct table_need need,
                        pum_error *error)
{
    const struct basis *basis = space->basis;
    sampler->cell = cell;
    sampler->dimension = space->dimension;
    sampler->n = grid_size(grid);
    sampler->jet = jet;
    grid_tables_select(&sampler->tables, basis->reference, space->dimension, grid,
                       need.fields ? cell_highest_degree(cell) : 0, need.moments);
    grid_points(basis->reference, grid, cell->box.origin, cell->box.size, sampler->points);
    PUM_TRY(buffer_reserve(&sampler->enrichments,
                           (size_t)(cell->part_count - 1) * jet * (size_t)sampler->n, error));
    for (int k = 1; k < cell->part_count; k++)
        PUM_TRY(function_evaluate(basis->components[cell->parts[k].component].function, sampler->n,
                                  sampler->points, jet, sampler_enrichment(sampler, k), error));
    return PUM_OK;
}

static void sample_polynomial(struct sampler *sampler, struct part part, const double *coefficients,
                              int wanted, double *out)
{
    const struct grid_tables *tables = &sampler->tables;
    const double *own = coefficients + part.offset, *size = sampler->cell->box.size;
    const size_t n = (size_t)sampler->n;
    grid_evaluate(tables, part.degree, own, NO_AXIS, 0, 1, false, out, sampler->work);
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
    for (int d = 0; part.degree > 1 && d < sampler->dimension; d++)
        grid_evaluate(tables, part.degree, own, d, 2, 1 / square(size[d]), true,
                      out + ROW_LAPLACIAN * n, sampler->work);
}

/* out += f u, by the product rule. */
VECTORISED static void add_product(int n, int wanted, const double *restrict f,
                                   const double *restrict u, double *restrict out)
{
    for (int i = 0; i < n; i++)
        out[i] += f[i] * u[i];
    for (int row = ROW_GRADIENT; row <= ROW_LAPLACIAN; row++)
        for (int i = 0; (wanted & WANT_X << (row - ROW_GRADIENT)) && i < n; i++)
            out[row * n + i] += f[i] * u[row * n + i] + f[row * n + i] * u[i];
    for (int i = 0; (wanted & WANT_LAPLACIAN) && i < n; i++)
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
        add_product(sampler->n, wanted, sampler_enrichment(sampler, k), sampler->polynomial, out);
    }
}

void sampler_destroy(struct sampler *sampler)
{
    free(sampler->enrichments.data);
}
