#include "formats/binary.h"

#include <limits.h>

bool binary_absorb(struct binary *binary, pum_status status)
{
    binary->status = binary->status != PUM_OK ? binary->status : status;
    return binary->status == PUM_OK;
}

bool binary_expect(struct binary *binary, bool holds, const char *what)
{
    if (binary->status == PUM_OK && !holds)
        binary->status =
            PUM_BAD_INPUT(binary->error, "%s is invalid, before byte %zu", what, binary->at);
    return binary->status == PUM_OK;
}

bool binary_has_room(struct binary *binary, size_t words)
{
    return binary_expect(
        binary, !binary->reading || words <= (binary->size - binary->at) / BINARY_WORD, "a count");
}

void *binary_array(struct binary *binary, void *array, size_t count, size_t size)
{
    if (binary->reading && binary_has_room(binary, count)) {
        array = memory_allocate(count, size);
        binary->status = memory_check(array, true, binary->error);
    }
    return array;
}

void binary_bytes(struct binary *binary, void *bytes, size_t size)
{
    if (!binary->reading && binary->status == PUM_OK)
        binary->status = PUM_RESERVE(binary->bytes, binary->size, binary->at + size, binary->error);
    if (!binary_expect(binary, size <= binary->size - binary->at, "a count"))
        return;
    if (binary->reading)
        memcpy(bytes, binary->bytes + binary->at, size);
    else
        memcpy(binary->bytes + binary->at, bytes, size);
    binary->at += size;
}

uint64_t binary_word_at(const unsigned char *bytes)
{
    uint64_t word = 0;
    for (int k = 0; k < BINARY_WORD; k++)
        word |= (uint64_t)bytes[k] << CHAR_BIT * k;
    return word;
}

void binary_set_word(unsigned char *bytes, uint64_t word)
{
    for (int k = 0; k < BINARY_WORD; k++)
        bytes[k] = (unsigned char)(word >> CHAR_BIT * k);
}

static uint64_t pass_word(struct binary *binary, uint64_t word)
{
    unsigned char bytes[BINARY_WORD];
    binary_set_word(bytes, word);
    binary_bytes(binary, bytes, sizeof bytes);
    return binary_word_at(bytes);
}

void binary_reals(struct binary *binary, double *reals, size_t count)
{
    for (size_t k = 0; k < count && binary->status == PUM_OK; k++) {
        uint64_t word;
        memcpy(&word, reals + k, sizeof word);
        word = pass_word(binary, word);
        if (binary->reading)
            memcpy(reals + k, &word, sizeof word);
    }
}

int binary_integer(struct binary *binary, int value, int least, int most, const char *what)
{
    const int64_t passed = (int64_t)pass_word(binary, (uint64_t)value);
    if (!binary->reading)
        return value;
    return binary_expect(binary, passed >= least && passed <= most, what) ? (int)passed : least;
}

int binary_count(struct binary *binary, int value, int least, const char *what)
{
    const int count = binary_integer(binary, value, least, INT_MAX / BINARY_WORD, what);
    return binary_has_room(binary, (size_t)count) || !binary->reading ? count : least;
}

void binary_text(struct binary *binary, char *text, size_t size)
{
    const int length =
        binary_integer(binary, (int)strlen(text), 0, (int)size - 1, "the length of a text");
    binary_bytes(binary, text, (size_t)length);
}

uint32_t binary_checksum(const unsigned char *bytes, size_t size)
{
    uint32_t table[UCHAR_MAX + 1], remainder = UINT32_MAX;
    for (uint32_t byte = 0; byte <= UCHAR_MAX; byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < CHAR_BIT; bit++)
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1) * 0xedb88320U;
    }
    for (size_t i = 0; i < size; i++)
        remainder = remainder >> CHAR_BIT ^ table[(remainder ^ bytes[i]) & UCHAR_MAX];
    return ~remainder;
}
