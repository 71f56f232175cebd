/* Molecules from XYZ files. */
#ifndef PUMICE_FORMATS_XYZ_H
#define PUMICE_FORMATS_XYZ_H

#include "base/notes.h"
#include "coefficient/coefficients.h"

enum { MAX_NUCLEI = 10000 };

/* Adds the atoms of the first frame to the nuclei, in bohr, and notes their formula. `path` is for
 * messages. */
pum_status xyz_parse(const char *text, const char *path, struct coefficients *coefficients,
                     struct notes *notes, pum_error *error);

#endif
