#include "symbolic/language.h"

#include "base/numbers.h"
#include "base/print.h"
#include "formula/bessel.h"

#include <float.h>

#define USE_ALL "    t(0) = x + y + z ! so that no compiler warns of one that is not used\n"

const struct dialect DIALECTS[LANGUAGES] = {
    {"c",
     "/* A manufactured solution, its gradient and its source in $1D, written by Pumice. "
     "*/\n#include <math.h>\n",
     "", "", "\ndouble $1(double x, double y, double z)\n{\n    (void)x, (void)y, (void)z;\n",
     "\nvoid $1(double x, double y, double z, double gradient[3])\n{\n    (void)x, (void)y, "
     "(void)z;\n",
     "t$1", "    const double $1 = $2;\n", "    return $2;\n}\n",
     "    gradient[0] = $1;\n    gradient[1] = $2;\n    gradient[2] = $3;\n}\n", NULL},
    {"fortran",
     "! A manufactured solution, its gradient and its source in $1D, written by Pumice.\n"
     "module manufactured\n"
     "    use, intrinsic :: iso_c_binding, only: dp => c_double, c_int, c_int64_t\n"
     "    use, intrinsic :: ieee_arithmetic\n"
     "    implicit none\n    private\n    public :: exact, exact_gradient, source\n",
     "contains\n", "end module manufactured\n",
     "\nelemental function $1(x, y, z) result(value)\n    real(dp), intent(in) :: x, y, z\n    "
     "real(dp) :: value, t(0:$2)\n" USE_ALL,
     "\npure function $1(x, y, z) result(gradient)\n    real(dp), intent(in) :: x, y, z\n    "
     "real(dp) :: gradient(3), t(0:$2)\n" USE_ALL,
     "t($1)", "    $1 = $2\n", "    value = $2\nend function\n",
     "    gradient(1) = $1\n    gradient(2) = $2\n    gradient(3) = $3\nend function\n",
     "&\n       "},
    {"python",
     "\"\"\"A manufactured solution, its gradient and its source in $1D, written by Pumice.\n\n"
     "The functions take numbers or NumPy arrays. Both sides of a choice are computed, so NumPy's "
     "warnings are off.\n\"\"\"\n\n"
     "import math\n\nimport numpy as np\n",
     "\n\ndef _arrays(*coordinates):\n    return np.broadcast_arrays(*(np.asarray(t, dtype=float) "
     "for t in coordinates))\n",
     "",
     "\n\n@np.errstate(all=\"ignore\")\ndef $1(x, y=0.0, z=0.0):\n    x, y, z = _arrays(x, y, z)\n",
     "\n\n@np.errstate(all=\"ignore\")\ndef $1(x, y=0.0, z=0.0):\n    x, y, z = _arrays(x, y, z)\n",
     "t$1", "    $1 = $2\n", "    return np.zeros_like(x) + ($2)\n",
     "    return np.array(_arrays(\n        $1,\n        $2,\n        $3,\n        x,\n    "
     ")[:3])\n",
     NULL},
};

/* What is the same in all three. */
static const struct spelling OPERATORS[TERM_KINDS] = {
    [OP_X] = {"x", .binding = BINDS_ATOM},
    [OP_Y] = {"y", .binding = BINDS_ATOM},
    [OP_Z] = {"z", .binding = BINDS_ATOM},
    [OP_ADD] = {"$1 + $2", BINDS_SUM, {BINDS_SUM, BINDS_PRODUCT}, NULL},
    [OP_SUBTRACT] = {"$1 - $2", BINDS_SUM, {BINDS_SUM, BINDS_PRODUCT}, NULL},
    [OP_MULTIPLY] = {"$1*$2", BINDS_PRODUCT, {BINDS_PRODUCT, BINDS_POWER}, NULL},
    [OP_DIVIDE] = {"$1/$2", BINDS_PRODUCT, {BINDS_PRODUCT, BINDS_POWER}, NULL},
    [TERM_NEGATE] = {"-$1", BINDS_SUM, {BINDS_PRODUCT}, NULL},
    [OP_LESS] = {.text = "$1 < $2"},
    [OP_LESS_EQUAL] = {.text = "$1 <= $2"},
    [OP_GREATER] = {.text = "$1 > $2"},
    [OP_GREATER_EQUAL] = {.text = "$1 >= $2"},
};

