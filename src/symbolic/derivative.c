#include "symbolic/derivative.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "formula/bessel.h"

/* (constant + factor u^2)^exponent */
static int power_of_quadratic(struct term_graph *g, double constant, double factor, int u,
                              double exponent)
{
    const int square = term_scale(g, factor, term_unary(g, OP_RAISE, 2, u));
    return term_unary(g, OP_RAISE, exponent, term_add(g, term_number(g, constant), square));
}

static int slope_of_bessel(struct term_graph *g, struct term_node node)
{
    const struct bessel_slope slope = bessel_slope_of((enum operation)node.kind);
    const int lower =
        term_scale(g, slope.lower, term_unary(g, node.kind, node.number - 1, node.operands[0]));
    return term_add(
        g, lower,
        term_scale(g, slope.higher, term_unary(g, node.kind, node.number + 1, node.operands[0])));
}

/* f'(u), for a node v = f(u). */
static int outer_slope(struct term_graph *g, int v)
{
    const struct term_node node = g->nodes[v];
    const int u = node.operands[0];
    switch (node.kind) {
    case TERM_NEGATE:
        return term_number(g, -1);
    case OP_RAISE:
        return term_scale(g, node.number, term_unary(g, OP_RAISE, node.number - 1, u));
    case OP_SIN:
        return term_unary(g, OP_COS, 0, u);
    case OP_COS:
        return term_scale(g, -1, term_unary(g, OP_SIN, 0, u));
    case OP_TAN:
        return power_of_quadratic(g, 1, 1, v, 1);
    case OP_ASIN:
    case OP_ACOS:
        return term_scale(g, node.kind == OP_ASIN ? 1 : -1, power_of_quadratic(g, 1, -1, u, -0.5));
    case OP_ATAN:
    case OP_ATANH:
        return power_of_quadratic(g, 1, node.kind == OP_ATAN ? 1 : -1, u, -1);
    case OP_ASINH:
    case OP_ACOSH:
        return power_of_quadratic(g, node.kind == OP_ASINH ? 1 : -1, 1, u, -0.5);
    case OP_SINH:
    case OP_COSH:
        return term_unary(g, node.kind == OP_SINH ? OP_COSH : OP_SINH, 0, u);
    case OP_TANH: /* in the functions of u, cosh would overflow far from a front */
        return power_of_quadratic(g, 1, -1, v, 1);
    case OP_EXP:
        return v;
    case OP_LOG:
        return term_binary(g, OP_DIVIDE, TERM_ONE, u);
    case OP_SQRT:
        return term_binary(g, OP_DIVIDE, term_number(g, 0.5), v);
    case OP_ABS:
        return term_if(g, term_binary(g, OP_LESS, u, TERM_ZERO), term_number(g, -1),
                       term_binary(g, OP_GREATER, u, TERM_ZERO));
    case OP_ERF:
    case OP_ERFC:
        return term_scale(g, (node.kind == OP_ERF ? 2 : -2) / sqrt(PI),
                          term_unary(g, OP_EXP, 0, power_of_quadratic(g, 0, -1, u, 1)));
    case OP_FLOOR:
        return TERM_ZERO;
    default:
        return slope_of_bessel(g, node);
    }
}

/* Where u is flat, so is f(u), even if f' is infinite: sqrt(max(u, 0)), for one. */
static int chain(struct term_graph *g, int v, int du)
{
    const struct term_node node = g->nodes[v];
    const bool steep =
        node.kind == OP_SQRT || (node.kind == OP_RAISE && node.number != floor(node.number));
    return du == TERM_ZERO
               ? du
               : term_binary(g, steep ? TERM_CHAIN : OP_MULTIPLY, outer_slope(g, v), du);
}

static int slope_of_binary(struct term_graph *g, int v, int da, int db)
{
    const struct term_node node = g->nodes[v];
    const int a = node.operands[0], b = node.operands[1];
    int first;
    switch (node.kind) {
    case OP_ADD:
    case OP_SUBTRACT:
        return term_binary(g, node.kind, da, db);
    case OP_MULTIPLY:
    case TERM_CHAIN:
        first = term_binary(g, node.kind, da, b);
        return term_add(g, first, term_binary(g, node.kind, a, db));
    case OP_DIVIDE:
        return term_binary(g, OP_DIVIDE, term_subtract(g, da, term_multiply(g, v, db)), b);
    case OP_POWER:
        first = term_multiply(g, db, term_unary(g, OP_LOG, 0, a));
        return term_multiply(
            g, v, term_add(g, first, term_binary(g, OP_DIVIDE, term_multiply(g, b, da), a)));
    case OP_ATAN2:
        first = term_multiply(g, b, da);
        first = term_subtract(g, first, term_multiply(g, a, db));
        const int squared = term_unary(g, OP_RAISE, 2, a);
        return term_binary(g, OP_DIVIDE, first,
                           term_add(g, squared, term_unary(g, OP_RAISE, 2, b)));
    default:
        return TERM_ZERO;
    }
}

/* Those of its operands are known. */
static int slope_of_node(struct term_graph *g, int v, int axis)
{
    const struct term_node node = g->nodes[v];
    int slopes[3];
    for (int k = 0; k < 3; k++)
        slopes[k] = node.operands[k] != NONE ? g->nodes[node.operands[k]].slopes[axis] : NONE;
    if (slopes[0] == NONE || term_is_truth(node.kind))
        return node.kind == OP_X + axis ? TERM_ONE : TERM_ZERO;
    if (node.kind == OP_IF)
        return term_if(g, node.operands[0], slopes[1], slopes[2]);
    return slopes[1] == NONE ? chain(g, v, slopes[0]) : slope_of_binary(g, v, slopes[0], slopes[1]);
}

/* A formula may be too deep for recursion. */
int term_slope(struct term_graph *graph, int root, int axis)
{
    SCOPED bool *needed = NULL;
    graph->status =
        graph->status == PUM_OK ? PUM_ALLOCATE(needed, root + 1, graph->error) : graph->status;
    if (needed == NULL)
        return TERM_ZERO;
    needed[root] = true;
    for (int v = root; v >= 0; v--)
        for (int k = 0; k < 3 && needed[v] && graph->nodes[v].operands[k] != NONE; k++)
            needed[graph->nodes[v].operands[k]] = true;
    for (int v = 0; v <= root; v++)
        if (needed[v] && graph->nodes[v].slopes[axis] == NONE) {
            const int slope = slope_of_node(graph, v, axis);
            graph->nodes[v].slopes[axis] = slope;
        }
    return graph->nodes[root].slopes[axis];
}
