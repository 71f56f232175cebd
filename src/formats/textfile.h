/* Reads a text file, however it was saved. */
#ifndef PUMICE_FORMATS_TEXTFILE_H
#define PUMICE_FORMATS_TEXTFILE_H

#include "base/error.h"

#include <stddef.h>

enum { MAX_FILE_BYTES = 16 << 20 };

/* The file as a string that the caller frees, even on failure. It may be UTF-8, UTF-16 or have an
 * 8-bit code page in its comments; a byte-order mark is dropped, and every line ends in '\n'. */
pum_status textfile_read(const char *path, char **text, pum_error *error);

/* Its two halves. The bytes, of which there may be `most`, are followed by a zero. */
pum_status file_read(const char *path, size_t most, char **bytes, size_t *size, pum_error *error);
pum_status text_decode(const char *path, char **text, size_t size, pum_error *error);

/* Turns the minus signs, dashes and spaces that come with pasted text into ASCII, in place. */
void text_make_plain(char *text);

/* The same for full-width letters, curly quotes and the signs of typeset formulas. A file's name
 * may have those, so it is for keys and other values only. */
void text_make_ascii(char *text);

#endif
