#include "numerical/quasi_interpolant.h"

#include "support/scenario.h"

/* Three points underestimate the gradient of a singular v, which can only raise the constants. */
enum { POINTS = 3 };

struct study {
    int dimension, n;
    double h;
    struct run *run;
    const struct function *v;
    struct norms {
        double mean, squared, steepness; /* of v, v^2 and |grad v|^2, over a cell */
    } * cells;
};

static void position_of(const struct study *study, int cell, int at[3])
{
    for (int d = 0; d < 3; d++, cell /= study->n)
        at[d] = cell % study->n;
}

/* The means over the cells from low to high along each axis that exist, and how many those are. */
static struct norms mean_over(const struct study *study, const int low[3], int width, int *count)
{
    struct norms sum = {0};
    *count = 0;
    for (int k = 0; k < tensor_size(study->dimension, width); k++) {
        int cell = 0;
        bool exists = true;
        for (int d = 0, rest = k, stride = 1; d < 3 && d < study->dimension;
             d++, rest /= width, stride *= study->n) {
            const int i = low[d] + rest % width;
            exists &= i >= 0 && i < study->n;
            cell += i * stride;
        }
        if (!exists)
            continue;
        sum = (struct norms){sum.mean + study->cells[cell].mean,
                             sum.squared + study->cells[cell].squared,
                             sum.steepness + study->cells[cell].steepness};
        ++*count;
    }
    return (struct norms){sum.mean / *count, sum.squared / *count, sum.steepness / *count};
}

/* Puts the jet of v in the workspace's `values`, and q v in its `field`. */
static struct workspace *sample(const struct study *study, int index, const struct grid *grid,
                                enum jet jet)
{
    struct workspace *w = study->run->discretisation.integrator.workspace;
    const struct fields *q = &study->run->solution.fields;
    const struct cell cell = space_cell(q->space, index);
    CHECK_OK(sampler_move(&w->sampler, q->space, &cell, grid, JET_VALUE, FOR_FIELDS, &error));
    CHECK_OK(function_evaluate(study->v, w->sampler.n, w->sampler.points, jet, w->values, &error));
    sampler_field(&w->sampler, fields_on_cell(q, 0, index), 0, w->field);
    return w;
}

static void measure_v(struct study *study, int cell)
{
    const struct grid grid = grid_whole(study->dimension, POINTS);
    const struct reference *reference = study->run->discretisation.reference;
    struct workspace *w = sample(study, cell, &grid, JET_GRADIENT);
    const int n = grid_size(&grid);
    struct norms *norms = &study->cells[cell];
    for (int i = 0; i < n; i++)
        w->field[i] = 1;
    norms->mean = grid_dot(reference, &grid, w->values, w->field);
    norms->squared = grid_dot(reference, &grid, w->values, w->values);
    for (int d = 1; d <= 3; d++)
        norms->steepness += grid_dot(reference, &grid, w->values + d * n, w->values + d * n);
}

/* The space says which nodes are enriched: those at which the second part has an unknown. */
static enum cell_kind set_coefficients(const struct study *study, int index)
{
    const struct cell cell = space_cell(study->run->solution.fields.space, index);
    const int corners = 1 << study->dimension;
    double *coefficients = fields_on_cell(&study->run->solution.fields, 0, index),
           nearest = INFINITY;
    int at[3], enriched = 0, count = 0;
    position_of(study, index, at);
    for (int c = 0; c < corners; c++) {
        const int low[3] = {at[0] + (c & 1) - 1, at[1] + (c >> 1 & 1) - 1, at[2] + (c >> 2) - 1};
        double x[3] = {0}, f = 0;
        for (int d = 0; d < 3 && d < study->dimension; d++)
            x[d] = (low[d] + 1) * study->h - 1;
        nearest = fmin(nearest, sqrt(square(x[0]) + square(x[1]) + square(x[2])));
        coefficients[c] = mean_over(study, low, 2, &count).mean;
        for (int t = 0; t < cell.term_count; t++)
            if (cell.terms[t].local == corners + c) {
                CHECK_OK(function_evaluate(study->run->discretisation.basis.components[1].function,
                                           1, x, JET_VALUE, &f, &error));
                coefficients[c] /= 2;
                coefficients[corners + c] = coefficients[c] / f;
                enriched++;
            }
    }
    if (enriched < corners)
        return enriched == 0 ? STANDARD : BLENDING;
    return nearest == 0 ? CENTRAL : ENRICHED;
}

