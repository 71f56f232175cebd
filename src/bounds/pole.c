#include "bounds/pole.h"

#include "formula/quadric.h"

#include <string.h>

struct leading_term {
    double power;
    struct interval factor;
    int first; /* the step with which its code begins */
};

/* The expression that vanishes is sign * t, for t from 0 to `reach`. */
struct pole {
    struct formula base;
    double sign, reach;
};

static struct formula part_of(const struct formula *formula, int first, int end)
{
    return (struct formula){
        .code = formula->code + first, .length = end - first, .depth = formula->depth};
}

/* The first step of the operand that ends before `end`. */
static int operand_start(const struct formula *formula, int end)
{
    for (int lacking = 1; lacking > 0;)
        lacking += code_operands(formula->code[--end].operation) - 1;
    return end;
}

/* Whether a step's result vanishes just where its last operand does. */
static bool keeps_zeros(const struct formula *formula, int at)
{
    const struct instruction step = formula->code[at];
    if (step.operation == OP_MULTIPLY) /* by a number in front */
        return formula->code[operand_start(formula, at) - 1].operation == OP_NUMBER;
    return step.operation == OP_SCALE || step.operation == OP_SQRT || step.operation == OP_ABS ||
           (step.operation == OP_RAISE && step.number > 0);
}

/* The first divisor that may vanish, without its powers and factors; or one of no length. */
static struct formula find_base(const struct formula *formula, const struct region *region)
{
    for (int at = 1; at < formula->length; at++) {
        const struct instruction *code = formula->code;
        if (code[at].operation != OP_DIVIDE &&
            !(code[at].operation == OP_RAISE && code[at].number < 0))
            continue;
        int end = at;
        while (keeps_zeros(formula, end - 1))
            end--;
        const struct formula base = part_of(formula, operand_start(formula, end), end);
        if (interval_has_zero(formula_enclose(&base, region).value))
            return base;
    }
    return (struct formula){0};
}

static bool is_radial(const struct formula *formula)
{
    return formula->length == 1 &&
           (formula->code->operation == OP_R || formula->code->operation == OP_R_SQUARED);
}

/* The power of t that an expression is, or 0. If the base is r or its square, t is the square. */
static double power_of(const struct pole *pole, const struct formula *part)
{
    if (is_radial(&pole->base) && is_radial(part))
        return part->code->operation == OP_R ? 0.5 : 1;
    bool same = part->length == pole->base.length;
    for (int k = 0; same && k < part->length; k++)
        same = part->code[k].operation == pole->base.code[k].operation &&
               part->code[k].number == pole->base.code[k].number;
    return same;
}

/* The factor of the same term at a lower power. */
static struct interval lowered(const struct pole *pole, struct leading_term term, double power)
{
    return term.power == power
               ? term.factor
               : interval_multiply(term.factor, interval_power((struct interval){0, pole->reach},
                                                               term.power - power));
}

/* One operation on plain intervals, which take the places of the coordinates. */
static struct interval apply(struct instruction step, const struct interval *operands, int count)
{
    struct instruction code[4] = {{OP_X, 0}, {OP_Y, 0}, {OP_Z, 0}};
    struct region region = {.blurred = 0};
    memcpy(region.side, operands, (size_t)count * sizeof *operands);
    code[count] = step;
    return formula_enclose(&(struct formula){.code = code, .length = count + 1, .depth = count},
                           &region)
        .value;
}

static struct leading_term combine(const struct pole *pole, struct instruction step,
                                   const struct leading_term *terms, int count)
{
    const enum operation operation = step.operation;
    const bool scales = operation == OP_SCALE || operation == OP_ABS || operation == OP_SQRT ||
                        operation == OP_RAISE || operation == OP_MULTIPLY || operation == OP_DIVIDE,
               adds = operation == OP_ADD || operation == OP_SUBTRACT;
    double power = adds ? real_min(terms[0].power, terms[1].power) : 0;
    if (operation == OP_SHIFT) {
        power = real_min(terms->power, 0);
        const struct leading_term number = {0, interval_of(step.number), 0};
        return (struct leading_term){
            power, interval_add(lowered(pole, *terms, power), lowered(pole, number, power)),
            terms->first};
    }
    struct interval operands[3];
    for (int k = 0; k < count; k++)
        operands[k] = scales ? terms[k].factor : lowered(pole, terms[k], power);
    if (scales && count == 2)
        power = terms[0].power + (operation == OP_DIVIDE ? -1 : 1) * terms[1].power;
    else if (scales)
        power =
            terms->power * (operation == OP_RAISE ? step.number : (operation == OP_SQRT ? 0.5 : 1));
    return (struct leading_term){power, apply(step, operands, count), terms->first};
}

static struct leading_term run(const struct formula *formula, const struct pole *pole,
                               const struct region *region)
{
    struct leading_term stack[MAX_FORMULA_DEPTH] = {{0}};
    for (int at = 0, height = 0; at < formula->length; at++) {
        const int count = code_operands(formula->code[at].operation);
        struct leading_term *top = stack + height - count;
        height += 1 - count;
        const struct formula part = part_of(formula, count > 0 ? top->first : at, at + 1);
        const double power = power_of(pole, &part);
        if (power > 0)
            *top = (struct leading_term){power, interval_of(pole->sign), at + 1 - part.length};
        else if (count == 0)
            *top = (struct leading_term){0, formula_enclose(&part, region).value, at};
        else
            *top = combine(pole, formula->code[at], top, count);
    }
    return stack[0];
}

/* A quadratic that is not negative on a box is at least this times the squared distance from its
 * least point there, by Gershgorin's theorem. It is 0 for any other formula. */
static double least_curvature(const struct formula *formula)
{
    enum { DEEPEST = 16 };
    struct quadric stack[DEEPEST] = {{0}};
    for (int at = 0, height = 0; at < formula->length; at++, height++) {
        height -= code_operands(formula->code[at].operation);
        if (height == DEEPEST)
            return 0;
        stack[height] = quadric_after(formula->code[at], stack + height, 3);
    }
    double least = stack->degree == 2 ? INFINITY : 0;
    for (int d = 0; d < 3; d++)
        least = real_min(least, stack->term[d][d] - fabs(stack->term[d][(d + 1) % 3]) -
                                    fabs(stack->term[d][(d + 2) % 3]));
    return least;
}

struct pole_bound pole_bound_of(const struct formula *formula, const struct region *region,
                                const struct region *inner)
{
    struct pole pole = {find_base(formula, region), 1, 0};
    struct pole_bound bound = {pole.base.length > 0 ? INFINITY : -INFINITY, 0};
    struct instruction radius = {OP_R_SQUARED, 0};
    if (pole.base.length == 0)
        return bound;
    if (is_radial(&pole.base))
        pole.base.code = &radius;
    const struct interval signs = formula_enclose(&pole.base, inner).value;
    const double curvature = signs.low >= 0 ? least_curvature(&pole.base) : 0;
    pole.reach = interval_magnitude(formula_enclose(&pole.base, region).value);
    for (int sign = signs.low < 0 ? -1 : 1; sign <= (signs.high < 0 ? -1 : 1); sign += 2) {
        pole.sign = sign;
        const struct leading_term term = run(formula, &pole, region);
        const bool coulomb =
            curvature > 0 && term.power < 0 && term.power >= -0.5 && term.factor.low < 0;
        bound.charge = coulomb ? -lowered(&pole, term, -0.5).low / sqrt(curvature) : 0;
        bound.floor = real_min(bound.floor, coulomb ? 0 : lowered(&pole, term, 0).low);
    }
    return bound;
}
