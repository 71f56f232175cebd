#include "formula/emit.h"

#include "base/memory.h"
#include "base/numbers.h"

static bool ends_with_numbers(const struct formula *formula, int count)
{
    for (int i = 1; i <= count; i++)
        if (formula->code[formula->length - 1 - i].operation != OP_NUMBER)
            return false;
    return count > 0;
}

/* Replaces the last operation, if all its operands are numbers, by its value. */
static bool fold(struct formula *formula)
{
    const int operands = code_operands(formula->code[formula->length - 1].operation);
    if (!ends_with_numbers(formula, operands))
        return false;
    formula->length -= operands;
    struct instruction *first = &formula->code[formula->length - 1];
    const struct formula tail = {.code = first, .length = operands + 1, .depth = operands};
    *first = (struct instruction){OP_NUMBER, formula_constant(&tail)};
    return true;
}

/* Turns "u number op" into one operation on u. */
static void fuse(struct formula *formula)
{
    struct instruction *last = &formula->code[formula->length - 1];
    if (code_operands(last->operation) != 2 || !ends_with_numbers(formula, 1))
        return;
    const double number = last[-1].number;
    switch (last->operation) {
    case OP_ADD:
    case OP_SUBTRACT:
        last[-1] = (struct instruction){OP_SHIFT, last->operation == OP_ADD ? number : -number};
        break;
    case OP_MULTIPLY:
    case OP_DIVIDE:
        last[-1] =
            (struct instruction){OP_SCALE, last->operation == OP_DIVIDE ? 1 / number : number};
        break;
    case OP_POWER:
        last[-1] = (struct instruction){OP_RAISE, number};
        /* An even power of r is a polynomial, and smooth at the origin. */
        if (last[-2].operation == OP_R && fmod(number, 2) == 0) {
            last[-2].operation = OP_R_SQUARED;
            last[-1].number = number / 2;
        }
        formula->length -= last[-1].number == 1;
        break;
    default:
        return;
    }
    formula->length--;
}

pum_status emit(struct emitter *emitter, enum operation operation, double number, pum_error *error)
{
    struct formula *formula = emitter->formula;
    if (formula->length >= MAX_FORMULA_LENGTH)
        return PUM_BAD_INPUT(error, "the formula has more than %d operations", MAX_FORMULA_LENGTH);
    PUM_TRY(PUM_RESERVE(formula->code, emitter->capacity, formula->length + 1, error));
    formula->code[formula->length++] = (struct instruction){operation, number};
    if (!fold(formula))
        fuse(formula);
    return PUM_OK;
}

pum_status emit_all(struct emitter *emitter, const struct instruction *code, int length,
                    pum_error *error)
{
    for (int i = 0; i < length; i++)
        PUM_TRY(emit(emitter, code[i].operation, code[i].number, error));
    return PUM_OK;
}

static void reverse(struct instruction *first, struct instruction *end)
{
    for (; first < --end; first++) {
        const struct instruction kept = *first;
        *first = *end;
        *end = kept;
    }
}

void emit_exchange(struct emitter *emitter, int first, int second)
{
    struct instruction *code = emitter->formula->code;
    reverse(code + first, code + second);
    reverse(code + second, code + emitter->formula->length);
    reverse(code + first, code + emitter->formula->length);
}

/* The degree in one coordinate of an operation's result, or infinity if it is no polynomial. */
static double degree_after(struct instruction step, const double *operand, int axis)
{
    switch (step.operation) {
    case OP_NUMBER:
        return 0;
    case OP_X:
    case OP_Y:
    case OP_Z:
        return (int)step.operation - OP_X == axis;
    case OP_R_SQUARED:
        return 2;
    case OP_SHIFT:
    case OP_SCALE:
        return operand[0];
    case OP_RAISE:
        return step.number > 0 && step.number == floor(step.number) ? step.number * operand[0]
                                                                    : INFINITY;
    case OP_ADD:
    case OP_SUBTRACT:
        return fmax(operand[0], operand[1]);
    case OP_MULTIPLY:
        return operand[0] + operand[1];
    default:
        return INFINITY;
    }
}

static int polynomial_degree(const struct formula *formula)
{
    enum { HIGHEST = 8 }; /* beyond this, sampling finds a cheaper rule than the exact one */
    double highest = 0, stack[MAX_FORMULA_DEPTH + 1] = {0};
    for (int axis = 0; axis < 3; axis++) {
        int height = 0;
        for (int i = 0; i < formula->length; i++) {
            height -= code_operands(formula->code[i].operation);
            stack[height] = degree_after(formula->code[i], stack + height, axis);
            height++;
        }
        highest = fmax(highest, stack[0]);
    }
    return highest <= HIGHEST ? (int)highest : NOT_POLYNOMIAL;
}

pum_status emit_finish(struct formula *formula, pum_error *error)
{
    formula->depth = code_depth(formula->code, formula->length);
    if (formula->depth < 0)
        return PUM_BAD_INPUT(error, "the formula is nested more than %d deep", MAX_FORMULA_DEPTH);
    formula->degree = polynomial_degree(formula);
    formula->cusp = formula->piecewise = formula->faces = false;
    for (int d = 0; d < 3; d++)
        formula->normal[d] = (struct interval){-1, 1};
    for (int i = 0; i < formula->length; i++) {
        const struct instruction *step = &formula->code[i];
        const bool inverted = i + 1 < formula->length && step->operation == OP_R_SQUARED &&
                              step[1].operation == OP_RAISE && step[1].number < 0;
        formula->cusp |= step->operation == OP_R || inverted;
        formula->piecewise |=
            step->operation >= OP_MIN || step->operation == OP_ABS || step->operation == OP_FLOOR;
        formula->faces |= step->operation >= OP_NX && step->operation <= OP_NZ;
    }
    return PUM_OK;
}

pum_status formula_rescale(struct formula *formula, double factor, int power, pum_error *error)
{
    struct emitter emitter = {formula, (size_t)formula->length};
    if (power != 1)
        PUM_TRY(emit(&emitter, OP_RAISE, power, error));
    PUM_TRY(emit(&emitter, OP_SCALE, factor, error));
    return emit_finish(formula, error);
}

int formula_axes(const struct formula *formula)
{
    int axes = 0;
    for (int i = 0; i < formula->length; i++)
        if (code_operands(formula->code[i].operation) == 0)
            axes = int_max(axes, int_min(3, (int)formula->code[i].operation - OP_NUMBER));
    return axes;
}

void formula_destroy(struct formula *formula)
{
    free(formula->code);
    *formula = (struct formula){0};
}
