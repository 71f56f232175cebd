#include "support/scenario.h"

#include <float.h>

static double value_at(const struct function *function, const double x[3])
{
    double value = 0;
    formula_evaluate(&function->formula, function->center, 1, x, JET_VALUE, &value);
    return value;
}

static double of_x(const char *formula, double x)
{
    return value_at(function_of(formula, 1), (double[3]){x});
}

Test(evaluate, agrees_with_the_c_library)
{
    static const struct {
        const char *formula;
        double (*function)(double);
    } cases[] = {{"sin(x)", sin},   {"cos(x)", cos},   {"tan(x)", tan},   {"asin(x)", asin},
                 {"acos(x)", acos}, {"atan(x)", atan}, {"sinh(x)", sinh}, {"cosh(x)", cosh},
                 {"tanh(x)", tanh}, {"exp(x)", exp},   {"log(x)", log},   {"sqrt(x)", sqrt},
                 {"abs(-x)", fabs}, {"erf(x)", erf},   {"erfc(x)", erfc}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_NEAR(of_x(cases[k].formula, 0.7), cases[k].function(0.7), 2e-15);
    CHECK_NEAR(of_x("atan2(x, -2)", 0.7), atan2(0.7, -2), 1e-15);
    CHECK_NEAR(of_x("x^-2.5 + 3^x + x^-3", 0.7), pow(0.7, -2.5) + pow(3, 0.7) + pow(0.7, -3),
               1e-14);
}

Test(evaluate, has_an_exp_that_is_exact_to_rounding_over_the_whole_range)
{
    const struct function *function = function_of("exp(x)", 1);
    uint64_t seed = 2;
    for (int k = 0; k < 20000; k++) {
        const double x = random_between(&seed, -760, 709.7);
        CHECK_NEAR(value_at(function, (double[3]){x}), exp(x),
                   2 * DBL_EPSILON * exp(x) + DBL_TRUE_MIN);
    }
    CHECK(isinf(of_x("exp(x)", 710)) && isinf(of_x("exp(x)", INFINITY)) &&
          isnan(of_x("exp(x)", NAN)));
    CHECK_EQUAL(of_x("exp(x)", -INFINITY), 0);
}

/* GSL's default handler is in place, and would abort the test. */
Test(evaluate, never_makes_gsl_raise_an_error)
{
    const double arguments[] = {-INFINITY, -1e300, -27, -5.9,  -0.0, 1e-320,
                                4.5,       6,      26,  26.99, 800,  INFINITY};
    for (int k = 0; k < COUNT_OF(arguments); k++) {
        CHECK_NEAR(of_x("erf(x)", arguments[k]), erf(arguments[k]), 1e-15);
        CHECK_NEAR(of_x("erfc(x)", arguments[k]), erfc(arguments[k]),
                   1e-12 * erfc(arguments[k]) + DBL_MIN);
    }
    CHECK(isnan(of_x("erf(x)", NAN)) && isnan(of_x("erfc(x)", NAN)));
}

/* Central differences of fourth order. */
static void check_jet(const struct function *function, const double x[3], const double *jet,
                      int stride)
{
    const double h = 1e-3, middle = value_at(function, x);
    double laplacian = 0;
    CHECK_NEAR(jet[0], middle, 1e-14 * fabs(middle));
    for (int d = 0; d < 3; d++) {
        double v[5];
        for (int k = 0; k < 5; k++) {
            double y[3] = {x[0], x[1], x[2]};
            y[d] += d < function->formula.dimension ? (k - 2) * h : 0;
            v[k] = value_at(function, y);
        }
        const double slope = (v[0] - v[4] + 8 * (v[3] - v[1])) / (12 * h);
        CHECK_THAT(fabs(jet[(1 + d) * stride] - slope) < 1e-7 * (1 + fabs(slope)), "gradient of %s",
                   function->name);
        laplacian += (16 * (v[1] + v[3]) - v[0] - v[4] - 30 * v[2]) / (12 * h * h);
    }
    CHECK_THAT(fabs(jet[4 * stride] - laplacian) < 1e-6 * (1 + fabs(laplacian)), "Laplacian of %s",
               function->name);
}

Test(evaluate, differentiates_every_operation_in_every_dimension)
{
    static const char *const shapes[] = {"sin(U)",
                                         "cos(U)",
                                         "tan(U)",
                                         "asin(U)",
                                         "acos(U)",
                                         "atan(U)",
                                         "sinh(U)",
                                         "cosh(U)",
                                         "tanh(U)",
                                         "exp(U)",
                                         "log(U)",
                                         "sqrt(U)",
                                         "abs(U)",
                                         "abs(-U)",
                                         "erf(U)",
                                         "erfc(U)",
                                         "U^2",
                                         "U^5",
                                         "U^-1",
                                         "U^-3",
                                         "U^1.7",
                                         "U^17",
                                         "U^0",
                                         "U + V",
                                         "U - V",
                                         "U * V",
                                         "U / V",
                                         "U^V",
                                         "2^U",
                                         "atan2(U, V)",
                                         "min(U, V)",
                                         "max(U, V)",
                                         "min(V, U)",
                                         "max(V, U)",
                                         "3 - 2 * U + 1",
                                         "(U < V) * V",
                                         "if(U < V, U, V)",
                                         "if(U > V, U, V)",
                                         "4"};
    static const char *const inner[] = {"x^2 / 2", "x * y / 2 + r^2 / 20",
                                        "x * y / 3 + z^2 / 7 + r / 10"};
    enum { N = 150 }; /* more than one run */
    uint64_t seed = 3;
    for (int dimension = 1; dimension <= 3; dimension++)
        for (int k = 0; k < COUNT_OF(shapes); k++) {
            char *formula = text("%s", "");
            for (const char *c = shapes[k]; *c != '\0'; c++)
                formula = *c == 'U'   ? text("%s(%s)", formula, inner[dimension - 1])
                          : *c == 'V' ? text("%s(1 + r * x)", formula)
                                      : text("%s%c", formula, *c);
            struct function *function = function_of(formula, dimension);
            double points[3 * N] = {0}, jet[5 * N], gradient[4 * N];
            for (int i = 0; i < dimension * N; i++) {
                function->center[i / N] = 1 + floor(i / (double)N);
                points[i] = function->center[i / N] + random_between(&seed, 0.6, 0.9);
            }
            CHECK_OK(function_evaluate(function, N, points, JET_LAPLACIAN, jet, &error));
            CHECK_OK(function_evaluate(function, N, points, JET_GRADIENT, gradient, &error));
            for (int i = 0; i < 4 * N; i++)
                CHECK_NEAR(gradient[i], jet[i], 1e-13 * fabs(jet[i]));
            for (int i = 0; i < N; i += 37)
                check_jet(function, (double[3]){points[i], points[N + i], points[2 * N + i]},
                          jet + i, N);
        }
}

Test(evaluate, takes_the_least_and_the_greatest_over_the_whole_range)
{
    CHECK_EQUAL(of_x("min(x, 1.5 * x)", -1e308), -1.5e308);
    CHECK_EQUAL(of_x("max(x, 1.5 * x)", 1e308), 1.5e308);
}

Test(evaluate, drops_a_branch_that_is_not_taken_but_no_other_nan)
{
    double jet[5];
    const double x[3] = {-1};
    CHECK_OK(function_evaluate(function_of("if(x > 0, log(x), 2) + sqrt(max(x, 0))", 1), 1, x,
                               JET_LAPLACIAN, jet, &error));
    CHECK(jet[0] == 2 && jet[1] == 0 && jet[4] == 0);
    const char *const hidden[] = {"log(x) < 1", "min(1, log(x))", "max(log(x), 1)",
                                  "if(log(x), 1, 2)"};
    for (int k = 0; k < COUNT_OF(hidden); k++)
        CHECK(isnan(of_x(hidden[k], -1)));
    CHECK(isinf(of_x("x^-2", 0)));
}

Test(function, reports_a_bad_value_with_its_point)
{
    double out[8];
    const double points[6] = {1, 0, 2, 3, 4, 5};
    CHECK_EQUAL(function_evaluate(function_of("1 / x", 3), 2, points, JET_VALUE, out, &error),
                PUM_ERROR_INPUT);
    CHECK_CONTAINS(error.message, "'1 / x' is not a finite number at (0, 3, 5)");
    CHECK_EQUAL(function_evaluate(function_of("sqrt(x)", 2), 2, points, JET_GRADIENT, out, &error),
                PUM_ERROR_INPUT);
    CHECK_CONTAINS(error.message, "has no finite derivative at (0, 3)");
    struct function *positive = function_of("x", 1);
    positive->positive = true;
    CHECK_EQUAL(function_evaluate(positive, 2, points, JET_VALUE, out, &error), PUM_ERROR_INPUT);
    CHECK_CONTAINS(error.message, "is not a positive, finite number at x = 0");
}
