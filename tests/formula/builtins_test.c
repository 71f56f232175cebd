/* Formulas as other languages print them. */
#include "support/host.h"

#include "coefficient/range.h"
#include "formula/bessel.h"
#include "formula/symmetric.h"

static double value_of(const char *formula)
{
    double value = 0;
    function_sample(function_of(formula, 3), 1, POINT(0.5, -2, 3), JET_VALUE, &value);
    return value;
}

Test(builtins, mean_what_they_mean_at_home)
{
    const struct {
        const char *formula;
        double value; /* at (0.5, -2, 3) */
    } cases[] = {
        {"pow(x[0], 2) + x[1] * x[2]", -5.75},
        {"M_PI + M_PI_2 + M_PI_4 + M_1_PI + M_2_PI + M_E", 1.75 * PI + 3 / PI + exp(1)},
        {"M_2_SQRTPI + M_SQRT2 + M_SQRT1_2", 2 / sqrt(PI) + 1.5 * sqrt(2)},
        {"M_LN2 * M_LOG2E + M_LN10 * M_LOG10E", 2},
        {"nm / angstrom", 10},
        {"angstrom", 1.8897261246},
        {"eV", 0.036749322176},
        {"ln(z) + log10(100 * z / 3) + log2(x) + log(9, z)", log(3) + 3},
        {"sec(x) * csc(x) * cot(x)", 1 / square(sin(0.5))},
        {"sind(30 * z) + cosd(120 * x) + tand(90 * x)", 2.5},
        {"asec(z) + acsc(z) + acot(z)", PI / 2 + atan(1.0 / 3)},
        {"sech(x) * csch(y) * coth(z)", 1 / (cosh(0.5) * sinh(-2) * tanh(3))},
        {"asinh(y) + acosh(z) + atanh(x)", asinh(-2) + acosh(3) + atanh(0.5)},
        {"asech(x) + acsch(y) + acoth(z)", acosh(2) + asinh(-0.5) + atanh(1.0 / 3)},
        {"exp2(z) + cbrt(4 * y) + hypot(z, 2 * y)", 11},
        {"expm1(1e-20 * z) * 1e20 + log1p(1e-20 * x) * 1e20", 3.5},
        {"sign(y) + 2 * sign(x) + 4 * sign(0 * z) + copysign(z, y)", -2},
        {"Heaviside(x) + 2 * Heaviside(y) + 4 * Heaviside(z - 3) + Heaviside(z - 3, 7)", 10},
        {"floor(-x) + 2 * ceiling(x) + 4 * trunc(-3 * x) + 8 * round(z * x)", 13},
        {"mod(y, z) + 10 * fmod(y, z) + 100 * (7 % z)", 81},
        {"Max(x, y, z, 1) + Min(x, y, z) + Abs(y) + fabs(y)", 5},
        {"(x == 0.5) + 2 * (y != -2) + 4 * Eq(x, z) + 8 * Ne(x, z)", 9},
        {"x > 0 && y > 0 || z > 0", 1},
        {"x > 0 || y > 0 && z < 0", 1},
        {"(x > 0) & (y > 0) | ~(z > 0)", 0},
        {"!x + 2 * !(y + 2)", 2},
        {"not x > 1 and y < 0 or False", 1},
        {"And(x, y, z - 3) + 2 * Or(0, 0, y) + 4 * True", 6},
        {"x > 1 ? 1 : y < 0 ? 2 : 3", 2},
        {"1 if x > 1 else 2 if y > 0 else z", 3},
        {"Piecewise((1, x > 1), (z, y < 0), (5, True))", 3},
        {"conditional(lt(x, y), 1, z) + np.where(ge(x, y), 4, 0)", 7},
        {"math.sin(x) + std::cos(x) * numpy.pi + Rational(1, 4)", sin(0.5) + cos(0.5) * PI + 0.25},
        {"2.0_dp * z ** 2.d0", 18},
        {"besselj(0.5, z) + yv(0.5, z)", sqrt(2 / (PI * 3)) * (sin(3) - cos(3))},
        {"iv(0.5, z) + kv(-0.5, z)", sqrt(2 / (PI * 3)) * sinh(3) + sqrt(PI / 6) * exp(-3)},
        {"jv(-0.5, z) + 2 * yv(-0.5, z) + iv(-0.5, z)",
         sqrt(2 / (PI * 3)) * (cos(3) + 2 * sin(3) + cosh(3))},
        {"j1(z) * y0(z) - j0(z) * y1(z)", 2 / (PI * 3)},
        {"i0(z) * k1(z) + i1(z) * k0(z)", 1.0 / 3},
        {"j1(y) + j1(2) + jn(-1, y) - j1(2) + i0(y) / i0(2)", 1}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_THAT(fabs(value_of(cases[k].formula) - cases[k].value) <= 1e-9 * fabs(cases[k].value),
                   "%s is %.12g, not %.12g", cases[k].formula, value_of(cases[k].formula),
                   cases[k].value);
    CHECK(isnan(value_of("Piecewise((1, x > 1))")) && isnan(value_of("y0(y)")) &&
          isnan(value_of("jv(0.5, y)")));
}

Test(builtins, give_way_to_a_files_own_constants)
{
    double value = 0;
    CHECK_OK(pum_manufacture(
        problem_of("constants.nm = 2 | constants.sign = 3 | constants.nx = 5 | constants.not = 7 | "
                   "constants.np = 11 | "
                   "problem.exact = nm * sign * nx * not * np * sign(-x) * cbrt(x)"),
        1, POINT(8), &value, NULL, NULL));
    CHECK_NEAR(value, -2 * 2310, 1e-9);
}

Test(builtins, are_hinted_at_only_after_a_slip_of_the_finger)
{
    static const char *const cases[][2] = {{"sqtr(x)", "did you mean 'sqrt'?"},
                                           {"sinc(x)", "unknown function 'sinc'"},
                                           {"gamma(x)", "unknown function 'gamma'"},
                                           {"sech", "is a function"},
                                           {"besselj(x, x)", "must be a constant from -45 to 45"},
                                           {"besselj(x + 1, x)", "must be a constant"},
                                           {"besselj(46, x)", "must be a constant"},
                                           {"pow(x)", "takes 2 arguments, not 1"},
                                           {"x[3]", "the index 0, 1 or 2"},
                                           {"x[0", "expected ']'"},
                                           {"x[2]", "no coordinate 'z' in a 2D"},
                                           {"nz", "no coordinate 'nz'"},
                                           {"x ? 1", "or ':'"},
                                           {"x if y", "or 'else'"},
                                           {"Piecewise(x)", "a pair (value, condition)"},
                                           {"Piecewise((x))", "',' and a condition"},
                                           {"Piecewise((x, y, 1))", "or ')'"},
                                           {"Piecewise((x, y)", "or ')'"},
                                           {"Piecewise((, y))", "expected a number"},
                                           {"Piecewise((x, ))", "expected a number"},
                                           {"!", "expected a number"},
                                           {"not", "expected a number"},
                                           {"x ? : 1", "expected a number"},
                                           {"x ? 1 :", "expected a number"},
                                           {"0 < x < 1", "do not chain"},
                                           {"1_dp", "expected an operator"},
                                           {"#1", "expected a number"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        struct formula parsed;
        CHECK_EQUAL(
            formula_parse(&parsed, span_of(cases[k][0]), &(struct scope){.dimension = 2}, &error),
            PUM_ERROR_INPUT);
        formula_destroy(&parsed);
        CHECK_CONTAINS(error.message, cases[k][1]);
    }
}

Test(builtins, have_the_second_derivatives_of_their_differences_under_a_tensor)
{
    static const char *const formulas[] = {
        "sech(x - y) * asinh(z * x)", "acosh(2 + x * y) / (1 + atanh(y * z))",
        "besselj(1.5, r) * besselk(2, x + z) + floor(9 * y)", "besseli(1, x - y) * bessely(0, r^2)",
        "x^(y + z) + atan2(x, y * z)"};
    const double tensor[TENSOR_ROWS] = {2, 3, 5, 0.5, -0.7, 1.1}, x[3] = {0.3, 0.6, 0.8},
                 step = 1e-5;
    for (int k = 0; k < COUNT_OF(formulas); k++) {
        const struct function *function = function_of(formulas[k], 3);
        double jet[JET_LAPLACIAN], sum = 0;
        CHECK_OK(function_evaluate_under(function, 1, x, tensor, jet, &error));
        for (int d = 0; d < 3; d++) {
            double sides[2][JET_GRADIENT];
            for (int side = 0; side < 2; side++)
                function_sample(function, 1,
                                POINT_ALONG(x, side ? step : -step, POINT(d == 0, d == 1, d == 2)),
                                JET_GRADIENT, sides[side]);
            CHECK_NEAR(jet[ROW_GRADIENT + d], (sides[1][0] - sides[0][0]) / (2 * step), 1e-7);
            for (int e = 0; e < 3; e++)
                sum += tensor[tensor_entry(d, e)] *
                       (sides[1][ROW_GRADIENT + e] - sides[0][ROW_GRADIENT + e]) / (2 * step);
        }
        CHECK_NEAR(jet[ROW_LAPLACIAN], sum, 1e-6);
    }
}

/* GSL's own handler is in place, and would abort. */
Test(bessel, has_a_value_or_none_and_a_range_that_holds_it_for_any_argument)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 12000; trial++) {
        const enum operation kind = (enum operation)(OP_BESSEL_J + trial % 4);
        const double drawn = random_between(&seed, -1, 1) * (random_below(&seed, 2) ? 2 : 47),
                     order = random_below(&seed, 2) ? round(2 * drawn) / 2 : drawn;
        const double size =
            trial % 97 == 0 ? 0
                            : pow(10, random_below(&seed, 2) ? random_between(&seed, -2, 3.2)
                                                             : random_between(&seed, -320, 300));
        const double x = random_below(&seed, 5) ? size : -size,
                     value = bessel_value(kind, order, x);
        const struct interval range = bessel_range(
            kind, order,
            (struct interval){x - size * pow(10, random_between(&seed, -6, 0.3)), x + size * 1e-3});
        CHECK_THAT(!isfinite(value) || (range.low <= value && value <= range.high),
                   "kind %d, order %g, at %g: %g is outside [%g, %g]", kind - OP_BESSEL_J, order, x,
                   value, range.low, range.high);
        CHECK_THAT(!isnan(value) || x < 0 || order < 0, "kind %d, order %g, at %g",
                   kind - OP_BESSEL_J, order, x);
    }
    CHECK(isnan(bessel_value(OP_BESSEL_J, 49, 1)) && isnan(bessel_value(OP_BESSEL_J, 1, NAN)));
    CHECK_RATIO(bessel_value(OP_BESSEL_J, 2, 1e-10), 1e-20 / 8, 1e-13);
    CHECK_RATIO(bessel_value(OP_BESSEL_K, 1, 1e-10), 1e10, 1e-13);
    CHECK_RATIO(bessel_value(OP_BESSEL_Y, 0.5, 1e-300), -sqrt(2 / PI) * 1e150, 1e-12);
}

