#include "formula/code.h"
#include "support/scenario.h"

static double value_at(const char *formula, double x, double y, double z)
{
    double value = 0;
    CHECK_OK(function_evaluate(function_of(formula, 3), 1, (double[3]){x, y, z}, JET_VALUE, &value,
                               &error));
    return value;
}

static const char *refusal(const char *formula, int dimension)
{
    struct formula parsed;
    CHECK_EQUAL(
        formula_parse(&parsed, span_of(formula), &(struct scope){.dimension = dimension}, &error),
        PUM_ERROR_INPUT);
    formula_destroy(&parsed);
    return error.message;
}

Test(parse, follows_the_usual_precedence_with_and_without_folding)
{
    static const struct {
        const char *formula;
        double value; /* at (2, 3, 6), where r = 7 */
    } cases[] = {{"-x^2", -4},
                 {"-2^2", -4},
                 {"2^3^2", 512},
                 {"x^y^x", 512},
                 {"x**-1", 0.5},
                 {"z / y / x", 1},
                 {"z / 3 / 2", 1},
                 {"z - y - x", 1},
                 {"z - 3 - 2", 1},
                 {"1 + x * y", 7},
                 {"(1 + x) * +y", 9},
                 {"x * -y", -6},
                 {"R + Z", 13},
                 {"r^2", 49},
                 {"r^4", 2401},
                 {"r^3", 343},
                 {"x^1 + y^0", 3},
                 {"x + 1 < y", 0},
                 {"x + 1 <= y", 1},
                 {"y > x", 1},
                 {"y > y", 0},
                 {"x >= y", 0},
                 {"y >= 3", 1},
                 {"x < y", 1},
                 {"z <= y", 0},
                 {"if(x < y, z, r)", 6},
                 {"IF(0, 1, 2)", 2},
                 {"min(x, y) + max(x, z)", 8},
                 {"min(z, y) * max(r, x)", 21},
                 {"log(e) + cos(pi)", 0}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const double value = value_at(cases[k].formula, 2, 3, 6);
        CHECK_THAT(fabs(value - cases[k].value) < 1e-12, "%s gives %g", cases[k].formula, value);
    }
}

Test(parse, knows_polynomials_and_cusps)
{
    static const struct {
        const char *formula;
        int degree;
        bool cusp;
    } cases[] = {{"sin(2) + 1", 0, false},
                 {"x * y * z", 1, false},
                 {"r^2 / 2 + x", 2, false},
                 {"(1 + y)^3 * y - z", 4, false},
                 {"x - z^5", 5, false},
                 {"r^4", 4, false},
                 {"x^9", NOT_POLYNOMIAL, false},
                 {"x^0.5", NOT_POLYNOMIAL, false},
                 {"1 / x", NOT_POLYNOMIAL, false},
                 {"exp(-r^2)", NOT_POLYNOMIAL, false},
                 {"r^3", NOT_POLYNOMIAL, true},
                 {"r^-2", NOT_POLYNOMIAL, true},
                 {"exp(-r)", NOT_POLYNOMIAL, true}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct formula *formula = &function_of(cases[k].formula, 3)->formula;
        CHECK_THAT(formula->degree == cases[k].degree && formula->cusp == cases[k].cusp, "%s",
                   cases[k].formula);
    }
}

Test(parse, says_what_is_wrong_and_where)
{
    CHECK_CONTAINS(refusal("2 x", 3), "expected an operator (+ - * / ^) before 'x'");
    CHECK_CONTAINS(refusal("x +", 3), "expected a number, a name or '(' at the end");
    CHECK_CONTAINS(refusal("(x", 3), "')' at the end");
    CHECK_CONTAINS(refusal("sin(x y)", 3), "')' before 'y)'");
    CHECK_CONTAINS(refusal("sin x", 3), "write sin(...)");
    CHECK_CONTAINS(refusal("atan2(x)", 3), "takes 2 arguments, not 1");
    CHECK_CONTAINS(refusal("exp(x, y)", 3), "takes 1 argument, not 2");
    CHECK_CONTAINS(refusal("sqr(x)", 3), "did you mean 'sqrt'?");
    CHECK_CONTAINS(refusal("frequency", 3), "define it in [constants]");
    CHECK_CONTAINS(refusal("z", 2), "no coordinate 'z' in a 2D problem");
    CHECK_CONTAINS(refusal("0 < x < 1", 3), "do not chain");
    CHECK_CONTAINS(refusal("1e999", 3), "too large");
}

static char *repeated(const char *before, const char *middle, const char *after, int count)
{
    const size_t first = strlen(before), last = strlen(after);
    char *result = scratch((first + last) * (size_t)count + strlen(middle) + 1, 1), *end = result;
    for (int k = 0; k < count; k++)
        end = stpcpy(end, before);
    end = stpcpy(end, middle);
    for (int k = 0; k < count; k++)
        end = stpcpy(end, after);
    return result;
}

Test(parse, takes_long_formulas_and_limits_deep_ones)
{
    CHECK_EQUAL(value_at(repeated("x + ", "y", "", 20000), 1, 2, 0), 20002);
    CHECK_EQUAL(value_at(repeated("x + (", "y", ")", 190), 1, 2, 0), 192);
    CHECK_CONTAINS(refusal(repeated("(", "x", ")", 100000), 3), "nested more than 200 deep");
    CHECK_CONTAINS(refusal(repeated("x + y * (", "x", ")", 150), 3), "nested more than 200 deep");
    CHECK_CONTAINS(refusal(repeated("x+", "x", "", 600000), 3), "more than 1000000 operations");
}

Test(code, measures_the_stack_and_refuses_what_would_break_it)
{
    const struct instruction code[] = {{OP_X, 0},  {OP_Y, 0},   {OP_Z, 0},
                                       {OP_IF, 0}, {OP_SIN, 0}, {OP_ADD, 0}};
    CHECK_EQUAL(code_depth(code, 5), 3);
    CHECK_EQUAL(code_depth(code, 2), -1);
    CHECK_EQUAL(code_depth(code, 6), -1);
}
