/* Derivatives of a graph's nodes, as further nodes. */
#ifndef PUMICE_SYMBOLIC_DERIVATIVE_H
#define PUMICE_SYMBOLIC_DERIVATIVE_H

#include "symbolic/graph.h"

/* Along one axis. A jump has none. */
int term_slope(struct term_graph *graph, int root, int axis);

#endif
