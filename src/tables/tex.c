#include "tables/tex.h"

#include "base/memory.h"

enum { MOST_SPANNED = 64 };

/* A group in braces, which the text moves past; empty if none starts there. */
static struct span take_group(const char **c, const char *end)
{
    const char *begin = *c;
    int depth = 0;
    for (; *c < end && (depth > 0 || (*c == begin && **c == '{')); ++*c)
        depth += (**c == '{') - (**c == '}');
    return *c - begin >= 2 ? (struct span){begin + 1, (size_t)(*c - begin) - 2} : span_of("");
}

/* After a backslash. Commands that only change the type are dropped, and their arguments kept.
 * `spanned` gets the further columns that the entry takes. */
static const char *convert_command(const char *c, const char *end, struct growing_text *out,
                                   int *spanned)
{
    size_t length = 0;
    while (c + length < end && is_name_start(c[length]) && c[length] != '_')
        length++;
    const struct span name = {c, length};
    c += length;
    if (length == 0) {
        text_append(out, "%.*s", c < end && (*c == '%' || *c == '_'), c);
        return c + (c < end);
    }
    if (span_is_among(name, "frac tfrac dfrac nicefrac sfrac")) {
        const struct span above = take_group(&c, end);
        text_append(out, "%.*s/", SPAN_ARGUMENTS(above));
    } else if (span_is_among(name, "multicolumn multirow")) {
        double count = 1;
        (void)span_to_number(take_group(&c, end), &count);
        (void)take_group(&c, end);
        *spanned = span_equals(name, "multicolumn") && count > 1 && count < MOST_SPANNED
                       ? (int)count - 1
                       : 0;
    } else if (span_is_among(name, "times cdot infty pi")) {
        text_append(out, "%s",
                    span_equals(name, "pi") ? "pi" : (span_equals(name, "infty") ? "inf" : "*"));
    }
    return c;
}

static void convert_row(const char *c, const char *end, struct growing_text *out)
{
    for (int spanned = 0; c < end && *c != '%';) {
        const char own = *c++;
        if (own == '\\')
            c = convert_command(c, end, out, &spanned);
        else if (own == '&')
            for (spanned++; spanned > 0; spanned--)
                text_append(out, "|");
        else if (strchr("${}|~", own) == NULL)
            text_append(out, "%c", own);
    }
}

pum_status tex_to_plain(const char *text, char **plain, pum_error *error)
{
    const char *first = strchr(text, '&');
    if (first == NULL || strstr(first, "\\\\") == NULL)
        return PUM_OK;
    struct growing_text out = {0};
    for (const char *line = text, *end; *line != '\0'; line = end + (*end == '\n')) {
        end = line + strcspn(line, "\n");
        /* An entry that spans columns may have a line of its own. */
        const struct span own = span_trim((struct span){line, (size_t)(end - line)});
        const bool goes_on = own.length > 0 && own.start[own.length - 1] == '&',
                   last_part = out.length > 0 && !out.failed && out.start[out.length - 1] == '|';
        if (last_part || memchr(line, '&', (size_t)(end - line)) != NULL)
            convert_row(line, own.start + own.length, &out);
        text_append(&out, "%s", goes_on ? "" : "\n");
    }
    return text_finish(&out, plain, error);
}
