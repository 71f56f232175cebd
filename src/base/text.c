#include "base/text.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"

#include <stdarg.h>
#include <stdio.h>

struct span span_trim(struct span span)
{
    while (span.length > 0 && is_space(span.start[0])) {
        span.start++;
        span.length--;
    }
    while (span.length > 0 && is_space(span.start[span.length - 1]))
        span.length--;
    return span;
}

bool span_equals(struct span span, const char *word)
{
    for (size_t i = 0; i < span.length; i++)
        if (word[i] == '\0' || to_lower(span.start[i]) != to_lower(word[i]))
            return false;
    return word[span.length] == '\0';
}

bool span_is_among(struct span span, const char *words)
{
    for (size_t length; *words != '\0'; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        size_t same = 0;
        while (same < length && same < span.length &&
               to_lower(span.start[same]) == to_lower(words[same]))
            same++;
        if (same == length && same == span.length)
            return true;
    }
    return false;
}

size_t span_name_length(struct span span)
{
    size_t length = 0;
    while (length < span.length &&
           (is_name_start(span.start[length]) || (length > 0 && is_digit(span.start[length]))))
        length++;
    return length;
}

/* Reads "e-12" or the like at `at`, adds it to *exponent, and returns where it ends. */
static size_t read_exponent(struct span span, size_t at, long *exponent)
{
    if (at + 1 >= span.length ||
        (to_lower(span.start[at]) != 'e' && to_lower(span.start[at]) != 'd'))
        return at;
    const char sign = span.start[at + 1];
    const size_t first = at + (sign == '-' || sign == '+' ? 2 : 1);
    size_t end = first;
    long size = 0;
    for (; end < span.length && is_digit(span.start[end]); end++)
        if (size < 100000000)
            size = 10 * size + (span.start[end] - '0');
    *exponent += sign == '-' ? -size : size;
    return end > first ? end : at;
}

/* strtod takes its decimal point from the locale, so it is given "125e-2" for "1.25". */
size_t span_read_number(struct span span, double *value)
{
    enum { KEPT_DIGITS = 60 };
    char plain[KEPT_DIGITS + 32] = "0";
    size_t at = 0, kept = 1;
    long exponent = 0;
    bool point = false, any_digit = false;
    for (; at < span.length; at++) {
        const char c = span.start[at];
        if (c == '.' && !point) {
            point = true;
            continue;
        }
        if (!is_digit(c))
            break;
        any_digit = true;
        exponent -= point;
        if (kept == KEPT_DIGITS)
            exponent++;
        else if (kept > 1 || c != '0')
            plain[kept++] = c;
    }
    if (!any_digit)
        return 0;
    at = read_exponent(span, at, &exponent);
    if (exponent != 0)
        (void)snprintf(plain + kept, sizeof plain - kept, "e%ld", exponent);
    *value = strtod(plain, NULL);
    return at;
}

bool span_to_number(struct span span, double *value)
{
    const bool negative = span.length > 0 && span.start[0] == '-';
    if (negative || (span.length > 0 && span.start[0] == '+'))
        span = (struct span){span.start + 1, span.length - 1};
    if (span.length == 0 || span_read_number(span, value) != span.length)
        return false;
    *value = negative ? -*value : *value;
    return true;
}

size_t span_hash(struct span span, size_t seed)
{
    uint64_t hash = seed + 1;
    for (size_t i = 0; i < span.length; i++) {
        hash = (hash + (unsigned char)to_lower(span.start[i])) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return (size_t)hash;
}

pum_status span_copy(struct span span, char **copy, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(*copy, span.length + 1, error));
    memcpy(*copy, span.start, span.length);
    return PUM_OK;
}

pum_status text_format(char **text, pum_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = print_list(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    PUM_TRY(PUM_ALLOCATE(*text, size, error));
    va_start(arguments, format);
    (void)print_list(*text, size, format, arguments);
    va_end(arguments);
    return PUM_OK;
}

void text_list_words(const char *const *words, const char *conjunction, char list[WORD_LIST_SIZE])
{
    list[0] = '\0';
    for (int k = 0; words[k] != NULL; k++) {
        const size_t length = strlen(list);
        if (k > 0 && words[k + 1] == NULL)
            (void)snprintf(list + length, WORD_LIST_SIZE - length, " %s %s", conjunction, words[k]);
        else
            (void)snprintf(list + length, WORD_LIST_SIZE - length, "%s%s", k > 0 ? ", " : "",
                           words[k]);
    }
}

enum { LONGEST_SUGGESTION = 40 };

/* The costs of a slip of the finger, and of any other change. A word may have a slip for so many of
 * its letters; fewer would take one true name for another. By judgement. */
enum { SLIP = 1, CHANGE = 2, LETTERS_A_SLIP = 3 };

/* Whether two letters are the same, or next to each other on a keyboard. */
static bool are_near(char a, char b)
{
    enum { ROW = 10 };
    static const char keys[] = "qwertyuiopasdfghjkl;zxcvbnm";
    const char *first = strchr(keys, to_lower(a)), *second = strchr(keys, to_lower(b));
    if (first == NULL || second == NULL)
        return a == b;
    const ptrdiff_t down = (second - keys) / ROW - (first - keys) / ROW,
                    right = (second - keys) % ROW - (first - keys) % ROW;
    return labs(down) <= 1 && labs(right) <= 1 && labs(down + right) <= 1;
}

/* The least cost of typing `a` for `b`. A slip drops a letter, swaps two, or hits a near key as
 * well or instead. */
static int edit_distance(struct span a, struct span b)
{
    int cost[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1];
    for (size_t i = 0; i <= a.length; i++)
        for (size_t j = 0; j <= b.length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = CHANGE * (int)(i + j);
                continue;
            }
            const char x = to_lower(a.start[i - 1]), y = to_lower(b.start[j - 1]);
            const int stray = are_near(x, y) ? SLIP : CHANGE;
            cost[i][j] = int_min(cost[i - 1][j - 1] + (x != y) * stray,
                                 int_min(cost[i - 1][j] + stray, cost[i][j - 1] + SLIP));
            if (i > 1 && j > 1 && x == to_lower(b.start[j - 2]) && y == to_lower(a.start[i - 2]))
                cost[i][j] = int_min(cost[i][j], cost[i - 2][j - 2] + SLIP);
        }
    return cost[a.length][b.length];
}

void suggestion_offer(struct suggestion *suggestion, struct span candidate)
{
    const struct span word = suggestion->word;
    if (word.length > LONGEST_SUGGESTION || candidate.length > LONGEST_SUGGESTION)
        return;
    const int distance = edit_distance(word, candidate);
    if (LETTERS_A_SLIP * distance <= (int)word.length &&
        (suggestion->best.length == 0 || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

void text_append(struct growing_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = text->length + print_list(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    pum_error ignored;
    text->failed =
        text->failed || PUM_RESERVE(text->start, text->capacity, size, &ignored) != PUM_OK;
    if (text->failed)
        return;
    va_start(arguments, format);
    text->length += print_list(text->start + text->length, size - text->length, format, arguments);
    va_end(arguments);
}

pum_status text_finish(struct growing_text *text, char **string, pum_error *error)
{
    *string = text->start;
    return memory_check(text->start, !text->failed, error);
}
