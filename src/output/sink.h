/* A file that appears whole or not at all: it is written beside its place, and then renamed. */
#ifndef PUMICE_OUTPUT_SINK_H
#define PUMICE_OUTPUT_SINK_H

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

/* A failure to write shows when it is closed. */
struct sink {
    FILE *file;
    char *path, *draft;
    int failure;    /* errno of the first */
    uint32_t group; /* bytes that wait for base 64 */
    int waiting;
};

/* Call sink_close() whether or not this succeeds. */
pum_status sink_open(struct sink *sink, const char *folder, const char *name, pum_error *error);

/* Keeps the file if `status`, that of making its contents, is PUM_OK. */
pum_status sink_close(struct sink *sink, pum_status status, pum_error *error);

/* All three, for a file of those bytes. A device, a pipe or a link is written straight. */
pum_status sink_write_file(const char *path, const void *bytes, size_t size, pum_error *error);

void sink_text(struct sink *sink, const char *text);

/* Up to 500 characters, with a decimal point under any locale. */
void sink_print(struct sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds to a run of base 64; and ends it. */
void sink_encode(struct sink *sink, const void *bytes, size_t size);
void sink_end_code(struct sink *sink);

#endif
