/* The numbers and lines of a Gmsh file, in ASCII or binary. */
#ifndef PUMICE_FORMATS_GMSH_STREAM_H
#define PUMICE_FORMATS_GMSH_STREAM_H

#include "base/error.h"
#include "base/text.h"

#include <stdint.h>

/* After the first failure, every number is 0. */
struct stream {
    const char *path, *begin, *at, *end; /* there is a zero byte at the end */
    bool binary, swapped;
    size_t size_bytes; /* of a binary count */
    pum_status status;
    pum_error *error;
};

/* Fails at the current line, unless it has already. */
void stream_refuse(struct stream *stream, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Takes on the status of something else, unless it has failed already. True if all is well. */
bool stream_absorb(struct stream *stream, pum_status status);

/* The next word of text; and what is left of the line, with its end. */
struct span stream_word(struct stream *stream);
struct span stream_line(struct stream *stream);

/* The first character of the next word, which stays unread. */
char stream_peek(const struct stream *stream);

/* What Gmsh calls an int, a size_t and a double. The first is text even in a binary file. */
int64_t stream_text_integer(struct stream *stream);
int64_t stream_integer(struct stream *stream);
int64_t stream_size(struct stream *stream);
double stream_real(struct stream *stream);

/* Returns a count of things to come, or fails if the rest of the file is too short for it. */
int64_t stream_count(struct stream *stream, int64_t count);

#endif
