#include "formats/textfile.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

static pum_status cannot_read(const char *path, pum_error *error)
{
    char cause[128] = "unknown error";
    (void)strerror_r(errno, cause, sizeof cause);
    return PUM_BAD_INPUT(error, "%s: cannot read the file: %s", path, cause);
}

/* The file may be a pipe, so its size is not known in advance. */
static pum_status read_bytes(FILE *file, const char *path, size_t most, char **bytes, size_t *size,
                             pum_error *error)
{
    enum { STEP = 1 << 14 };
    size_t capacity = 0, got = 0;
    struct stat known;
    const bool too_large =
        fstat(fileno(file), &known) == 0 && S_ISREG(known.st_mode) && (size_t)known.st_size > most;
    do {
        if (too_large || *size > most)
            return PUM_BAD_INPUT(error, "%s: the file is larger than %zu MB", path, most >> 20);
        PUM_TRY(PUM_RESERVE(*bytes, capacity, *size + STEP + 1, error));
        got = fread(*bytes + *size, 1, STEP, file);
        *size += got;
    } while (got == STEP);
    (*bytes)[*size] = '\0';
    return ferror(file) ? cannot_read(path, error) : PUM_OK;
}

enum byte_order { NOT_UTF16, LOW_BYTE_FIRST, HIGH_BYTE_FIRST };

/* Without a mark, UTF-16 shows in the zero byte of its first character. */
static enum byte_order byte_order_of(const unsigned char *bytes, size_t size)
{
    if (size < 2 || size % 2 != 0)
        return NOT_UTF16;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] != 0 && bytes[1] == 0))
        return LOW_BYTE_FIRST;
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (bytes[0] == 0 && bytes[1] != 0))
        return HIGH_BYTE_FIRST;
    return NOT_UTF16;
}

/* Characters beyond the basic plane can only stand in comments, and become '?'. */
static pum_status convert_utf16(enum byte_order order, char **text, size_t *size, pum_error *error)
{
    const unsigned char *in = (const unsigned char *)*text;
    unsigned char *out;
    PUM_TRY(PUM_ALLOCATE(out, *size / 2 * 3 + 1, error));
    size_t length = 0;
    for (size_t i = 0; i + 1 < *size; i += 2) {
        const int unit = order == LOW_BYTE_FIRST ? in[i] | in[i + 1] << 8 : in[i] << 8 | in[i + 1];
        if (unit < 0x80 || (unit >= 0xd800 && unit < 0xe000)) {
            out[length++] = (unsigned char)(unit < 0x80 ? unit : '?');
            continue;
        }
        if (unit >= 0x800)
            out[length++] = (unsigned char)(0xe0 | unit >> 12);
        out[length++] =
            (unsigned char)(unit >= 0x800 ? 0x80 | (unit >> 6 & 0x3f) : 0xc0 | unit >> 6);
        out[length++] = (unsigned char)(0x80 | (unit & 0x3f));
    }
    free(*text);
    *text = (char *)out;
    *size = length;
    return PUM_OK;
}

struct change {
    const char *from, *to; /* which is no longer */
};

static void apply_changes(const struct change *changes, int count, char *text)
{
    char *out = text;
    while (*text != '\0') {
        int k = *text >= ' ' && *text <= '~' ? count : 0;
        while (k < count && strncmp(text, changes[k].from, strlen(changes[k].from)) != 0)
            k++;
        if (k == count) {
            *out++ = *text++;
            continue;
        }
        text += strlen(changes[k].from);
        for (const char *c = changes[k].to; *c != '\0'; c++)
            *out++ = *c;
    }
    *out = '\0';
}

void text_make_plain(char *text)
{
    static const struct change changes[] = {
        {"\r\n", "\n"},        {"\r", "\n"},
        {"\xef\xbb\xbf", ""},                         /* byte-order mark */
        {"\xe2\x80\x8b", ""},                         /* zero-width space */
        {"\xe2\x88\x92", "-"}, {"\xe2\x80\x93", "-"}, /* minus sign, en dash */
        {"\xc2\xa0", " "},     {"\xe2\x80\xaf", " "},
        {"\xe2\x80\x89", " "}, /* no-break and thin spaces */
        {"\x1a", ""},          /* the end-of-file mark of DOS */
    };
    apply_changes(changes, COUNT_OF(changes), text);
}

void text_make_ascii(char *text)
{
    static const struct change changes[] = {{"\u3000", " "},  {"\u201c", "\""}, {"\u201d", "\""},
                                            {"\u2018", "'"},  {"\u2019", "'"},  {"\u00d7", "*"},
                                            {"\u00b7", "*"},  {"\u00b2", "^2"}, {"\u00b3", "^3"},
                                            {"\u03c0", "pi"}, {"\u00f6", "o"}};
    enum { FIRST_WIDE = 0xff01, LAST_WIDE = 0xff5e };
    char *out = text;
    for (const unsigned char *in = (const unsigned char *)text; *in != '\0';) {
        const bool three = in[0] == 0xef && in[1] >> 6 == 2 && in[2] >> 6 == 2;
        const int code = three ? 0xf000 | (in[1] & 0x3f) << 6 | (in[2] & 0x3f) : 0;
        const bool wide = code >= FIRST_WIDE && code <= LAST_WIDE;
        *out++ = (char)(wide ? '!' + code - FIRST_WIDE : *in);
        in += wide ? 3 : 1;
    }
    *out = '\0';
    apply_changes(changes, COUNT_OF(changes), text);
}

pum_status file_read(const char *path, size_t most, char **bytes, size_t *size, pum_error *error)
{
    *bytes = NULL;
    *size = 0;
    FILE *file = fopen(path, "rb");
    if (file == NULL)
        return cannot_read(path, error);
    const pum_status status = read_bytes(file, path, most, bytes, size, error);
    (void)fclose(file);
    return status;
}

pum_status text_decode(const char *path, char **text, size_t size, pum_error *error)
{
    const enum byte_order order = byte_order_of((const unsigned char *)*text, size);
    if (order != NOT_UTF16)
        PUM_TRY(convert_utf16(order, text, &size, error));
    if (strlen(*text) < size) {
        int line = 1;
        for (const char *c = *text; *c != '\0'; c++)
            line += *c == '\n';
        return PUM_BAD_INPUT(error, "%s:%d: the file has a zero byte; save it as UTF-8 text", path,
                             line);
    }
    text_make_plain(*text);
    return PUM_OK;
}

pum_status textfile_read(const char *path, char **text, pum_error *error)
{
    size_t size;
    PUM_TRY(file_read(path, MAX_FILE_BYTES, text, &size, error));
    return text_decode(path, text, size, error);
}
