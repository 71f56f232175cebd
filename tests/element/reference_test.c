#include "element/reference.h"
#include "support/check.h"

Test(gauss, integrates_every_power_that_it_should)
{
    for (int points = 1; points <= LONGEST_RULE; points++) {
        struct gauss rule;
        gauss_rule(points, &rule);
        CHECK(rule.n >= points && (points > MAX_POINTS || rule.n == points));
        for (int power = 0; power < 2 * rule.n; power++) {
            double sum = 0;
            for (int i = 0; i < rule.n; i++)
                sum += rule.weight[i] * pow(rule.point[i], power);
            CHECK_NEAR(sum * (power + 1), 1, 2e-14);
        }
    }
}

Test(shape, matches_the_closed_forms)
{
    const double t = 0.3, x = 2 * t - 1;
    double shape[3][MAX_SHAPES], legendre[5];
    shape_values(3, t, shape);
    legendre_values(5, t, legendre);
    CHECK_NEAR(legendre[4], (35 * pow(x, 4) - 30 * x * x + 3) / 8, 1e-15);
    const double expected[3][4] = {{1 - t, t, sqrt(3) * t * (t - 1), sqrt(5) * t * (t - 1) * x},
                                   {-1, 1, sqrt(3) * x, sqrt(5) * (3 * x * x - 1) / 2},
                                   {0, 0, 2 * sqrt(3), 6 * sqrt(5) * x}};
    for (int order = 0; order < 3; order++)
        for (int k = 0; k < 4; k++)
            CHECK_NEAR(shape[order][k], expected[order][k], 1e-14);
}

Test(shape, has_the_derivatives_and_legendre_terms_of_its_values)
{
    const double t = 0.37, h = 1e-5;
    double shape[3][3][MAX_SHAPES], legendre[MAX_SHAPES];
    for (int k = 0; k < 3; k++)
        shape_values(MAX_DEGREE, t + (k - 1) * h, shape[k]);
    legendre_values(MAX_SHAPES, t, legendre);
    for (int k = 0; k < MAX_SHAPES; k++) {
        double sum = 0;
        for (int j = 0; j < MAX_SHAPES; j++)
            sum += shape_legendre_coefficient(k, j) * legendre[j];
        CHECK_NEAR(sum, shape[1][0][k], 1e-15);
        for (int order = 1; order < 3; order++)
            CHECK_NEAR(shape[1][order][k],
                       (shape[2][order - 1][k] - shape[0][order - 1][k]) / (2 * h), 1e-6);
    }
}

Test(reference, restricts_each_shape_function_to_each_half)
{
    struct reference *reference;
    CHECK_OK(reference_create(&reference, &error));
    for (int half = 0; half < 2; half++) {
        double parent[3][MAX_SHAPES], child[3][MAX_SHAPES];
        shape_values(MAX_DEGREE, (half + 0.29) / 2, parent);
        shape_values(MAX_DEGREE, 0.29, child);
        for (int m = 0; m < MAX_SHAPES; m++) {
            double sum = 0;
            for (int i = 0; i < MAX_SHAPES; i++)
                sum += reference->restriction[half][m * MAX_SHAPES + i] * child[0][i];
            CHECK_NEAR(sum, parent[0][m], 1e-15);
        }
    }
    free(reference);
}

Test(reference, expands_each_product_in_legendre_polynomials)
{
    struct reference *reference;
    CHECK_OK(reference_create(&reference, &error));
    double shape[3][MAX_SHAPES], legendre[MAX_MOMENTS];
    shape_values(MAX_DEGREE, 0.83, shape);
    legendre_values(MAX_MOMENTS, 0.83, legendre);
    for (int kind = 0; kind < 4; kind++)
        for (int i = 0; i < MAX_SHAPES; i++)
            for (int j = 0; j < MAX_SHAPES; j++) {
                double sum = 0;
                for (int k = 0; k < MAX_MOMENTS; k++)
                    sum += reference->product[kind / 2][kind % 2][k][i][j] * legendre[k];
                CHECK_NEAR(sum, shape[kind / 2][i] * shape[kind % 2][j], 1e-13);
            }
    free(reference);
}
