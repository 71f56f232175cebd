/* Expressions as a graph in which equal terms are one node (hash consing: Ershov 1958). A node
 * comes after its operands. */
#ifndef PUMICE_SYMBOLIC_GRAPH_H
#define PUMICE_SYMBOLIC_GRAPH_H

#include "formula/code.h"

/* The operations are a formula's, with fewer leaves and no shift, scale, sech, min or max; and
 * these. A comparison is a truth value here, which only OP_IF takes. */
enum {
    TERM_NONZERO = OP_IF + 1, /* a truth value too */
    TERM_NEGATE,
    TERM_CHAIN, /* a * b, but 0 where b is, even if a has no value */
    TERM_KINDS
};

struct term_node {
    int kind;
    int operands[3]; /* NONE beyond the last */
    double number;
    int slopes[3]; /* its derivatives, or NONE while they are not known */
};

/* After a failure, all that is made is the number 0; so one check at the end is enough. */
struct term_graph {
    struct term_node *nodes;
    int count;
    size_t capacity;
    int *slots; /* of the hash table, each a node's number plus 1 */
    size_t slot_count;
    pum_status status;
    pum_error *error;
};

enum { TERM_ZERO, TERM_ONE };

pum_status graph_create(struct term_graph *graph, pum_error *error);
void graph_destroy(struct term_graph *graph);

/* Each of these returns a node, after folding constants and dropping zeros and ones. */
int term_number(struct term_graph *graph, double number);
int term_unary(struct term_graph *graph, int kind, double number, int a);
int term_binary(struct term_graph *graph, int kind, int a, int b);
int term_if(struct term_graph *graph, int condition, int yes, int no);
int term_of_formula(struct term_graph *graph, const struct formula *formula,
                    const double center[3]);

/* The distance from a point. */
int term_distance(struct term_graph *graph, int dimension, const double center[3]);

static inline int term_add(struct term_graph *graph, int a, int b)
{
    return term_binary(graph, OP_ADD, a, b);
}

static inline int term_subtract(struct term_graph *graph, int a, int b)
{
    return term_binary(graph, OP_SUBTRACT, a, b);
}

static inline int term_multiply(struct term_graph *graph, int a, int b)
{
    return term_binary(graph, OP_MULTIPLY, a, b);
}

static inline int term_scale(struct term_graph *graph, double factor, int a)
{
    return term_multiply(graph, term_number(graph, factor), a);
}

static inline bool term_is_truth(int kind)
{
    return (kind >= OP_LESS && kind <= OP_GREATER_EQUAL) || kind == TERM_NONZERO;
}

#endif