/* The source is 1 and -1 by turns, with eight jumps that no first mesh has. */
Test(builtins, that_jump_again_and_again_are_integrated_rightly)
{
    pum_solution *solution = solution_of(
        problem_of("problem.equation = poisson | method.refinement = auto | domain.box = 0 9 | "
                   "problem.source = 1 - 2 * mod(floor(x), 2) | stop.tolerance = 1e-8"));
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_CONVERGED);
    CHECK_NEAR(value_at(solution, 0, 4.5, 0, 0), 0.125, 1e-7);
}

/* The leading terms at 0, and Wronski's relations, are in chapter 10 of the DLMF. */
Test(bessel, has_its_leading_terms_near_zero_and_its_limits_far_out)
{
    FOR_EACH (x, 1e-10, 1e-25) {
        CHECK_RATIO(bessel_value(OP_BESSEL_Y, 1, x), -2 / (PI * x), 1e-13);
        CHECK_RATIO(bessel_value(OP_BESSEL_K, 2, x), 2 / (x * x), 1e-13);
        CHECK_RATIO(bessel_value(OP_BESSEL_J, 2, x), x * x / 8, 1e-13);
    }
    FOR_EACH (x, 1e-3, 0.4, 7, 12, 699)
        FOR_EACH (nu, 0, 1e-12, 1e-8, 0.3) {
            CHECK_RATIO(bessel_value(OP_BESSEL_I, nu, x) * bessel_value(OP_BESSEL_K, nu + 1, x) +
                            bessel_value(OP_BESSEL_I, nu + 1, x) * bessel_value(OP_BESSEL_K, nu, x),
                        1 / x, 1e-11);
            const struct interval range = bessel_range(OP_BESSEL_J, nu, interval_of(x));
            CHECK_BETWEEN(interval_width(range), 0, 1e-9);
        }
    CHECK(bessel_value(OP_BESSEL_K, 1, 800) == 0 && isinf(bessel_value(OP_BESSEL_I, 1, 800)));
    const struct interval x = {1, 2};
    CHECK(isfinite(interval_width(bessel_range(OP_BESSEL_J, MAX_BESSEL_ORDER + 1, x))) &&
          isinf(interval_width(bessel_range(OP_BESSEL_J, MAX_BESSEL_ORDER + 2, x))));
}
