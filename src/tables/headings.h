/* What a column's heading says that it holds. */
#ifndef PUMICE_TABLES_HEADINGS_H
#define PUMICE_TABLES_HEADINGS_H

#include "tables/sheet.h"

/* In the order in which a heading's words decide. A count is of the cells along one axis, and a
 * tally of cells or unknowns in all. A result is what has no other role, and is taken as an error.
 */
enum role {
    ROLE_RATE,
    ROLE_ERROR,
    ROLE_COUNT,
    ROLE_TALLY,
    ROLE_SIZE,
    ROLE_OTHER,
    ROLE_RESULT,
    ROLES
};

#define WORDS_FOR_CELLS "cells ncells elements elems nel nelem nelems"

enum role heading_role(struct span heading);

/* Whether one of its words is among those, which are parted by spaces. */
bool heading_has(struct span heading, const char *words);

/* Where spaces part a line, joins the words of such headings as "# cells" and "L2 error". */
void headings_join(struct row *row);

#endif
