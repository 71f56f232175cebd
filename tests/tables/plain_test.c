/* Logs and TeX, as plain tables. */
#include "support/check.h"
#include "tables/labelled.h"
#include "tables/sheet.h"
#include "tables/tex.h"

static const char *plain_of(pum_status (*convert)(const char *, char **, pum_error *),
                            const char *source)
{
    char *plain = NULL;
    CHECK_OK(convert(source, &plain, &error));
    const char *copy = text("%s", plain != NULL ? plain : "none");
    free(plain);
    return copy;
}

Test(plain, of_tex_gives_a_wide_entry_its_columns_and_a_tall_one_only_its_own)
{
    CHECK_CONTAINS(plain_of(tex_to_plain, "h&\\multicolumn{3}{c}{a}&\\multirow{2}{*}{b}&c\\\\\n"),
                   "h|a|||b|c");
    CHECK_CONTAINS(plain_of(tex_to_plain, "\\multicolumn{2}{c}{a}&\\multicolumn{n}{c}{b}&c\\\\\n"),
                   "a||b|c");
    CHECK_CONTAINS(plain_of(tex_to_plain, "1&\n2\\\\\n\n3&4\\\\"), "1|2\n\n3|4");
}

Test(plain, of_a_log_keeps_a_decimal_comma_and_drops_a_colon_or_a_comma_after_a_value)
{
    const char *plain = plain_of(labelled_to_plain, "h=0,5, error=1: x\nh=0,25,error=22: x\n");
    struct sheet sheet = sheet_open(plain);
    struct row row;
    CHECK(sheet_next(&sheet, &row) && row.count == 2);
    for (int k = 0; k < 2; k++) {
        CHECK(sheet_next(&sheet, &row) && row.numbers == 2);
        CHECK(row.entries[0].number == (k ? 0.25 : 0.5) && row.entries[1].number == (k ? 22 : 1));
    }
    /* One row of bare numbers is no table yet. */
    CHECK(strcmp(plain_of(labelled_to_plain, "1 2\nh=1 e=1\nh=2 e=4\n"), "none") != 0);
    CHECK(strcmp(plain_of(labelled_to_plain, "1 2\n3 4\nh=1 e=1\nh=2 e=4\n"), "none") == 0);
}
