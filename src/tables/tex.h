/* A table in TeX, as one that is parted by bars. */
#ifndef PUMICE_TABLES_TEX_H
#define PUMICE_TABLES_TEX_H

#include "base/text.h"

/* Sets *plain, for the caller to free, unless the text is no such table. Lines keep their numbers,
 * unless a row takes several. */
pum_status tex_to_plain(const char *text, char **plain, pum_error *error);

#endif
