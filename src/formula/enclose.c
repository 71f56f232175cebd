#include "formula/enclose.h"

#include "formula/bessel.h"
#include "formula/elementary.h"

#include <string.h>

/* An operand this wide may hide a peak or a front between samples, unless it stays below minus
 * ACTIVE, where the function has died away. Smaller widths halve more pieces. By judgement. */
static const double WIDE = 30, ACTIVE = 20;

static bool is_constant(const struct enclosure *u)
{
    return u->value.low == u->value.high && interval_is_zero(u->slope[0]) &&
           interval_is_zero(u->slope[1]) && interval_is_zero(u->slope[2]);
}

static struct enclosure constant(double value)
{
    return (struct enclosure){.value = isnan(value) ? WHOLE_LINE : interval_of(value)};
}

/* g(u), from the ranges of g and g' over that of u. */
static struct enclosure chain(struct enclosure u, struct interval value, struct interval slope)
{
    u.value = value;
    for (int d = 0; d < 3; d++)
        u.slope[d] = interval_multiply(u.slope[d], slope);
    return u;
}

static struct enclosure enclosure_power(struct enclosure u, double exponent)
{
    return chain(u, interval_power(u.value, exponent),
                 interval_scale(interval_power(u.value, exponent - 1), exponent));
}

static struct enclosure enclosure_sum(struct enclosure a, double factor, struct enclosure b)
{
    a.value = interval_add(a.value, interval_scale(b.value, factor));
    for (int d = 0; d < 3; d++)
        a.slope[d] = interval_add(a.slope[d], interval_scale(b.slope[d], factor));
    return a;
}

static struct enclosure product(struct enclosure a, struct enclosure b)
{
    struct enclosure result = {.value = interval_multiply(a.value, b.value)};
    for (int d = 0; d < 3; d++)
        result.slope[d] = interval_add(interval_multiply(a.slope[d], b.value),
                                       interval_multiply(a.value, b.slope[d]));
    return result;
}

static struct enclosure squared_radius(const struct region *region)
{
    struct enclosure sum = constant(0);
    for (int d = 0; d < 3; d++) {
        sum.value = interval_add(sum.value, interval_power(region->side[d], 2));
        sum.slope[d] = interval_scale(region->side[d], 2);
    }
    return sum;
}

/* The slopes are the cosines of a direction. */
static struct enclosure radius(const struct region *region)
{
    struct enclosure r = enclosure_power(squared_radius(region), 0.5);
    for (int d = 0; d < 3; d++)
        r.slope[d] = (struct interval){real_max(r.slope[d].low, -1), real_min(r.slope[d].high, 1)};
    return r;
}

/* Unless it is known to rounding, it may change in any way. */
static struct enclosure normal_component(struct interval range)
{
    struct enclosure normal = {.value = range};
    for (int d = 0; interval_width(range) > NEGLIGIBLE && d < 3; d++)
        normal.slope[d] = WHOLE_LINE;
    return normal;
}

static struct enclosure leaf(struct instruction step, const struct region *region,
                             const struct interval normal[3])
{
    if (step.operation >= OP_NX)
        return normal_component(normal[step.operation - OP_NX]);
    if (step.operation == OP_NUMBER)
        return constant(step.number);
    if (step.operation == OP_R)
        return radius(region);
    if (step.operation == OP_R_SQUARED)
        return squared_radius(region);
    struct enclosure coordinate = {.value = region->side[step.operation - OP_X]};
    coordinate.slope[step.operation - OP_X] = interval_of(1);
    return coordinate;
}

/* The range of one of the evaluator's own functions, where it is monotone. */
static struct interval monotone(enum operation operation, struct interval u)
{
    double ends[2] = {u.low, u.high}, first[2], second[2];
    elementary_apply((struct instruction){operation, 0}, 2, false, ends, first, second);
    return interval_between(ends[0], ends[1]);
}

static struct interval one_plus(double sign, struct interval u)
{
    return interval_add(interval_of(1), interval_scale(interval_power(u, 2), sign));
}

