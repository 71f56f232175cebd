/* A solution as a file of its own, which docs/files.md describes. Every version that was ever
 * written must stay readable, and tests/formats/saved has files of each. */
#ifndef PUMICE_FORMATS_SAVED_H
#define PUMICE_FORMATS_SAVED_H

#include "driver/history.h"

/* The caller frees the bytes, even on failure. The history keeps its values. */
pum_status saved_write(struct history *history, unsigned char **bytes, size_t *size,
                       pum_error *error);

/* Into a zeroed history. */
pum_status saved_read(unsigned char *bytes, size_t size, struct history *history, pum_error *error);

#endif
