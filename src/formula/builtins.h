/* The names that every formula knows: its own, and those that C, Fortran, Python, NumPy, SymPy and
 * UFL print. */
#ifndef PUMICE_FORMULA_BUILTINS_H
#define PUMICE_FORMULA_BUILTINS_H

#include "formula/code.h"

enum { MOST_ARGUMENTS = 3 };

struct builtin {
    const char *names; /* parted by spaces */
    int arguments;     /* 0 unless it is a function */
    bool chains;       /* it takes any further argument with the result so far */
    /* It is this one instruction, unless it has a body: a formula in #1, #2 and #3. */
    struct instruction instruction;
    const char *body;
};

/* The one with that many arguments; or else any of that name; or NULL. */
const struct builtin *builtin_find(struct span name, int arguments);

/* Whether a name may stand before another, as in math.sin and std::sin. */
bool builtin_is_module(struct span name);

/* Offers the names of all the functions, or of all the others. */
void builtins_offer(struct suggestion *suggestion, bool functions);

#endif
