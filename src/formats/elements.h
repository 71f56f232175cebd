/* The periodic table. */
#ifndef PUMICE_FORMATS_ELEMENTS_H
#define PUMICE_FORMATS_ELEMENTS_H

#include "base/text.h"

/* The atomic number of a symbol in any case, or 0. */
int element_number(struct span symbol);

enum { ELEMENT_COUNT = 118 };

/* The symbol of the element with that charge, or "". */
const char *element_symbol(double charge);

/* The full name of an element whose symbol, in two capitals, may be a force field's label of a
 * hydrogen, carbon, nitrogen, oxygen, phosphorus or sulfur atom; otherwise NULL. */
const char *element_name_if_mistakable(struct span label);

/* In Hill's order, as "CH4O", from the number of atoms of each element. Index 0 is not read. */
void element_formula(const int counts[ELEMENT_COUNT + 1], char *text, size_t size);

#endif
