#include "base/text.h"
#include "support/check.h"

Test(text, reads_numbers_as_the_compiler_does)
{
    static const struct {
        const char *text;
        size_t length;
        double value;
    } cases[] = {
        {"1.25e3", 6, 1.25e3},
        {".5", 2, .5},
        {"7.", 2, 7.},
        {"5.29177210903D-01", 17, 5.29177210903e-01},
        {"0.000000000000000000000000000000000000000000000000000000000000000123E+2", 71, 1.23e-62},
        {"1234567890123456789012345678901234567890123456789012345678901234567890.5", 72,
         1234567890123456789012345678901234567890123456789012345678901234567890.5},
        {"2e", 1, 2},
        {"2e+x", 1, 2},
        {"1.5.2", 3, 1.5},
        {"1e-99999999999999999999", 23, 0}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        double value = -1;
        CHECK_EQUAL(span_read_number(span_of(cases[k].text), &value), cases[k].length);
        CHECK_EQUAL(value, cases[k].value);
    }
    double value = 0;
    CHECK_EQUAL(span_read_number(span_of(".e5"), &value), 0);
}

Test(text, compares_whole_words_in_any_case)
{
    CHECK(span_equals(span_of("Max_Degree"), "max_degree"));
    CHECK(!span_equals(span_of("degree"), "degrees"));
    CHECK(!span_equals(span_of("degrees"), "degree"));
    CHECK_EQUAL(span_name_length(span_of("a_1+b")), 3);
    CHECK_EQUAL(span_name_length(span_of("1a")), 0);
}

static const char *nearest(const char *word)
{
    struct suggestion suggestion = {.word = span_of(word)};
    const char *const words[] = {"mass", "states", "potential", "source", text("%050d", 0)};
    for (int k = 0; k < COUNT_OF(words); k++)
        suggestion_offer(&suggestion, span_of(words[k]));
    return suggestion.best.length == 0 ? "none" : suggestion.best.start;
}

Test(text, suggests_only_a_word_that_is_close)
{
    CHECK_CONTAINS(nearest("potental"), "potential");
    CHECK_CONTAINS(nearest("AMSS"), "mass");
    CHECK_CONTAINS(nearest("stats"), "states");
    CHECK_CONTAINS(nearest("banana"), "none");
    CHECK_CONTAINS(nearest(text("%050d", 0)), "none");
}
