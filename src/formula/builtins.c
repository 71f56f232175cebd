#include "formula/builtins.h"

#include "base/numbers.h"

#define NUMBER(value) 0, false, {OP_NUMBER, value}, NULL
#define STEP(arguments, operation) arguments, false, {operation, 0}, NULL
#define BODY(arguments, body) arguments, false, {OP_NUMBER, 0}, body

/* Programs may have constants with any other name, so this list never grows. */
static const char RESERVED[] = "x y z r pi e sin cos tan asin acos atan sinh cosh tanh exp log "
                               "sqrt abs erf erfc atan2 min max if";

/* Functions of other libraries that are not here. One that differs by a letter is no hint. */
static const char FOREIGN[] =
    "sinc sinpi cospi tanpi asind acosd atand erfi erfcx expi expn logb jve yve ive kve";

static const struct builtin BUILTINS[] = {
    {"x", STEP(0, OP_X)},
    {"y", STEP(0, OP_Y)},
    {"z", STEP(0, OP_Z)},
    {"r", STEP(0, OP_R)},
    {"nx", STEP(0, OP_NX)},
    {"ny", STEP(0, OP_NY)},
    {"nz", STEP(0, OP_NZ)},

    {"pi M_PI DOLFIN_PI", NUMBER(PI)},
    {"e M_E", NUMBER(EULER_NUMBER)},
    {"M_PI_2", NUMBER(PI / 2)},
    {"M_PI_4", NUMBER(PI / 4)},
    {"M_1_PI", NUMBER(1 / PI)},
    {"M_2_PI", NUMBER(2 / PI)},
    {"M_2_SQRTPI", BODY(0, "2 / sqrt(pi)")},
    {"M_SQRT2", BODY(0, "sqrt(2)")},
    {"M_SQRT1_2", BODY(0, "sqrt(1 / 2)")},
    {"M_LN2", BODY(0, "log(2)")},
    {"M_LN10", BODY(0, "log(10)")},
    {"M_LOG2E", BODY(0, "1 / log(2)")},
    {"M_LOG10E", BODY(0, "1 / log(10)")},
    {"True", NUMBER(1)},
    {"False", NUMBER(0)},
    {"None", NUMBER(NAN)},
    {"nm", NUMBER(10 / ANGSTROMS_A_BOHR)},
    {"angstrom", NUMBER(1 / ANGSTROMS_A_BOHR)},
    {"eV", NUMBER(1 / ELECTRONVOLTS_A_HARTREE)},

    {"sin", STEP(1, OP_SIN)},
    {"cos", STEP(1, OP_COS)},
    {"tan", STEP(1, OP_TAN)},
    {"sec", BODY(1, "1 / cos(#1)")},
    {"csc", BODY(1, "1 / sin(#1)")},
    {"cot", BODY(1, "cos(#1) / sin(#1)")},
    {"sind", BODY(1, "sin(#1 * (pi / 180))")},
    {"cosd", BODY(1, "cos(#1 * (pi / 180))")},
    {"tand", BODY(1, "tan(#1 * (pi / 180))")},
    {"asin arcsin", STEP(1, OP_ASIN)},
    {"acos arccos", STEP(1, OP_ACOS)},
    {"atan arctan", STEP(1, OP_ATAN)},
    {"asec", BODY(1, "acos(1 / #1)")},
    {"acsc", BODY(1, "asin(1 / #1)")},
    {"acot", BODY(1, "atan(1 / #1)")},
    {"atan2 arctan2", STEP(2, OP_ATAN2)},
    {"sinh", STEP(1, OP_SINH)},
    {"cosh", STEP(1, OP_COSH)},
    {"tanh", STEP(1, OP_TANH)},
    {"sech", STEP(1, OP_SECH)},
    {"csch", BODY(1, "sech(#1) / tanh(#1)")},
    {"coth", BODY(1, "1 / tanh(#1)")},
    {"asinh arcsinh", STEP(1, OP_ASINH)},
    {"acosh arccosh", STEP(1, OP_ACOSH)},
    {"atanh arctanh", STEP(1, OP_ATANH)},
    {"asech", BODY(1, "acosh(1 / #1)")},
    {"acsch", BODY(1, "asinh(1 / #1)")},
    {"acoth", BODY(1, "atanh(1 / #1)")},

    {"exp", STEP(1, OP_EXP)},
    {"exp2", BODY(1, "2 ^ #1")},
    {"expm1", BODY(1, "tanh(#1 / 2) * (exp(#1) + 1)")},
    {"log ln", STEP(1, OP_LOG)},
    {"log", BODY(2, "log(#1) / log(#2)")},
    {"log2", BODY(1, "log(#1) / log(2)")},
    {"log10", BODY(1, "log(#1) / log(10)")},
    {"log1p", BODY(1, "2 * asinh(#1 / 2 / sqrt(1 + #1))")},
    {"pow power", STEP(2, OP_POWER)},
    {"sqrt", STEP(1, OP_SQRT)},
    {"cbrt", BODY(1, "sign(#1) * abs(#1) ^ (1 / 3)")},
    {"hypot", BODY(2, "sqrt(#1 ^ 2 + #2 ^ 2)")},
    {"Rational", STEP(2, OP_DIVIDE)},
    {"erf", STEP(1, OP_ERF)},
    {"erfc", STEP(1, OP_ERFC)},

    {"besselj bessel_jn cyl_bessel_j jn jv", STEP(2, OP_BESSEL_J)},
    {"bessely bessel_yn cyl_neumann yn yv", STEP(2, OP_BESSEL_Y)},
    {"besseli cyl_bessel_i iv", STEP(2, OP_BESSEL_I)},
    {"besselk cyl_bessel_k kn kv", STEP(2, OP_BESSEL_K)},
    {"j0 bessel_j0", BODY(1, "besselj(0, #1)")},
    {"j1 bessel_j1", BODY(1, "besselj(1, #1)")},
    {"y0 bessel_y0", BODY(1, "bessely(0, #1)")},
    {"y1 bessel_y1", BODY(1, "bessely(1, #1)")},
    {"i0", BODY(1, "besseli(0, #1)")},
    {"i1", BODY(1, "besseli(1, #1)")},
    {"k0", BODY(1, "besselk(0, #1)")},
    {"k1", BODY(1, "besselk(1, #1)")},

    {"abs fabs", STEP(1, OP_ABS)},
    {"sign sgn", BODY(1, "(#1 > 0) - (#1 < 0)")},
    {"copysign", BODY(2, "abs(#1) * if(#2 < 0, -1, 1)")},
    {"Heaviside", BODY(1, "Heaviside(#1, 1 / 2)")},
    {"Heaviside", BODY(2, "if(#1 > 0, 1, if(#1 < 0, 0, #2))")},
    {"floor", STEP(1, OP_FLOOR)},
    {"ceil ceiling", BODY(1, "-floor(-#1)")},
    {"trunc", BODY(1, "if(#1 < 0, ceil(#1), floor(#1))")},
    {"round", BODY(1, "floor(#1 + 1 / 2)")},
    {"mod modulo", BODY(2, "#1 - #2 * floor(#1 / #2)")},
    {"fmod", BODY(2, "#1 - #2 * trunc(#1 / #2)")},
    {"min fmin minimum", 2, true, {OP_MIN, 0}, NULL},
    {"max fmax maximum", 2, true, {OP_MAX, 0}, NULL},

    {"if where conditional", STEP(3, OP_IF)},
    {"lt less", STEP(2, OP_LESS)},
    {"le less_equal", STEP(2, OP_LESS_EQUAL)},
    {"gt greater", STEP(2, OP_GREATER)},
    {"ge greater_equal", STEP(2, OP_GREATER_EQUAL)},
    {"Eq equal", BODY(2, "(#1 <= #2) * (#1 >= #2)")},
    {"Ne not_equal", BODY(2, "(#1 < #2) + (#1 > #2)")},
    {"And logical_and", 2, true, {OP_NUMBER, 0}, "if(#1, if(#2, 1, 0), 0)"},
    {"Or logical_or", 2, true, {OP_NUMBER, 0}, "if(#1, 1, if(#2, 1, 0))"},
    {"Not logical_not", BODY(1, "if(#1, 0, 1)")},
};

bool formula_reserves(struct span name)
{
    return span_is_among(name, RESERVED);
}

const struct builtin *builtin_find(struct span name, int arguments)
{
    const struct builtin *found = NULL;
    for (int k = COUNT_OF(BUILTINS) - 1; k >= 0; k--)
        if ((found == NULL || found->arguments != arguments) &&
            span_is_among(name, BUILTINS[k].names))
            found = &BUILTINS[k];
    return found;
}

bool builtin_is_module(struct span name)
{
    return span_is_among(
        name, "math np numpy scipy special constants sp sym sympy mpmath ufl std numbers");
}

void builtins_offer(struct suggestion *suggestion, bool functions)
{
    if (span_is_among(suggestion->word, FOREIGN))
        return;
    for (int k = 0; k < COUNT_OF(BUILTINS); k++)
        for (const char *name = BUILTINS[k].names;
             *name != '\0' && (BUILTINS[k].arguments > 0) == functions;) {
            const size_t length = strcspn(name, " ");
            suggestion_offer(suggestion, (struct span){name, length});
            name += length + (name[length] == ' ');
        }
}
