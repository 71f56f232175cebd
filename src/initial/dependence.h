/* Enrichments that repeat what the space has. The solution is none the worse for them, as the
 * matrices are regularised against that, but they are seldom what was meant. */
#ifndef PUMICE_INITIAL_DEPENDENCE_H
#define PUMICE_INITIAL_DEPENDENCE_H

#include "base/notes.h"
#include "space/basis.h"

/* Notes which of the first `count` enrichments are polynomials of the space, or multiples of an
 * earlier one on the same cells. */
void dependence_note(const struct basis *basis, int count, struct notes *notes);

#endif