static struct enclosure bessel(struct instruction g, struct enclosure u)
{
    const struct bessel_slope s = bessel_slope_of(g.operation);
    return chain(
        u, bessel_range(g.operation, g.number, u.value),
        interval_add(interval_scale(bessel_range(g.operation, g.number - 1, u.value), s.lower),
                     interval_scale(bessel_range(g.operation, g.number + 1, u.value), s.higher)));
}

static struct enclosure unary(struct instruction step, struct enclosure u)
{
    const enum operation g = step.operation;
    const struct interval x = u.value;
    switch (g) {
    case OP_SHIFT:
        u.value = interval_add(x, interval_of(step.number));
        return u;
    case OP_SCALE:
        return enclosure_sum(constant(0), step.number, u);
    case OP_RAISE:
    case OP_SQRT:
        return enclosure_power(u, g == OP_SQRT ? 0.5 : step.number);
    case OP_SIN:
        return chain(u, interval_sin(x), interval_cos(x));
    case OP_COS:
        return chain(u, interval_cos(x), interval_negate(interval_sin(x)));
    case OP_TAN:
        return chain(u, interval_tan(x), one_plus(1, interval_tan(x)));
    case OP_ASIN:
    case OP_ACOS:
        return chain(u, monotone(g, (struct interval){real_max(x.low, -1), real_min(x.high, 1)}),
                     interval_scale(interval_power(one_plus(-1, x), -0.5), g == OP_ASIN ? 1 : -1));
    case OP_ATAN:
        return chain(u, monotone(g, x), interval_power(one_plus(1, x), -1));
    case OP_SINH:
        return chain(u, monotone(g, x), monotone(OP_COSH, interval_abs(x)));
    case OP_COSH:
        return chain(u, monotone(g, interval_abs(x)), monotone(OP_SINH, x));
    case OP_TANH:
        return chain(u, monotone(g, x), interval_power(monotone(OP_COSH, interval_abs(x)), -2));
    case OP_SECH:
        return chain(
            u, monotone(g, interval_abs(x)),
            interval_multiply(monotone(g, interval_abs(x)), interval_negate(monotone(OP_TANH, x))));
    case OP_ASINH:
        return chain(u, monotone(g, x), interval_power(one_plus(1, x), -0.5));
    case OP_ACOSH:
        return chain(u, monotone(g, (struct interval){real_max(x.low, 1), x.high}),
                     interval_power(interval_negate(one_plus(-1, x)), -0.5));
    case OP_ATANH:
        return chain(u, monotone(g, (struct interval){real_max(x.low, -1), real_min(x.high, 1)}),
                     interval_power(one_plus(-1, x), -1));
    case OP_FLOOR:
        return chain(u, (struct interval){floor(x.low), floor(x.high)},
                     floor(x.low) == floor(x.high) ? interval_of(0) : WHOLE_LINE);
    case OP_BESSEL_J:
    case OP_BESSEL_Y:
    case OP_BESSEL_I:
    case OP_BESSEL_K:
        return bessel(step, u);
    case OP_EXP:
        return chain(u, monotone(g, x), monotone(g, x));
    case OP_LOG:
        return chain(u, monotone(g, (struct interval){real_max(x.low, 0), x.high}),
                     interval_power(x, -1));
    case OP_ABS:
        return chain(u, interval_abs(x),
                     (struct interval){x.low < 0 ? -1 : 1, x.high > 0 ? 1 : -1});
    default: /* erf and erfc */
        return chain(u, monotone(g, x),
                     interval_scale(monotone(OP_EXP, interval_negate(interval_power(x, 2))),
                                    (g == OP_ERF ? 2 : -2) / sqrt(PI)));
    }
}

/* A function that is one of two, and may jump between them as `cause` varies, if there is one. */
static struct enclosure either(struct enclosure a, struct enclosure b,
                               const struct enclosure *cause)
{
    a.value = interval_hull(a.value, b.value);
    for (int d = 0; d < 3; d++)
        a.slope[d] = cause == NULL || interval_is_zero(cause->slope[d])
                         ? interval_hull(a.slope[d], b.slope[d])
                         : WHOLE_LINE;
    return a;
}

