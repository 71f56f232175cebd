#include "formats/gmsh_stream.h"

#include "base/print.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>

void stream_refuse(struct stream *stream, const char *format, ...)
{
    if (stream->status != PUM_OK)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)print_list(stream->error->message, sizeof stream->error->message, format, arguments);
    va_end(arguments);
    int line = 1;
    for (const char *c = stream->begin; c + 1 < stream->at; c++)
        line += *c == '\n';
    stream->status = stream->binary
                         ? error_locate(stream->error, PUM_ERROR_INPUT, stream->path)
                         : error_locate_line(stream->error, PUM_ERROR_INPUT, stream->path, line);
}

bool stream_absorb(struct stream *stream, pum_status status)
{
    stream->status = stream->status != PUM_OK ? stream->status : status;
    return stream->status == PUM_OK;
}

struct span stream_word(struct stream *stream)
{
    while (is_space(*stream->at))
        stream->at++;
    const char *begin = stream->at;
    while (stream->at < stream->end && !is_space(*stream->at))
        stream->at++;
    return (struct span){begin, (size_t)(stream->at - begin)};
}

char stream_peek(const struct stream *stream)
{
    const char *at = stream->at;
    while (is_space(*at))
        at++;
    return *at;
}

struct span stream_line(struct stream *stream)
{
    const char *begin = stream->at, *end = memchr(begin, '\n', (size_t)(stream->end - begin));
    stream->at = end != NULL ? end + 1 : stream->end;
    return span_trim((struct span){begin, (size_t)(stream->at - begin)});
}

static void end_early(struct stream *stream)
{
    stream_refuse(stream, "the file ends too soon, or a count in it is wrong; save it again");
}

static double text_number(struct stream *stream, bool whole)
{
    const struct span word = stream_word(stream);
    double number = 0;
    if (word.length == 0 || word.start[0] == '$')
        end_early(stream);
    else if (!span_to_number(word, &number) ||
             (whole && (number != floor(number) || fabs(number) > 2 / DBL_EPSILON)))
        stream_refuse(stream, "expected a %snumber, not '%.*s'", whole ? "whole " : "",
                      SPAN_ARGUMENTS(word));
    return stream->status == PUM_OK ? number : 0;
}

/* `number` starts as 0. */
static void take_bytes(struct stream *stream, void *number, size_t size)
{
    if ((size_t)(stream->end - stream->at) < size)
        end_early(stream);
    for (size_t i = 0; stream->status == PUM_OK && i < size; i++)
        ((char *)number)[stream->swapped ? size - 1 - i : i] = *stream->at++;
}

int64_t stream_text_integer(struct stream *stream)
{
    return (int64_t)text_number(stream, true);
}

int64_t stream_integer(struct stream *stream)
{
    int32_t number = 0;
    if (!stream->binary)
        return stream_text_integer(stream);
    take_bytes(stream, &number, sizeof number);
    return number;
}

int64_t stream_size(struct stream *stream)
{
    int64_t number = 0;
    if (!stream->binary || stream->size_bytes != sizeof number)
        return stream_integer(stream);
    take_bytes(stream, &number, sizeof number);
    return number;
}

double stream_real(struct stream *stream)
{
    double number = 0;
    if (!stream->binary)
        return text_number(stream, false);
    take_bytes(stream, &number, sizeof number);
    return number;
}

int64_t stream_count(struct stream *stream, int64_t count)
{
    if (count < 0 || count > (stream->end - stream->at) / 2)
        end_early(stream);
    return stream->status == PUM_OK ? count : 0;
}
