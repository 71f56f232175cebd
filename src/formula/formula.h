/* Formulas in x, y, z and r, evaluated over batches of points with exact derivatives. */
#ifndef PUMICE_FORMULA_FORMULA_H
#define PUMICE_FORMULA_FORMULA_H

#include "base/error.h"
#include "base/interval.h"
#include "base/text.h"

#include <stdbool.h>

/* A batch of n points is three rows of n coordinates, zero beyond the dimension. A jet is the first
 * 1, 4 or 5 of these rows of n numbers. Of the second derivatives only one sum is ever needed:
 * their trace, or where the diffusion is a tensor, their product with that. */
enum { ROW_VALUE = 0, ROW_GRADIENT = 1, ROW_LAPLACIAN = 4 };
enum jet { JET_VALUE = 1, JET_GRADIENT = 4, JET_LAPLACIAN = 5 };

enum { NOT_POLYNOMIAL = -1 };

struct formula {
    struct instruction *code;
    int length;
    int depth; /* of the stack that the code needs */
    int dimension;
    int degree;     /* the highest in any one coordinate, or NOT_POLYNOMIAL */
    bool cusp;      /* it uses r other than in even powers, so it may not be smooth at r = 0 */
    bool piecewise; /* it compares or chooses, so it may have a jump or a kink anywhere */
    bool faces;     /* it uses the outward normal */
    /* The range of that. It has a value only in a copy that is made for one place. */
    struct interval normal[3];
};

/* The names that a formula may use beyond the built-in ones. */
struct symbol {
    const char *name;
    struct formula formula;
    const struct symbol *next; /* in its bucket */
};

/* One without symbols needs only its dimension. */
struct scope {
    int dimension;
    struct symbol *symbols;
    int symbol_count;
    const struct symbol **buckets; /* by the hash of the name */
    size_t bucket_count;
    long spelled_out; /* the operations of all the symbols */
};

/* Makes room for that many symbols. */
pum_status scope_reserve(struct scope *scope, int count, pum_error *error);

/* Adds a name, which is borrowed. It has no code until it is defined. */
void scope_declare(struct scope *scope, const char *name);

/* Gives symbol `index` its formula, and takes that over even on failure. */
pum_status scope_define(struct scope *scope, int index, struct formula formula, pum_error *error);

/* NULL if there is none of that name. */
const struct formula *scope_find(const struct scope *scope, struct span name);
void scope_destroy(struct scope *scope);

pum_status formula_parse(struct formula *formula, struct span text, const struct scope *scope,
                         pum_error *error);
void formula_destroy(struct formula *formula);

/* Replaces g by factor * g^power. */
pum_status formula_rescale(struct formula *formula, double factor, int power, pum_error *error);

/* 1 if it uses x alone, 2 with y, and 3 with z or r; 0 for a constant. */
int formula_axes(const struct formula *formula);

/* Whether a name is one of the few built-in ones that no symbol may have. */
bool formula_reserves(struct span name);

/* Evaluates with x, y, z and r measured from `center`. */
void formula_evaluate(const struct formula *formula, const double center[3], int n,
                      const double *points, enum jet jet, double *out);

/* The same, with T : grad grad in place of the Laplacian, for a batch of symmetric tensors T. */
void formula_evaluate_under(const struct formula *formula, const double center[3], int n,
                            const double *points, const double *tensors, double *out);

/* The value at the origin, which for degree 0 is the value everywhere. */
double formula_constant(const struct formula *formula);

#endif
