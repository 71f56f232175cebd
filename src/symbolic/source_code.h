/* A problem's exact solution, its gradient and the operator applied to it, as source code. That is
 * the method of manufactured solutions (Roache 2002), for a solver that does not link Pumice. */
#ifndef PUMICE_SYMBOLIC_SOURCE_CODE_H
#define PUMICE_SYMBOLIC_SOURCE_CODE_H

#include "coefficient/coefficients.h"

/* The language is named in any case. The caller frees *code, even on failure. */
pum_status source_code_write(const struct coefficients *coefficients, const char *language,
                             char **code, pum_error *error);

#endif
