#include "tables/table.h"

#include "base/numbers.h"

enum { MAX_ROWS = 100000 };

static bool is_numbers(const struct row *row)
{
    return row->numbers >= 2 && !row->comment;
}

/* The middle row of numbers is neither a title nor a footer. */
static pum_status find_typical(struct table_rows *table, struct sheet sheet, pum_error *error)
{
    int candidates = 0;
    for (struct sheet rest = sheet; sheet_next(&rest, &table->typical);)
        candidates += is_numbers(&table->typical);
    if (candidates < 2)
        return PUM_BAD_INPUT(error,
                             "%s:1: an order needs at least 2 rows, each with a mesh size and an "
                             "error, as in '0.1, 2.5e-3'",
                             table->path);
    struct sheet rest = sheet;
    for (int left = candidates / 2; left >= 0 && sheet_next(&rest, &table->typical);)
        left -= is_numbers(&table->typical);
    while (!table->typical.entries[table->key].numeric)
        table->key++;
    table->least = table->most = table->typical.entries[table->key].number;
    for (struct row row; sheet_next(&sheet, &row);)
        if (is_numbers(&row) && row.count == table->typical.count &&
            row.entries[table->key].numeric) {
            table->least = fmin(table->least, row.entries[table->key].number);
            table->most = fmax(table->most, row.entries[table->key].number);
        }
    return PUM_OK;
}

/* Whether a line that starts with this number could be the next mesh, and not "4 runs, 2 s". */
static bool continues_the_study(const struct table_rows *table, double number)
{
    enum { WIDEST_STEP = 16 };
    const bool tally = number >= 2 && number == floor(number) && table->most < 1;
    return !tally && number <= WIDEST_STEP * table->most &&
           (number >= table->least / WIDEST_STEP || number == table->least - 1);
}

/* One with a mistake in it counts too, so that it is reported and not dropped. */
static bool is_data(const struct table_rows *table, const struct row *row)
{
    const int key = table->key;
    if (row->comment || row->count <= key)
        return false;
    return row->count == table->typical.count
               ? row->numbers > 0 && (!entry_is_wordy(row->entries[key]) ||
                                      entry_is_missing(row->entries[key].text))
               : row->entries[key].numeric &&
                     (row->words <= table->typical.words ||
                      continues_the_study(table, row->entries[key].number));
}

/* The header is the last line before the numbers that has a name for each column. */
static void find_header(struct table_rows *table, struct sheet sheet)
{
    struct row row;
    for (table->data = sheet; sheet_next(&sheet, &row) && !is_data(table, &row);
         table->data = sheet) {
        struct sheet wide = {table->data.next, table->data.line, '\n'};
        if (row.numbers == 0)
            table->above = row;
        if (row.count != table->typical.count && sheet.separator == ' ')
            (void)sheet_next(&wide, &row);
        if (row.numbers == 0 && (row.count == table->typical.count ||
                                 (sheet.separator != ' ' && row.count > table->typical.count)))
            table->header = row;
    }
}

static pum_status count_rows(struct table_rows *table, pum_error *error)
{
    struct row row;
    int words = 0; /* the first line of them since the numbers began */
    for (struct sheet sheet = table->data; sheet_next(&sheet, &row);) {
        if (words > 0 && is_data(table, &row))
            return PUM_BAD_INPUT(error,
                                 "%s:%d: this line is no row of numbers, yet more follow; keep one "
                                 "table to a file, or start the line with '#'",
                                 table->path, words);
        words = words == 0 && !row.comment && !is_data(table, &row) ? row.line : words;
        table->rows += is_data(table, &row);
    }
    if (table->rows > MAX_ROWS)
        return PUM_BAD_INPUT(error, "%s:1: there are more than %d rows", table->path, MAX_ROWS);
    return PUM_OK;
}

pum_status table_find(struct table_rows *table, struct sheet sheet, const char *path,
                      pum_error *error)
{
    table->path = path;
    PUM_TRY(find_typical(table, sheet, error));
    find_header(table, sheet);
    return count_rows(table, error);
}

bool table_next(const struct table_rows *table, struct sheet *sheet, struct row *row)
{
    while (sheet_next(sheet, row))
        if (is_data(table, row))
            return true;
    return false;
}
