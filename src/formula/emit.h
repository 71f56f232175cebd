/* Builds a formula's code, folding constants on the way. */
#ifndef PUMICE_FORMULA_EMIT_H
#define PUMICE_FORMULA_EMIT_H

#include "formula/code.h"

struct emitter {
    struct formula *formula;
    size_t capacity;
};

/* Appends an operation on the values that the code so far leaves on the stack. */
pum_status emit(struct emitter *emitter, enum operation operation, double number, pum_error *error);

pum_status emit_all(struct emitter *emitter, const struct instruction *code, int length,
                    pum_error *error);

/* Exchanges the last two values, whose code starts at those steps. */
void emit_exchange(struct emitter *emitter, int first, int second);

/* Works out the depth, degree and smoothness of the finished code. */
pum_status emit_finish(struct formula *formula, pum_error *error);

#endif
