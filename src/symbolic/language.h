/* How C, Fortran and Python spell a function and each operation. */
#ifndef PUMICE_SYMBOLIC_LANGUAGE_H
#define PUMICE_SYMBOLIC_LANGUAGE_H

#include "symbolic/graph.h"

enum language { LANGUAGE_C, LANGUAGE_FORTRAN, LANGUAGE_PYTHON, LANGUAGES };

/* How tightly an expression binds. A sign in front counts as a sum. */
enum binding { BINDS_ANY, BINDS_SUM, BINDS_PRODUCT, BINDS_POWER, BINDS_ATOM };

/* In its text, $1, $2 and $3 stand for the operands, $n for the node's number, and $i for the same
 * as an integer. */
struct spelling {
    const char *text;
    enum binding binding, operands[2]; /* what it has, and what the first two need to go bare */
    const char *declaration;           /* NULL, or a line that must stand at the top of the file */
};

struct spelling language_spell(enum language language, const struct term_node *node);

enum { NUMBER_SIZE = 48 };

/* With the fewest digits that give it back. */
void language_number(enum language language, double number, char text[NUMBER_SIZE]);

/* The parts of a file. In these, $1 stands for a name, and $2 for an expression or a count. */
struct dialect {
    const char *name;
    const char *top, *after_declarations, *bottom; /* the first is given the dimension */
    const char *scalar_head, *gradient_head;       /* to which the number of temporaries is given */
    const char *temporary, *assignment;            /* its name, with $1 for its number */
    const char *scalar_result, *gradient_result;   /* the second has the three components */
    const char *continuation; /* ends a line that is too long; NULL if none is */
};
extern const struct dialect DIALECTS[LANGUAGES];

#endif
