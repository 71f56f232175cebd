/* Words and numbers in ASCII text, read the same way under every locale. */
#ifndef PUMICE_BASE_TEXT_H
#define PUMICE_BASE_TEXT_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* A piece of someone else's string. Print it with "%.*s" and SPAN_ARGUMENTS. */
struct span {
    const char *start;
    size_t length;
};

#define SPAN_ARGUMENTS(span) (int)((span).length < 80 ? (span).length : 80), (span).start

static inline struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_name_start(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static inline bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline char to_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

struct span span_trim(struct span span);

/* Compares without regard to case. */
bool span_equals(struct span span, const char *word);

/* Whether it is one of some words that are parted by single spaces, in any case. */
bool span_is_among(struct span span, const char *words);

/* The length of the name (a letter or _, then digits too) that starts the span, or 0. */
size_t span_name_length(struct span span);

/* Reads the unsigned number that starts the span, with an E or D exponent, and returns its
 * length, or 0 if there is none. */
size_t span_read_number(struct span span, double *value);

/* Whether all of the span is a number, with or without a sign; which may overflow to infinity. */
bool span_to_number(struct span span, double *value);

/* The same for all spans that are equal but for case. Start with a seed of 0, or another's hash. */
size_t span_hash(struct span span, size_t seed);

/* A new string, which the caller frees. */
pum_status span_copy(struct span span, char **copy, pum_error *error);
pum_status text_format(char **text, pum_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A string that grows. Start it zeroed. After memory has run out it takes no more, so one check at
 * the end is enough. */
struct growing_text {
    char *start; /* for free() */
    size_t length, capacity;
    bool failed;
};
void text_append(struct growing_text *text, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Hands the string over, for the caller to free, even if it is cut short. */
pum_status text_finish(struct growing_text *text, char **string, pum_error *error);

enum { WORD_LIST_SIZE = 384 };

/* Writes words, up to a NULL, as "a, b and c", with that conjunction. */
void text_list_words(const char *const *words, const char *conjunction, char list[WORD_LIST_SIZE]);

/* Finds which of the words offered is nearest to a misspelt one. Start with {.word = ...}. */
struct suggestion {
    struct span word;
    struct span best; /* empty unless a slip of the finger could have made the word of it */
    int distance;
};

void suggestion_offer(struct suggestion *suggestion, struct span candidate);

#endif
