#include "tables/sheet.h"

#include "base/numbers.h"

static bool ends_entry(const char *c, char separator)
{
    if (separator == '\n')
        return is_space(c[0]) && (c[0] == '\t' || is_space(c[1]));
    return separator == ' ' ? is_space(*c) : *c == separator;
}

/* Returns where the next entry starts. Quotes are dropped, and hide separators. */
static const char *take_entry(const char *c, const char *end, char separator, struct span *text)
{
    while (c < end && is_space(*c) && (*c != separator || separator == ' '))
        c++;
    const char *begin = c;
    bool quoted = false;
    for (; c < end && (quoted || !ends_entry(c, separator)); c++)
        quoted ^= *c == '"' && *begin == '"';
    *text = span_trim((struct span){begin, (size_t)(c - begin)});
    if (text->length >= 2 && *begin == '"' && begin[text->length - 1] == '"')
        *text = (struct span){begin + 1, text->length - 2};
    return c + 1;
}

static bool has_letter_or_digit(struct span text)
{
    for (size_t i = 0; i < text.length; i++)
        if (is_digit(text.start[i]) || (is_name_start(text.start[i]) && text.start[i] != '_') ||
            (text.start[i] & 0x80))
            return true;
    return false;
}

/* As a rate is, after its error. */
static bool is_in_brackets(struct span text)
{
    return text.length >= 2 && text.start[0] == '(' && text.start[text.length - 1] == ')';
}

static void split(const char *c, const char *end, char separator, struct row *row)
{
    row->count = row->numbers = row->words = 0;
    row->overlong = false;
    for (int column = 0; c < end; column++) {
        struct span text;
        c = take_entry(c, end, separator, &text);
        if (separator == ' ' && row->numbers > 0 && is_in_brackets(text)) {
            column--;
            continue;
        }
        if (column >= MAX_COLUMNS) {
            row->overlong |= text.length > 0;
            continue;
        }
        const struct entry *entry =
            memcpy(&row->entries[column], (struct entry[]){entry_read(text)}, sizeof *entry);
        row->count = text.length > 0 ? column + 1 : row->count;
        row->numbers += entry->numeric;
        row->words += !entry->numeric && has_letter_or_digit(text);
    }
}

/* A logger's, such as "DEAL::" or "DEAL:0:cg::". */
static const char *after_log_prefix(const char *line)
{
    const char *after = line;
    for (const char *c = line; is_name_start(*c) || (c > line && (is_digit(*c) || *c == ':')); c++)
        after = c[0] == ':' && c[1] == ':' ? c + 2 : after;
    return after;
}

bool sheet_next(struct sheet *sheet, struct row *row)
{
    while (sheet->next != NULL) {
        const char *begin = sheet->next, *end = begin + strcspn(begin, "\n");
        sheet->next = *end == '\n' ? end + 1 : NULL;
        row->line = ++sheet->line;
        begin = after_log_prefix(begin);
        const char *first = begin + strspn(begin, " ");
        row->comment = (*first == '#' || *first == '%') &&
                       !entry_is_missing((struct span){first, strcspn(first, ",;|\t \n")});
        begin = row->comment ? first + 1 : begin;
        const char *remark = memchr(begin, '#', (size_t)(end - begin));
        split(begin, end, sheet->separator, row);
        if (remark != NULL && remark > begin && is_space(remark[-1]) && row->numbers > 0)
            split(begin, remark, sheet->separator, row);
        if (row->numbers + row->words > 0)
            return true;
    }
    return false;
}

struct sheet sheet_open(const char *text)
{
    struct sheet best = {text, 0, ','};
    long most = 0;
    for (const char *separator = ";\t|, "; *separator != '\0'; separator++) {
        struct sheet sheet = {text, 0, *separator};
        long score = 0;
        for (struct row row; sheet_next(&sheet, &row);)
            score +=
                row.numbers >= 2 && !row.comment ? int_max(0, 4 * row.numbers - 3 * row.words) : 0;
        if (score > most)
            best.separator = *separator;
        most = score > most ? score : most;
    }
    return best;
}
