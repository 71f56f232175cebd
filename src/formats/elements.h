/* The periodic table. */
#ifndef PUMICE_FORMATS_ELEMENTS_H
#define PUMICE_FORMATS_ELEMENTS_H

#include "base/text.h"

/* The atomic number of a symbol in any case, or 0. */
int element_number(struct span symbol);

#endif