static struct enclosure minimum(struct enclosure a, struct enclosure b)
{
    if (a.value.high <= b.value.low || b.value.high <= a.value.low)
        return a.value.high <= b.value.low ? a : b;
    struct enclosure result = either(a, b, NULL);
    result.value.high = real_min(a.value.high, b.value.high);
    return result;
}

static struct enclosure negated(struct enclosure u)
{
    u.value = interval_negate(u.value);
    for (int d = 0; d < 3; d++)
        u.slope[d] = interval_negate(u.slope[d]);
    return u;
}

static struct enclosure less(struct enclosure a, struct enclosure b, bool or_equal,
                             unsigned blurred)
{
    if (a.value.high < b.value.low || a.value.low > b.value.high)
        return constant(a.value.high < b.value.low);
    const struct enclosure difference = enclosure_sum(a, -1, b);
    bool tie = blurred != 0 && isfinite(interval_width(difference.value));
    for (int d = 0; d < 3; d++)
        tie &= (blurred >> d & 1) || interval_is_zero(difference.slope[d]);
    return tie ? constant(or_equal) : either(constant(0), constant(1), &difference);
}

static struct enclosure angle(struct enclosure y, struct enclosure x)
{
    const struct interval inverse =
        interval_power(interval_add(interval_power(x.value, 2), interval_power(y.value, 2)), -1);
    const bool cut = x.value.low <= 0 && interval_has_zero(y.value);
    struct enclosure result = {.value = interval_atan2(y.value, x.value)};
    for (int d = 0; d < 3; d++)
        result.slope[d] =
            interval_multiply(inverse, interval_subtract(interval_multiply(x.value, y.slope[d]),
                                                         interval_multiply(y.value, x.slope[d])));
    return cut ? either(result, result, &y) : result;
}

/* A negative base gives a value of either sign, where the exponent is whole. */
static struct enclosure varying_power(struct enclosure base, struct enclosure exponent)
{
    const struct enclosure logarithm =
        unary((struct instruction){OP_LOG, 0}, unary((struct instruction){OP_ABS, 0}, base));
    const struct enclosure size =
        unary((struct instruction){OP_EXP, 0}, product(exponent, logarithm));
    return base.value.low < 0 ? either(size, negated(size), &exponent) : size;
}

static struct enclosure binary(enum operation operation, struct enclosure a, struct enclosure b,
                               unsigned blurred)
{
    switch (operation) {
    case OP_ADD:
    case OP_SUBTRACT:
        return enclosure_sum(a, operation == OP_ADD ? 1 : -1, b);
    case OP_MULTIPLY:
        return product(a, b);
    case OP_DIVIDE:
        return product(a, enclosure_power(b, -1));
    case OP_POWER:
        return is_constant(&b) ? enclosure_power(a, b.value.low) : varying_power(a, b);
    case OP_ATAN2:
        return angle(a, b);
    case OP_MIN:
        return minimum(a, b);
    case OP_MAX:
        return negated(minimum(negated(a), negated(b)));
    case OP_LESS:
    case OP_LESS_EQUAL:
        return less(a, b, operation == OP_LESS_EQUAL, blurred);
    default:
        return less(b, a, operation == OP_GREATER_EQUAL, blurred);
    }
}

static struct enclosure choose(const struct enclosure operand[3])
{
    if (interval_is_zero(operand->value) || !interval_has_zero(operand->value))
        return operand[1 + interval_is_zero(operand->value)];
    return either(operand[1], operand[2], operand);
}

/* Constants, such as settled comparisons, are folded as the parser would, so 1 - (x > 0) is 0. */
static struct enclosure fold(struct instruction step, const struct enclosure *operand, int count)
{
    struct instruction code[4];
    for (int k = 0; k < count; k++)
        code[k] = (struct instruction){OP_NUMBER, operand[k].value.low};
    code[count] = step;
    return constant(
        formula_constant(&(struct formula){.code = code, .length = count + 1, .depth = count}));
}

