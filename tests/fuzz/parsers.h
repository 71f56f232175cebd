/* Each parser on any bytes, with what follows from it up to the first mesh. */
#ifndef PUMICE_TESTS_PARSERS_H
#define PUMICE_TESTS_PARSERS_H

#include "base/error.h"

#include <stddef.h>

/* The parser is "ini", "csv", "xyz" or "msh". Bad input is reported as from the file "input". */
pum_status parse_bytes(const char *parser, const void *data, size_t size, pum_error *error);

#endif
