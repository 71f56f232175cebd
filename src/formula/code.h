/* The postfix code of a formula. */
#ifndef PUMICE_FORMULA_CODE_H
#define PUMICE_FORMULA_CODE_H

#include "formula/formula.h"

/* In order of the number of operands. */
enum operation {
    OP_NUMBER,
    OP_X,
    OP_Y,
    OP_Z,
    OP_R,
    OP_R_SQUARED,

    OP_SHIFT, /* u + number */
    OP_SCALE, /* u * number */
    OP_RAISE, /* u ^ number */
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_EXP,
    OP_LOG,
    OP_SQRT,
    OP_ABS,
    OP_ERF,
    OP_ERFC,

    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_ATAN2,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,

    OP_IF
};

struct instruction {
    enum operation operation;
    double number;
};

enum { MAX_FORMULA_DEPTH = 200, MAX_FORMULA_LENGTH = 1000000 };

/* How many values an operation pops. Each pushes one. */
int code_operands(enum operation operation);

/* The most values that the stack holds while the code runs; or -1 if it would pop an empty stack,
 * hold more than MAX_FORMULA_DEPTH, or not end with exactly one. */
int code_depth(const struct instruction *code, int length);

#endif