/* Whether a function that turns or peaks within a few units is active on a much wider operand. */
static bool is_sharp(struct instruction step, struct interval u)
{
    if (step.operation == OP_RAISE && step.number > WIDE) {
        u = interval_abs(u);
        return step.number * log(u.high / u.low) > WIDE && step.number * log(u.high) > -ACTIVE;
    }
    const bool front = step.operation == OP_ATAN || step.operation == OP_COSH ||
                       step.operation == OP_TANH || step.operation == OP_ERF ||
                       step.operation == OP_ERFC || step.operation == OP_SECH;
    return (front || step.operation == OP_EXP) && interval_width(u) > WIDE && u.high > -ACTIVE &&
           u.low < ACTIVE;
}

struct machine {
    struct enclosure stack[MAX_FORMULA_DEPTH];
    int height;
    bool branched, sharp;
    const struct interval *normal;
};

static void start(struct machine *machine, const struct formula *formula)
{
    memset(machine->stack, 0, (size_t)int_max(formula->depth, 1) * sizeof *machine->stack);
    machine->height = 0;
    machine->normal = formula->normal;
    machine->branched = machine->sharp = false;
}

static void execute(struct machine *machine, struct instruction step, const struct region *region)
{
    const int operands = code_operands(step.operation);
    struct enclosure *top = machine->stack + machine->height - operands;
    machine->height += 1 - operands;
    bool settled = true;
    for (int k = 0; k < operands; k++) {
        const bool varies = !is_constant(top + k);
        settled &= !varies;
        machine->branched |=
            varies && interval_has_zero(top[k].value) && elementary_breaks_at_zero(step, k);
    }
    machine->sharp |= operands == 1 && is_sharp(step, top->value);
    if (operands == 0)
        *top = leaf(step, region, machine->normal);
    else if (settled)
        *top = fold(step, top, operands);
    else if (operands == 1)
        *top = unary(step, *top);
    else if (operands == 2)
        *top = binary(step.operation, top[0], top[1], region->blurred);
    else
        *top = choose(top);
}

static struct enclosure finish(struct machine *machine)
{
    machine->stack->branched = machine->branched;
    machine->stack->sharp = machine->sharp;
    return *machine->stack;
}

struct enclosure formula_enclose(const struct formula *formula, const struct region *region)
{
    struct machine machine;
    start(&machine, formula);
    for (int i = 0; i < formula->length; i++)
        execute(&machine, formula->code[i], region);
    return finish(&machine);
}

/* By the mean-value theorem, from the two operands on the region and at the centre: whether their
 * difference keeps its sign over the patch, or stays within rounding of its value there. */
static bool compares_as_at_center(const struct enclosure *operands, const struct enclosure *centers,
                                  const struct surface_patch *patch)
{
    const struct enclosure difference = enclosure_sum(operands[0], -1, operands[1]);
    const struct interval there = interval_subtract(centers[0].value, centers[1].value);
    double reach = 0;
    for (int k = 0; k < 2; k++) {
        struct interval change = interval_of(0);
        for (int d = 0; d < 3; d++)
            change =
                interval_add(change, interval_multiply(difference.slope[d], patch->across[k][d]));
        reach += interval_magnitude(change) / 2;
    }
    return reach < INFINITY &&
           reach <= real_max(interval_abs(there).low, 2 * interval_width(there));
}

struct enclosure formula_enclose_on_patch(const struct formula *formula,
                                          const struct region *region,
                                          const struct surface_patch *patch)
{
    struct machine whole, center;
    start(&whole, formula);
    start(&center, formula);
    for (int i = 0; i < formula->length; i++) {
        const struct instruction step = formula->code[i];
        const bool settled = step.operation >= OP_LESS && step.operation <= OP_GREATER_EQUAL &&
                             compares_as_at_center(whole.stack + whole.height - 2,
                                                   center.stack + center.height - 2, patch);
        execute(&whole, step, region);
        execute(&center, step, &patch->center);
        if (settled)
            whole.stack[whole.height - 1] = center.stack[center.height - 1];
    }
    return finish(&whole);
}
