#include "output/sink.h"

#include "base/memory.h"
#include "base/print.h"
#include "base/text.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static pum_status cannot_write(const struct sink *sink, pum_error *error)
{
    char cause[128] = "unknown error";
    (void)strerror_r(sink->failure, cause, sizeof cause);
    return PUM_FAIL(error, PUM_ERROR_OUTPUT, "cannot write %s: %s", sink->path, cause);
}

static void note(struct sink *sink, bool succeeded)
{
    if (!succeeded && sink->failure == 0)
        sink->failure = errno != 0 ? errno : EIO;
}

/* For a sink that has its path. */
static pum_status open_draft(struct sink *sink, pum_error *error)
{
    const char *slash = strrchr(sink->path, '/'), *name = slash != NULL ? slash + 1 : sink->path;
    /* The address tells this process's threads apart. */
    PUM_TRY(text_format(&sink->draft, error, "%.*s.%s.%ld-%p.part", (int)(name - sink->path),
                        sink->path, name, (long)getpid(), (void *)sink));
    sink->file = fopen(sink->draft, "wx");
    note(sink, sink->file != NULL);
    return sink->file != NULL ? PUM_OK : cannot_write(sink, error);
}

pum_status sink_open(struct sink *sink, const char *folder, const char *name, pum_error *error)
{
    *sink = (struct sink){0};
    PUM_TRY(text_format(&sink->path, error, "%s/%s", folder, name));
    return open_draft(sink, error);
}

pum_status sink_close(struct sink *sink, pum_status status, pum_error *error)
{
    if (sink->file != NULL) {
        note(sink, fflush(sink->file) == 0 && fsync(fileno(sink->file)) == 0);
        note(sink, fclose(sink->file) == 0);
        if (status == PUM_OK && sink->failure == 0)
            note(sink, rename(sink->draft, sink->path) == 0);
        if (status == PUM_OK && sink->failure != 0)
            status = cannot_write(sink, error);
        if (status != PUM_OK)
            (void)remove(sink->draft);
    }
    free(sink->path);
    free(sink->draft);
    return status;
}

static void put(struct sink *sink, const char *text, size_t size)
{
    note(sink, sink->failure != 0 || fwrite(text, 1, size, sink->file) == size);
}

static pum_status write_straight(struct sink *sink, const void *bytes, size_t size,
                                 pum_error *error)
{
    FILE *file = fopen(sink->path, "w");
    note(sink, file != NULL && fwrite(bytes, 1, size, file) == size);
    note(sink, file == NULL || fclose(file) == 0);
    return sink->failure == 0 ? PUM_OK : cannot_write(sink, error);
}

pum_status sink_write_file(const char *path, const void *bytes, size_t size, pum_error *error)
{
    struct sink sink = {0};
    struct stat there;
    PUM_TRY(span_copy(span_of(path), &sink.path, error));
    if (lstat(path, &there) == 0 && !S_ISREG(there.st_mode))
        return sink_close(&sink, write_straight(&sink, bytes, size, error), error);
    const pum_status status = open_draft(&sink, error);
    if (status == PUM_OK)
        put(&sink, bytes, size);
    return sink_close(&sink, status, error);
}

void sink_text(struct sink *sink, const char *text)
{
    put(sink, text, strlen(text));
}

void sink_print(struct sink *sink, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    (void)print_list(text, sizeof text, format, arguments);
    va_end(arguments);
    sink_text(sink, text);
}

static void spell(uint32_t group, char text[4])
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (int k = 0; k < 4; k++)
        text[k] = digits[group >> (18 - 6 * k) & 63];
}

void sink_encode(struct sink *sink, const void *bytes, size_t size)
{
    char text[1024];
    size_t length = 0;
    for (size_t i = 0; i < size; i++) {
        sink->group = sink->group << 8 | ((const unsigned char *)bytes)[i];
        sink->waiting = (sink->waiting + 1) % 3;
        if (sink->waiting == 0) {
            spell(sink->group, text + length);
            length += 4;
        }
        if (length == sizeof text || i + 1 == size) {
            put(sink, text, length);
            length = 0;
        }
    }
}

void sink_end_code(struct sink *sink)
{
    char text[4];
    spell(sink->group << 8 * (3 - sink->waiting), text);
    memset(text + sink->waiting + 1, '=', (size_t)(3 - sink->waiting));
    put(sink, text, sink->waiting > 0 ? 4 : 0);
    sink->waiting = 0;
}