static double deviation_on(const struct study *study, int cell, const struct grid *grid,
                           double *size)
{
    struct workspace *w = sample(study, cell, grid, JET_VALUE);
    *size = sqrt(grid_dot(study->run->discretisation.reference, grid, w->field, w->field));
    vector_add(grid_size(grid), -1, w->values, w->field);
    return sqrt(grid_dot(study->run->discretisation.reference, grid, w->field, w->field));
}

static bool lies_in_ring(const struct study *study, const int at[3])
{
    double farthest = 0;
    for (int d = 0; d < 3 && d < study->dimension; d++)
        farthest = fmax(farthest, fabs((at[d] + 0.5) * study->h - 1));
    return farthest > 0.25 && farthest < 0.375;
}

/* With root mean squares for norms, a cell's volume cancels from every ratio, and a face's h^(1/2)
 * becomes h. */
static void raise_constants(const struct study *study, int cell, enum cell_kind kind,
                            struct interpolation_constants *constants)
{
    int at[3], count = 0;
    position_of(study, cell, at);
    const struct norms patch =
        mean_over(study, (int[3]){at[0] - 1, at[1] - 1, at[2] - 1}, 3, &count);
    const double norm = sqrt(count * patch.squared);
    const double bound = study->h * (sqrt(count * patch.steepness) + (kind == STANDARD ? 0 : norm));
    struct grid grid = grid_whole(study->dimension, POINTS);
    double size = 0;
    const double deviation = deviation_on(study, cell, &grid, &size);
    constants->stability = fmax(constants->stability, size / norm);
    if (kind != ENRICHED)
        constants->deviation = fmax(constants->deviation, deviation);
    else if (lies_in_ring(study, at))
        constants->deviation =
            hypot(constants->deviation, deviation * pow(study->h, study->dimension / 2.0));
    constants->cell = fmax(constants->cell, deviation / bound);
    for (int face = 0; face < 2 * study->dimension; face++) {
        grid = grid_whole(study->dimension, POINTS);
        grid.n[face / 2] = 1;
        grid.origin[face / 2] = face % 2;
        grid.extent[face / 2] = 0;
        constants->face = fmax(constants->face, deviation_on(study, cell, &grid, &size) / bound);
    }
}

void quasi_interpolant_measure(struct interpolation_case which, int n,
                               struct interpolation_constants constants[CELL_KINDS])
{
    struct scenario *s = scenario_create(
        text("domain.box = %.*s | domain.cells = %d | enrichment.f.function = exp(-%g * r^%d)",
             6 * which.dimension - 2, "-1 1, -1 1, -1 1", n, which.mu, which.power),
        1);
    struct run *run = &s->run;
    const int cells = run->discretisation.mesh.cell_count;
    struct study study = {which.dimension,
                          n,
                          2.0 / n,
                          run,
                          function_of(which.v, which.dimension),
                          SCRATCH(struct norms, cells)};
    for (int cell = 0; cell < cells; cell++) {
        int at[3];
        bool inner = true;
        position_of(&study, cell, at);
        for (int d = 0; d < 3 && d < which.dimension; d++)
            inner &= at[d] >= n / 4 && at[d] < 3 * n / 4;
        basis_degrees(&run->discretisation.basis, cell)[1] = inner;
    }
    CHECK_OK(space_create(&run->discretisation.spaces[0], &run->discretisation.basis, &error));
    CHECK_OK(fields_create(&run->solution.fields, &run->discretisation.spaces[0], 1,
                           SCRATCH(double, run->discretisation.spaces[0].unknown_count), &error));
    for (int cell = 0; cell < cells; cell++)
        measure_v(&study, cell);
    memset(constants, 0, CELL_KINDS * sizeof *constants);
    for (int cell = 0; cell < cells; cell++) {
        const enum cell_kind kind = set_coefficients(&study, cell);
        raise_constants(&study, cell, kind, &constants[kind]);
    }
    scenario_destroy(s);
}
