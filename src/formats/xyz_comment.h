/* What the free text of an XYZ file says about its numbers. */
#ifndef PUMICE_FORMATS_XYZ_COMMENT_H
#define PUMICE_FORMATS_XYZ_COMMENT_H

#include "base/text.h"

/* Whether the phrase stands in the line, in any case. If so, `after` may get the rest. */
bool comment_mentions(struct span line, const char *phrase, struct span *after);

/* "coordinates in bohr" and "units=bohr" declare a unit; "R = 2 bohr" and "from bohr" do not. */
enum { DECLARES_BOHR = 1, DECLARES_ANGSTROM = 2 };
int comment_declared_units(struct span line);

/* The columns, from 0, of an atom's element and of its x. */
struct atom_columns {
    int element, position;
};

/* From the Properties of extended XYZ. Without those, `found` is false and nothing changes. */
pum_status comment_columns(struct span line, struct atom_columns *columns, bool *found,
                           pum_error *error);

#endif
