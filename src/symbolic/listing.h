/* Writes nodes of a graph as the functions of a source file. */
#ifndef PUMICE_SYMBOLIC_LISTING_H
#define PUMICE_SYMBOLIC_LISTING_H

#include "symbolic/language.h"

/* Of x, y and z. */
struct listed_function {
    const char *name;
    int results[3], count; /* one, or the three of a gradient */
};

/* A term that a function needs twice is computed once. The caller frees *code. */
pum_status listing_write(const struct term_graph *graph, enum language language, int dimension,
                         int count, const struct listed_function *functions, char **code,
                         pum_error *error);

#endif
