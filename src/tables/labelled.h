/* A log whose numbers have labels, as in "h=0.125 E=3.2e-2", as a table. A mesh may take one line
 * or several, and other lines may stand between. */
#ifndef PUMICE_TABLES_LABELLED_H
#define PUMICE_TABLES_LABELLED_H

#include "base/text.h"

/* Sets *plain, for the caller to free, unless the text is no such log, or holds a table too. Its
 * first line has the headings, and each mesh's row stands that one line below where the mesh began.
 */
pum_status labelled_to_plain(const char *text, char **plain, pum_error *error);

#endif
