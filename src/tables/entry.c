#include "tables/entry.h"

#include "base/numbers.h"
#include "formats/textfile.h"

enum { LONGEST = 80 };

/* Whether the text starts with one of the marks, which are parted by spaces. It then moves past it.
 */
static bool take_mark(struct span *text, const char *marks)
{
    *text = span_trim(*text);
    for (size_t length; *marks != '\0'; marks += length + (marks[length] == ' ')) {
        length = strcspn(marks, " ");
        if (text->length >= length && strncmp(text->start, marks, length) == 0) {
            *text = span_trim((struct span){text->start + length, text->length - length});
            return true;
        }
    }
    return false;
}

static double take_sign(struct span *text)
{
    return !take_mark(text, "+") && take_mark(text, "-") ? -1 : 1;
}

/* NaN if there is none. */
static double take_number(struct span *text)
{
    double number = NAN;
    const size_t length = span_read_number(*text, &number);
    if (length == 0)
        return take_mark(text, "pi") ? PI : NAN;
    *text = (struct span){text->start + length, text->length - length};
    return number;
}

static double take_power(struct span *text)
{
    const double base = take_number(text);
    if (!take_mark(text, "^ **"))
        return base;
    const bool bracket = take_mark(text, "(");
    const double sign = take_sign(text), exponent = take_number(text);
    return isnan(exponent) || (bracket && !take_mark(text, ")")) ? NAN : pow(base, sign * exponent);
}

/* Fortran drops the E before an exponent of three digits. */
static bool is_bare_exponent(struct span rest, char decimal)
{
    return decimal != 0 && rest.length == 4 && strchr("+-", rest.start[0]) != NULL &&
           is_digit(rest.start[1]) && is_digit(rest.start[2]) && is_digit(rest.start[3]);
}

/* NaN unless all of the text is an unsigned number. */
static double read_magnitude(struct span text, char decimal)
{
    double number = take_power(&text);
    if (is_bare_exponent(text, decimal)) {
        const double sign = take_sign(&text);
        number *= pow(10, sign * take_number(&text));
    } else if (take_mark(&text, "/")) {
        number /= take_power(&text);
    } else if (take_mark(&text, "x *")) {
        number *= strncmp(text.start, "10^", 3) == 0 || strncmp(text.start, "10**", 4) == 0
                      ? take_power(&text)
                      : NAN;
    }
    number /= take_mark(&text, "%") ? 100 : 1;
    const bool remark =
        text.length > 1 && text.start[0] == '(' && text.start[text.length - 1] == ')';
    return text.length == 0 || remark ? number : NAN;
}

struct entry entry_read(struct span text)
{
    struct entry entry = {.text = span_trim(text)};
    if (entry.text.length == 0 || entry.text.length > LONGEST)
        return entry;
    char plain[LONGEST + 1] = "";
    memcpy(plain, entry.text.start, entry.text.length);
    text_make_plain(plain);
    text_make_ascii(plain);
    for (char *mark = plain; (mark = strpbrk(mark, ".,")) != NULL; *mark++ = '.')
        entry.decimal = *mark;
    text = span_of(plain);
    const double sign = take_sign(&text);
    if (span_is_among(text, "nan inf infinity"))
        return (struct entry){entry.text, to_lower(text.start[0]) == 'n' ? NAN : INFINITY, true, 0};
    entry.number = sign * read_magnitude(text, entry.decimal);
    entry.numeric = !isnan(entry.number);
    return entry;
}

bool entry_is_wordy(struct entry entry)
{
    return !entry.numeric && entry.text.length > 0 &&
           strcspn(entry.text.start, "0123456789") >= entry.text.length;
}

bool entry_is_missing(struct span text)
{
    return span_is_among(text, "n/a na null none #n/a #div/0! #value! #ref! #num! #name?");
}
