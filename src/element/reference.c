#include "element/reference.h"

#include "base/memory.h"
#include "base/numbers.h"

void axis_tables_fill(struct axis_tables *tables, const struct gauss *rule, double origin,
                      double extent, int degree, int moments)
{
    for (int i = 0; i < rule->n; i++) {
        const double t = origin + extent * rule->point[i];
        double *legendre = tables->legendre + i * MAX_MOMENTS;
        legendre_values(moments, t, legendre);
        for (int k = 0; k < moments; k++)
            legendre[k] *= rule->weight[i];
        if (degree == 0)
            continue;
        double shape[3][MAX_SHAPES];
        shape_values(degree, t, shape);
        for (int order = 0; order < 3; order++)
            for (int k = 0; k <= degree; k++)
                tables->shape[order][k * MAX_POINTS + i] = shape[order][k];
    }
}

/* The bubbles' slopes are orthonormal and have mean zero, so a bubble's coefficient is the
 * integral of its slope times the function's. */
static void fill_restriction(double *restriction, const struct gauss *rule, int half)
{
    double parent[3][MAX_SHAPES], child[3][MAX_SHAPES];
    for (int side = 0; side < 2; side++) {
        shape_values(MAX_DEGREE, (half + side) / 2.0, parent);
        for (int m = 0; m < MAX_SHAPES; m++)
            restriction[m * MAX_SHAPES + side] = parent[0][m];
    }
    for (int q = 0; q < rule->n; q++) {
        shape_values(MAX_DEGREE, (half + rule->point[q]) / 2, parent);
        shape_values(MAX_DEGREE, rule->point[q], child);
        for (int m = 2; m < MAX_SHAPES; m++)
            for (int i = 2; i <= m; i++)
                restriction[m * MAX_SHAPES + i] += rule->weight[q] * parent[1][m] / 2 * child[1][i];
    }
}

/* Entries that orthogonality makes zero are stored as exact zeros. */
static void fill_products(double product[MAX_MOMENTS][MAX_SHAPES][MAX_SHAPES], int a, int b)
{
    struct gauss rule;
    gauss_rule(MAX_MOMENTS, &rule);
    for (int q = 0; q < rule.n; q++) {
        double shape[3][MAX_SHAPES], legendre[MAX_MOMENTS];
        shape_values(MAX_DEGREE, rule.point[q], shape);
        legendre_values(MAX_MOMENTS, rule.point[q], legendre);
        for (int k = 0; k < MAX_MOMENTS; k++)
            for (int i = 0; i < MAX_SHAPES; i++)
                for (int j = 0; j < MAX_SHAPES; j++)
                    product[k][i][j] +=
                        (2 * k + 1) * rule.weight[q] * legendre[k] * (shape[a][i] * shape[b][j]);
    }
    for (int k = 0; k < MAX_MOMENTS; k++)
        for (int i = 0; i < MAX_SHAPES; i++)
            for (int j = 0; j < MAX_SHAPES; j++)
                if (fabs(product[k][i][j]) < NEGLIGIBLE)
                    product[k][i][j] = 0;
}

pum_status reference_create(struct reference **reference, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(*reference, 1, error));
    struct reference *r = *reference;
    for (int n = 1; n <= MAX_POINTS; n++) {
        gauss_rule(n, &r->gauss[n]);
        axis_tables_fill(&r->whole[n], &r->gauss[n], 0, 1, MAX_DEGREE, MAX_MOMENTS);
    }
    for (int side = 0; side < 2; side++) {
        for (int n = 1; n <= MAX_SHAPES; n++)
            axis_tables_fill(&r->half[side][n], &r->gauss[n], side / 2.0, 0.5, MAX_DEGREE,
                             MAX_MOMENTS);
        axis_tables_fill(&r->end[side], &r->gauss[1], side, 0, MAX_DEGREE, MAX_MOMENTS);
        fill_restriction(r->restriction[side], &r->gauss[MAX_DEGREE], side);
    }
    for (int k = 0; k < MAX_SHAPES; k++)
        for (int j = 0; j < MAX_SHAPES; j++)
            r->to_legendre[k * MAX_SHAPES + j] = r->from_moments[j * MAX_SHAPES + k] =
                shape_legendre_coefficient(k, j);
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            fill_products(r->product[a][b], a, b);
    return PUM_OK;
}

const struct axis_tables *reference_find_axis(const struct reference *reference, int n,
                                              double origin, double extent)
{
    if (extent == 1 && origin == 0)
        return &reference->whole[n];
    if (extent == 0.5 && (origin == 0 || origin == 0.5) && n <= MAX_SHAPES)
        return &reference->half[origin > 0][n];
    if (extent == 0 && (origin == 0 || origin == 1) && n == 1)
        return &reference->end[origin > 0];
    return NULL;
}
