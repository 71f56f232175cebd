/* Bytes that are written and read by the same calls, so that a format is described once.
 *
 * Every number takes eight bytes, the least significant first: a two's complement integer, or an
 * IEEE 754 double. */
#ifndef PUMICE_FORMATS_BINARY_H
#define PUMICE_FORMATS_BINARY_H

#include "base/memory.h"

#include <stdint.h>

enum { BINARY_WORD = 8 };

/* After the first failure nothing more is written, and each integer reads as its least value. */
struct binary {
    bool reading;
    unsigned char *bytes;
    size_t at, size; /* the second is the capacity, in writing */
    pum_status status;
    pum_error *error;
    int version; /* of the format */
};

/* Takes on a failure, unless it has one. True if all is well. */
bool binary_absorb(struct binary *binary, pum_status status);

/* Fails unless that holds. `what` names the thing that is wrong. */
bool binary_expect(struct binary *binary, bool holds, const char *what);

void binary_bytes(struct binary *binary, void *bytes, size_t size);
void binary_reals(struct binary *binary, double *reals, size_t count);

/* These take the value to write, and return the one written or read. A count is of things that take
 * at least a word each. */
int binary_integer(struct binary *binary, int value, int least, int most, const char *what);
int binary_count(struct binary *binary, int value, int least, const char *what);

/* A string in an array of that size. */
void binary_text(struct binary *binary, char *text, size_t size);

/* Whether so many words are left to read. It fails if not. */
bool binary_has_room(struct binary *binary, size_t words);

/* True if there is such an array. In reading, it is first allocated, if the words left can fill it.
 */
#define BINARY_ARRAY(binary, array, count)                                                         \
    (((array) = binary_array(binary, array, count, sizeof *(array))) != NULL)
void *binary_array(struct binary *binary, void *array, size_t count, size_t size);

/* The CRC-32 of ISO 3309, as in gzip and PNG. */
uint32_t binary_checksum(const unsigned char *bytes, size_t size);

/* Those that stand at one place. */
uint64_t binary_word_at(const unsigned char *bytes);
void binary_set_word(unsigned char *bytes, uint64_t word);

#endif
