#include "io/ini.h"

#include "base/memory.h"
#include "formats/textfile.h"

struct reader {
    char *next; /* the start of the first unread line, or NULL */
    int line;   /* the number of the last one read */
};

/* The next line, without its comment. None starts within the quotes around a value. */
static struct span peek(const struct reader *reader)
{
    const char *text = reader->next, *value = text + strcspn(text, "\n;#=");
    value += *value == '=' ? 1 + strspn(value + 1, " \t") : 0;
    if (*value == '"' || *value == '\'') {
        const char *end = value + 1 + strcspn(value + 1, *value == '"' ? "\"\n" : "'\n");
        value = *end == *value ? end : value;
    }
    return (struct span){text, (size_t)(value - text) + strcspn(value, "\n;#")};
}

static void skip(struct reader *reader)
{
    char *end = strchr(reader->next, '\n');
    reader->next = end == NULL ? NULL : end + 1;
    reader->line++;
}

static bool starts_statement(struct span line)
{
    const size_t name = span_name_length(line);
    const struct span rest = span_trim((struct span){line.start + name, line.length - name});
    const bool assigns =
        rest.length > 0 && rest.start[0] == '=' && !(rest.length > 1 && rest.start[1] == '=');
    return line.start[0] == '[' || (name > 0 && assigns);
}

/* A value goes on after a backslash or an operator, and in a line that is indented or starts with
 * an operator; but never into a line that starts a statement. */
static bool continues(struct span value, struct span raw)
{
    const struct span line = span_trim(raw);
    return !starts_statement(line) &&
           (is_space(raw.start[0]) || strchr("+-*/^),?:&|", line.start[0]) != NULL ||
            strchr("\\=+-*/^(,?:&|", value.start[value.length - 1]) != NULL);
}

/* Takes the next line, and moves the lines that continue it up behind it. */
static struct span read_statement(struct reader *reader)
{
    char *text = reader->next;
    const struct span first = span_trim(peek(reader));
    const size_t begin = (size_t)(first.start - text);
    struct span statement = first;
    skip(reader);
    while (statement.length > 0 && statement.start[0] != '[' && reader->next != NULL) {
        const struct span raw = peek(reader), line = span_trim(raw);
        if (line.length > 0 && !continues(statement, raw))
            break;
        skip(reader);
        if (line.length == 0)
            continue;
        statement.length -= statement.start[statement.length - 1] == '\\';
        text[begin + statement.length++] = ' ';
        memmove(text + begin + statement.length, line.start, line.length);
        statement.length += line.length;
    }
    return statement;
}

struct parse {
    struct settings *settings;
    struct address address;
    bool in_section;
};

static pum_status parse_heading(struct parse *parse, struct span statement, const char *place,
                                pum_error *error)
{
    if (statement.length < 2 || statement.start[statement.length - 1] != ']')
        return PUM_BAD_INPUT(error,
                             "a section's heading stands alone in brackets, as in [problem]");
    struct address *address = &parse->address;
    PUM_TRY(section_parse(span_trim((struct span){statement.start + 1, statement.length - 2}),
                          &address->section, &address->name, error));
    parse->in_section = true;
    address->key = span_of("");
    return settings_append(parse->settings, *address, address->key, place, true, error);
}

static pum_status parse_assignment(struct parse *parse, struct span statement, const char *place,
                                   pum_error *error)
{
    const char *equals = memchr(statement.start, '=', statement.length);
    if (equals == NULL)
        return PUM_BAD_INPUT(error, "expected 'key = value' or a [section], not '%.*s'",
                             SPAN_ARGUMENTS(statement));
    const size_t before = (size_t)(equals - statement.start);
    const struct span key = span_trim((struct span){statement.start, before});
    const struct span value = span_trim((struct span){equals + 1, statement.length - before - 1});
    if (!parse->in_section)
        return PUM_BAD_INPUT(
            error, "'%.*s' stands before any section; put a heading such as [problem] above it",
            SPAN_ARGUMENTS(key));
    struct address *address = &parse->address;
    address->key = key;
    PUM_TRY(key_check(address->section, key, error));
    if (value.length == 0)
        return PUM_BAD_INPUT(error, "'%.*s' has no value", SPAN_ARGUMENTS(key));
    const struct setting *earlier =
        key_repeats(address->section, key) ? NULL : settings_next(parse->settings, *address, NULL);
    if (earlier != NULL)
        return PUM_BAD_INPUT(error, "'%.*s' was given at %s already; keep one of them",
                             SPAN_ARGUMENTS(key), earlier->place);
    return settings_append(parse->settings, *address, value, place, true, error);
}

/* Makes ASCII of what stands before the value of a line, unless that is a section with a name. */
static void tidy_key(char *line)
{
    static const char wide_equals[] = "\uff1d";
    size_t length = 0;
    while (strchr("\n=.", line[length]) == NULL &&
           strncmp(line + length, wide_equals, strlen(wide_equals)) != 0)
        length++;
    length += line[length] == wide_equals[0] ? strlen(wide_equals) : 0;
    const char after = line[length];
    line[length] = '\0';
    text_make_ascii(line);
    const size_t kept = strlen(line);
    memset(line + kept, ' ', length - kept);
    line[length] = after;
}

pum_status ini_parse(char *text, const char *path, struct settings *settings, pum_error *error)
{
    for (char *line = text; line != NULL; line = strchr(line, '\n'))
        tidy_key(line += *line == '\n');
    struct reader reader = {0};
    reader.next = text;
    struct parse parse = {.settings = settings};
    PUM_TRY(text_format(&settings->top, error, "%s:1", path));
    while (reader.next != NULL) {
        const int line = reader.line + 1;
        const struct span statement = read_statement(&reader);
        if (statement.length == 0)
            continue;
        SCOPED char *place = NULL;
        PUM_TRY(text_format(&place, error, "%s:%d", path, line));
        PUM_TRY(error_locate(error,
                             (statement.start[0] == '[' ? parse_heading : parse_assignment)(
                                 &parse, statement, place, error),
                             place));
    }
    return PUM_OK;
}
