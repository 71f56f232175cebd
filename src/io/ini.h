/* The syntax of a problem file.
 *
 * inih would do this job, but its line limit and its other options are process-wide, and belong to
 * the host. */
#ifndef PUMICE_IO_INI_H
#define PUMICE_IO_INI_H

#include "io/settings.h"

/* Fills empty settings from `text`, which is overwritten. `path` is for messages. */
pum_status ini_parse(char *text, const char *path, struct settings *settings, pum_error *error);

#endif