#define SAME_NAME(name)                                                                            \
    {                                                                                              \
        name "($1)", name "($1)", "np." name "($1)"                                                \
    }
#define ARC(name)                                                                                  \
    {                                                                                              \
        "a" name "($1)", "a" name "($1)", "np.arc" name "($1)"                                     \
    }
#define OF_MATH(name)                                                                              \
    {                                                                                              \
        name "($1)", name "($1)", "np.vectorize(math." name ", otypes=[float])($1)"                \
    }
#define BESSEL(letter, python)                                                                     \
    {                                                                                              \
        "gsl_sf_bessel_" letter "nu($n, $1)", "gsl_sf_bessel_" letter "nu($n, $1)",                \
            "special." python "($n, $1)"                                                           \
    }

static const char *const CALLS[TERM_KINDS][LANGUAGES] = {
    [OP_RAISE] = {"pow($1, $n)", "$1**($n)", "$1**$n"},
    [OP_POWER] = {"pow($1, $2)", "$1**$2", "$1**$2"},
    [OP_SIN] = SAME_NAME("sin"),
    [OP_COS] = SAME_NAME("cos"),
    [OP_TAN] = SAME_NAME("tan"),
    [OP_SINH] = SAME_NAME("sinh"),
    [OP_COSH] = SAME_NAME("cosh"),
    [OP_TANH] = SAME_NAME("tanh"),
    [OP_EXP] = SAME_NAME("exp"),
    [OP_LOG] = SAME_NAME("log"),
    [OP_SQRT] = SAME_NAME("sqrt"),
    [OP_ASIN] = ARC("sin"),
    [OP_ACOS] = ARC("cos"),
    [OP_ATAN] = ARC("tan"),
    [OP_ASINH] = ARC("sinh"),
    [OP_ACOSH] = ARC("cosh"),
    [OP_ATANH] = ARC("tanh"),
    [OP_ERF] = OF_MATH("erf"),
    [OP_ERFC] = OF_MATH("erfc"),
    [OP_BESSEL_J] = BESSEL("J", "jv"),
    [OP_BESSEL_Y] = BESSEL("Y", "yv"),
    [OP_BESSEL_I] = BESSEL("I", "iv"),
    [OP_BESSEL_K] = BESSEL("K", "kv"),
    [OP_ABS] = {"fabs($1)", "abs($1)", "np.abs($1)"},
    [OP_FLOOR] = {"floor($1)", "real(floor($1, c_int64_t), dp)", "np.floor($1)"},
    [OP_ATAN2] = {"atan2($1, $2)", "atan2($1, $2)", "np.arctan2($1, $2)"},
    [OP_IF] = {"($1 ? $2 : $3)", "merge($2, $3, $1)", "np.where($1, $2, $3)"},
    [TERM_NONZERO] = {"$1 != 0", "abs($1) > 0", "$1 != 0"},
    [TERM_CHAIN] = {"($2 == 0 ? 0 : $1*$2)", "merge(0.0_dp, $1*$2, abs($2) <= 0)",
                    "np.where($2 == 0, 0.0, $1*$2)"},
};

#define OF_GSL(name, order)                                                                        \
    "    interface\n        pure real(dp) function gsl_sf_bessel_" name                            \
    "(order, x) bind(c, name=\"gsl_sf_bessel_" name "\") ! link with -lgsl\n"                      \
    "            import\n            " order ", value :: order\n            real(dp), value :: "   \
    "x\n        end function\n    end interface\n"

