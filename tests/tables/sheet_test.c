#include "support/host.h"

#include "tables/sheet.h"

Test(sheet, tells_numbers_words_dashes_and_remarks_apart)
{
    struct sheet sheet = sheet_open(
        "% a; b\n---\n\"x;y\"; -1,5 ;-; +2e1;-inf;NaN;\xc3\xa9;_;;\n1;2;3 # 4\n1;2;n#3\n5;6;7");
    struct row row;
    CHECK(sheet.separator == ';' && sheet_next(&sheet, &row) && row.comment && row.words == 2 &&
          span_equals(row.entries[0].text, "a"));
    CHECK(sheet_next(&sheet, &row) && row.line == 3 && row.count == 8 && row.numbers == 4 &&
          row.words == 2 && !row.comment);
    CHECK(span_equals(row.entries[0].text, "x;y") && row.entries[1].number == -1.5 &&
          row.entries[1].decimal == ',');
    CHECK(row.entries[3].number == 20 && row.entries[3].decimal == 0 &&
          isinf(row.entries[4].number) && isnan(row.entries[5].number));
    CHECK(sheet_next(&sheet, &row) && row.numbers == 3 && row.words == 0);
    CHECK(sheet_next(&sheet, &row) && row.numbers == 2 && span_equals(row.entries[2].text, "n#3"));
    CHECK(sheet_next(&sheet, &row) && row.line == 6 && !sheet_next(&sheet, &row));
    sheet = (struct sheet){"L2 error\tH1 error  h", 0, '\n'};
    CHECK(sheet_next(&sheet, &row) && row.count == 3 &&
          span_equals(row.entries[1].text, "H1 error"));
}

Test(sheet, holds_64_columns_and_numbers_of_80_characters)
{
    const char *line = text("%080d", 7);
    struct row row;
    for (int count = 1; count < 64; count++)
        line = text("%s,%0*d", line, count == 1 ? 81 : 1, count);
    CHECK(sheet_next(&(struct sheet){text("%s,,", line), 0, ','}, &row) && row.count == 64 &&
          row.numbers == 63 && !row.overlong && row.entries[0].number == 7);
    CHECK(sheet_next(&(struct sheet){text("%s,1", line), 0, ','}, &row) && row.overlong);
}

static const char *reading_of(const char *table, int orders)
{
    pum_study **study = SCRATCH(pum_study *, 1);
    CHECK_OK(pum_study_create(study));
    if (pum_study_read(*study, file_with(table), orders, POINT(2, 2, 2)) != PUM_OK)
        return pum_study_message(*study);
    const char *names = text("%d rows:", pum_study_rows(*study, 0, NULL, NULL));
    for (int k = 0; k < pum_study_checks(*study); k++)
        names = text("%s [%s %.0f]", names, pum_study_name(*study, k), pum_study_order(*study, k));
    return names;
}

Test(sheet, as_a_study_names_each_column_and_drops_only_what_cannot_be_a_mesh)
{
    static const char *const cases[][2] = {
        {"1 16 8\n0.5 4 1", "2 rows: [error 1 2] [error 2 3]"},
        {"h,e,e\n1,16,8\n0.5,4,1", "[e 2] [e 2 3]"},
        {"label,u,N cells,N,l2_rate,time\na,16,1,1,0,9\nb,4,4,2,2,9", "2 rows: [u 2]"},
        {"h e\n0.4 16\n0.2 4\n0.1 1\n3 runs in all", "3 rows: [e 2]"},
        {"h e\n0.4 16\n0.2 4\n0.1 1\n0.0061 s in all", "3 rows: [e 2]"},
        {"h e\n0.4 16\n0.2 4\n0.1 1\n0.0063 did not converge", "4 rows: [e nan]"},
        {"h e\n0.4 16\n0.2 4\n0.1 1\n6.5 s in all", "3 rows"},
        {"h e\n0.4 16\n0.2 4\n0.1 1\n6.3 did not converge", "4 rows"},
        {"N e\n2 16\n4 4\n8 did not converge", "3 rows"},
        {"h e rate\n1 16\n0.5 4 2\n0.25 1 2", "3 rows: [e 2]"},
        {"title\n2 16\n4 4\n8 1", ":2: column 1 looks like a count"},
        {"2 1\n4 4\n8 16", "[error 2]"},
        {"2.5 16\n5 4", "[error -2]"},
        {"e,h\n16,1\n4,0", ":3: the mesh size in column 2 must"},
        {"h,e,f\n1,16,8\n0.5,4,1\n0.2,1,", ":4: column 3 needs"},
        {"\nh,time\n1,1\n2,2", ":2: no column holds"},
        {"1 1\n0.5 0.2\nnext\nmore\n1 1\n0.5 0.2", ":3: this line is no row"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_CONTAINS(reading_of(cases[k][0], 1), cases[k][1]);
    CHECK_CONTAINS(reading_of("h e\n1 1\n2 4", 2), ":2: the table has 1 column of");
    CHECK_CONTAINS(reading_of("1 1 1\n2 4 4", 3), ":1: the table has 2 columns of");
}
