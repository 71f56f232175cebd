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
    OP_NX,
    OP_NY,
    OP_NZ,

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
    OP_SECH,
    OP_ASINH,
    OP_ACOSH,
    OP_ATANH,
    OP_FLOOR,
    OP_BESSEL_J, /* of the order `number`, as are the next three */
    OP_BESSEL_Y,
    OP_BESSEL_I,
    OP_BESSEL_K,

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

/* The evaluator's stack holds this many numbers, in slots of up to 5 rows of one run of points. It
 * lies on the thread's, so only four such slots get the longest run. */
enum { LONGEST_RUN = 128, STACK_SIZE = 4 * 5 * LONGEST_RUN };

/*@ logic integer operands_of(integer operation) =
      operation < OP_SHIFT ? 0 : operation < OP_ADD ? 1 : operation < OP_IF ? 2 :
   3; logic integer height_after(struct instruction *code, integer steps) = steps <= 0 ? 0 :
   height_after(code, steps - 1) + 1 - operands_of(code[steps - 1].operation); predicate
   stays_within(struct instruction *code, integer steps, integer depth) = \forall integer k; 1 <= k
   <= steps ==> 1 <= height_after(code, k) <= depth;
*/

/* How many values an operation pops. Each pushes one. */
/*@ assigns \nothing;
    ensures \result == operands_of(operation); */
int code_operands(enum operation operation);

/* The most values that the stack holds while the code runs; or -1 if it would pop an empty stack,
 * hold more than MAX_FORMULA_DEPTH, or not end with exactly one. */
/*@ requires length >= 0 && \valid_read(code + (0 .. length - 1));
    assigns \nothing;
    ensures \result == -1 <==>
      !(stays_within(code, length, MAX_FORMULA_DEPTH) && height_after(code, length) == 1);
    ensures \result != -1 ==> 1 <= \result <= MAX_FORMULA_DEPTH;
    ensures \result != -1 ==>
      stays_within(code, length, \result) && !stays_within(code, length, \result - 1); */
int code_depth(const struct instruction *code, int length);

/* The slot that holds step `index`'s first operand and gets its result, if the stack is that high.
 */
/*@ requires index >= 0 && \valid_read(code + index);
    requires height == height_after(code, index) && stays_within(code, index + 1,
   MAX_FORMULA_DEPTH); assigns \nothing; ensures \result >= 0 && \result + 1 == height_after(code,
   index + 1); ensures \forall integer depth; stays_within(code, index + 1, depth) ==> \result <
   depth && \result + operands_of(code[index].operation) <= depth; */
int code_slot(const struct instruction *code, int index, int height);

/* The most points for which `depth` slots of that many rows fit. */
/*@ requires 1 <= rows <= 5 && 1 <= depth <= MAX_FORMULA_DEPTH;
    assigns \nothing;
    ensures 1 <= \result <= LONGEST_RUN;
    ensures rows * depth * \result <= STACK_SIZE;
    ensures \result == LONGEST_RUN || rows * depth * (\result + 1) > STACK_SIZE; */
int code_run_length(int rows, int depth);

#endif