/* GSL's functions of real order take no negative argument. C and Fortran have their own J and Y of
 * whole order. */
static struct spelling spell_bessel(enum language language, const struct term_node *node)
{
    static const char *const real_order[4] = {OF_GSL("Jnu", "real(dp)"), OF_GSL("Ynu", "real(dp)"),
                                              OF_GSL("Inu", "real(dp)"), OF_GSL("Knu", "real(dp)")};
    static const char gsl[] = "#include <gsl/gsl_sf_bessel.h> /* link with -lgsl */\n";
    static const struct spelling whole[2][3] = {
        {{"jn($i, $1)", BINDS_ATOM, .declaration = "double jn(int, double); /* of POSIX */\n"},
         {"yn($i, $1)", BINDS_ATOM, .declaration = "double yn(int, double); /* of POSIX */\n"},
         {"gsl_sf_bessel_In($i, $1)", BINDS_ATOM, .declaration = gsl}},
        {{"bessel_jn($i, $1)", .binding = BINDS_ATOM},
         {"bessel_yn($i, $1)", .binding = BINDS_ATOM},
         {"gsl_sf_bessel_In($i, $1)", BINDS_ATOM, .declaration = OF_GSL("In", "integer(c_int)")}}};
    const int kind = node->kind - OP_BESSEL_J;
    if (language != LANGUAGE_PYTHON && node->kind != OP_BESSEL_K &&
        node->number == floor(node->number))
        return whole[language][kind];
    const char *declarations[LANGUAGES] = {gsl, real_order[kind], "from scipy import special\n"};
    return (struct spelling){CALLS[node->kind][language], BINDS_ATOM,
                             .declaration = declarations[language]};
}

struct spelling language_spell(enum language language, const struct term_node *node)
{
    const int kind = node->kind;
    struct spelling spelling = {.text = CALLS[kind][language], .binding = BINDS_ATOM};
    if (kind == OP_NUMBER)
        return (struct spelling){"$n", .binding = node->number < 0 ? BINDS_SUM : BINDS_ATOM};
    if (spelling.text == NULL)
        return OPERATORS[kind];
    if (is_bessel((enum operation)kind))
        return spell_bessel(language, node);
    if (kind == TERM_CHAIN)
        return (struct spelling){spelling.text, BINDS_ATOM, {BINDS_PRODUCT, BINDS_POWER}, NULL};
    if ((kind != OP_RAISE && kind != OP_POWER) || language == LANGUAGE_C)
        return spelling;
    /* Fortran raises a negative number only to an integer. */
    if (language == LANGUAGE_FORTRAN && kind == OP_RAISE && fabs(node->number) < INT32_MAX &&
        node->number == floor(node->number))
        spelling.text = node->number < 0 ? "$1**($i)" : "$1**$i";
    return (struct spelling){spelling.text, BINDS_POWER, {BINDS_ATOM, BINDS_ATOM}, NULL};
}

void language_number(enum language language, double number, char text[NUMBER_SIZE])
{
    static const char *const special[LANGUAGES][2] = {
        {"INFINITY", "NAN"},
        {"ieee_value(x, ieee_positive_inf)", "ieee_value(x, ieee_quiet_nan)"},
        {"np.inf", "np.nan"}};
    if (!isfinite(number)) {
        print_into(text, NUMBER_SIZE, "%s%s", number < 0 ? "-" : "",
                   special[language][isnan(number) != 0]);
        return;
    }
    size_t length = 0;
    double back = NAN;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && back != number; digits++) {
        length = print_into(text, NUMBER_SIZE, "%.*g", digits, number);
        (void)span_to_number(span_of(text), &back);
    }
    print_into(text + length, NUMBER_SIZE - length, "%s%s", strpbrk(text, ".e") == NULL ? ".0" : "",
               language == LANGUAGE_FORTRAN ? "_dp" : "");
}
