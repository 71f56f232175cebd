/* The list of equations. A new one needs its file, and a line here. */
#include "equation/equation.h"

// clang-format off
#define EACH_EQUATION(EQUATION)     \
    EQUATION(schrodinger_equation)  \
    EQUATION(poisson_equation)      \
    EQUATION(kohn_sham_equation)
// clang-format on

#define DECLARE(name) extern const struct equation_type name;
#define LIST(name) &name,
EACH_EQUATION(DECLARE)
const struct equation_type *const EQUATIONS[] = {EACH_EQUATION(LIST) NULL};
