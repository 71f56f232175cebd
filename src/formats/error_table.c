#include "formats/error_table.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"
#include "formats/sheet.h"

enum { NONE = -1, MAX_ROWS = 100000, NAME_SIZE = 200 };

/* In the order in which a heading's words decide. A tally is of cells or unknowns in all. */
enum role { ROLE_DERIVED, ROLE_ERROR, ROLE_COUNT, ROLE_TALLY, ROLE_SIZE, ROLE_OTHER, ROLES };

struct table {
    const char *path;
    struct sheet data; /* at the first row of numbers */
    struct row typical, header;
    int key;            /* the first column of numbers */
    double least, most; /* of its entries */
    enum role roles[MAX_COLUMNS];
    int size;                        /* the column of h or of N */
    int columns[MAX_COLUMNS], count; /* those of errors */
    int rows;
    double *numbers; /* h, and then each column of errors, `rows` apart */
    char decimal;
};

static bool has_word(struct span name, const char *words)
{
    for (size_t at = 0, end; at < name.length; at = end + 1) {
        char word[24] = " ";
        for (end = at; end < name.length && name.start[end] != '_' &&
                       (is_name_start(name.start[end]) || is_digit(name.start[end]));)
            end++;
        for (size_t i = at; i < end && end - at < sizeof word - 2; i++)
            memcpy(word + 1 + i - at, (char[]){to_lower(name.start[i]), ' '}, 2);
        if (word[1] != '\0' && strstr(words, word) != NULL)
            return true;
    }
    return false;
}

static enum role role_of(struct span name)
{
    static const char *const words[ROLES] = {
        [ROLE_DERIVED] = " order rate eoc slope ratio ",
        [ROLE_ERROR] = " error err e l1 l2 linf h1 norm energy ",
        [ROLE_COUNT] = " n nx ",
        [ROLE_TALLY] = " cells elements dof dofs ndof ndofs unknowns nodes points ",
        [ROLE_SIZE] = " h dx dt hmax size step spacing width ",
        [ROLE_OTHER] = " level cycle refinement degree time seconds cpu iterations iters ",
    };
    for (int role = 0; role < ROLES; role++)
        if (has_word(name, words[role]))
            return role == ROLE_COUNT && has_word(name, words[ROLE_TALLY]) ? ROLE_TALLY
                                                                           : (enum role)role;
    return ROLE_ERROR;
}

static bool is_numbers(const struct row *row)
{
    return row->numbers >= 2 && !row->comment;
}

/* The middle row of numbers is neither a title nor a footer. */
static pum_status find_typical(struct table *table, struct sheet sheet, pum_error *error)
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

static bool is_wordy(struct entry entry)
{
    return !entry.numeric && entry.text.length > 0 &&
           strcspn(entry.text.start, "0123456789") >= entry.text.length;
}

/* Whether a line that starts with this number could be the next mesh, and not "4 runs, 2 s". */
static bool continues_the_study(const struct table *table, double number)
{
    enum { WIDEST_STEP = 16 };
    const bool tally = number >= 2 && number == floor(number) && table->most < 1;
    return !tally && number <= WIDEST_STEP * table->most &&
           (number >= table->least / WIDEST_STEP || number == table->least - 1);
}

/* One with a mistake in it counts too, so that it is reported and not dropped. */
static bool is_data(const struct table *table, const struct row *row)
{
    const int key = table->key;
    if (row->comment || row->count <= key)
        return false;
    return row->count == table->typical.count
               ? row->numbers > 0 && !is_wordy(row->entries[key])
               : row->entries[key].numeric &&
                     (row->words <= table->typical.words ||
                      continues_the_study(table, row->entries[key].number));
}

/* The header is the last line before the numbers that has a name for each column. */
static void find_header(struct table *table, struct sheet sheet)
{
    struct row row;
    for (table->data = sheet; sheet_next(&sheet, &row) && !is_data(table, &row);
         table->data = sheet) {
        struct sheet wide = {table->data.next, table->data.line, '\n'};
        if (row.count != table->typical.count && sheet.separator == ' ')
            (void)sheet_next(&wide, &row);
        if (row.numbers == 0 && (row.count == table->typical.count ||
                                 (sheet.separator != ' ' && row.count > table->typical.count)))
            table->header = row;
    }
}

static pum_status assign_columns(struct table *table, pum_error *error)
{
    int first[ROLES] = {NONE, NONE, NONE, NONE, NONE, NONE};
    for (int k = table->typical.count - 1; k >= 0; k--) {
        table->roles[k] =
            table->header.count > 0 ? role_of(table->header.entries[k].text) : ROLE_ERROR;
        const bool named =
            table->header.count > 0 && has_word(table->header.entries[k].text, " error err ");
        if (!table->typical.entries[k].numeric && !named && table->roles[k] == ROLE_ERROR)
            table->roles[k] = ROLE_OTHER;
        first[table->roles[k]] = k;
    }
    table->size = first[ROLE_SIZE] != NONE ? first[ROLE_SIZE] : first[ROLE_COUNT];
    if (table->size == NONE && first[ROLE_TALLY] != NONE)
        return PUM_BAD_INPUT(error,
                             "%s:%d: '%.*s' does not tell the mesh size; add a column 'h', or 'N' "
                             "for the cells along one axis",
                             table->path, table->header.line,
                             SPAN_ARGUMENTS(table->header.entries[first[ROLE_TALLY]].text));
    table->size = table->size != NONE ? table->size : first[ROLE_ERROR];
    for (int k = 0; k < table->typical.count; k++)
        if (table->roles[k] == ROLE_ERROR && k != table->size)
            table->columns[table->count++] = k;
    if (table->count > 0)
        return PUM_OK;
    return PUM_BAD_INPUT(error, "%s:%d: no column holds errors; name one 'error'", table->path,
                         int_max(1, table->header.line));
}

/* Where spaces part the columns, the first row may just leave out its orders. */
static void fill_gaps(const struct table *table, struct row *row)
{
    int derived = 0;
    for (int k = 0; k < table->typical.count; k++)
        derived += table->roles[k] == ROLE_DERIVED;
    if (table->data.separator != ' ' || row->count != table->typical.count - derived)
        return;
    for (int k = table->typical.count - 1; k >= 0; k--)
        row->entries[k] = table->roles[k] == ROLE_DERIVED ? (struct entry){.text = span_of("")}
                                                          : row->entries[--row->count];
    row->count = table->typical.count;
}

/* A run that gives words for its error has failed, and with it the study. Its words may take any
 * number of columns, so none of its errors counts. */
static void take_failure(const struct table *table, struct row *row)
{
    bool failed = false;
    for (int k = 0; k < table->count; k++)
        failed |= table->columns[k] < row->count && is_wordy(row->entries[table->columns[k]]);
    failed |= row->count != table->typical.count && row->words > table->typical.words;
    for (int k = table->size + 1; failed && k < table->typical.count; k++)
        row->entries[k] = (struct entry){span_of("nan"), NAN, true, 0};
    row->count = failed && row->count > table->size ? table->typical.count : row->count;
}

static pum_status read_row(struct table *table, struct row *row, int index, pum_error *error)
{
    fill_gaps(table, row);
    if (row->overlong)
        return PUM_BAD_INPUT(error, "there are more than %d columns", MAX_COLUMNS);
    take_failure(table, row);
    if (row->count > int_max(table->typical.count, table->header.count) ||
        (table->data.separator == ' ' && row->count < table->typical.count))
        return PUM_BAD_INPUT(error, "this row has %d columns, and line %d has %d", row->count,
                             table->typical.line, table->typical.count);
    for (int k = 0; k <= table->count; k++) {
        const int column = k == 0 ? table->size : table->columns[k - 1];
        const struct entry entry =
            column < row->count ? row->entries[column] : (struct entry){.text = span_of("")};
        if (!entry.numeric)
            return PUM_BAD_INPUT(error, "column %d needs a number, not '%.*s'", column + 1,
                                 SPAN_ARGUMENTS(entry.text));
        if (entry.decimal != 0 && table->decimal != 0 && entry.decimal != table->decimal)
            return PUM_BAD_INPUT(error,
                                 "'%.*s' has a '%c' where other numbers have a '%c'; use one "
                                 "decimal mark, and none between thousands",
                                 SPAN_ARGUMENTS(entry.text), entry.decimal, table->decimal);
        if (k == 0 && !(entry.number > 0 && isfinite(entry.number)))
            return PUM_BAD_INPUT(error, "the mesh size in column %d must be positive, not '%.*s'",
                                 column + 1, SPAN_ARGUMENTS(entry.text));
        table->decimal = (char)(entry.decimal != 0 ? entry.decimal : table->decimal);
        table->numbers[k * table->rows + index] =
            k == 0 && table->roles[column] == ROLE_COUNT ? 1 / entry.number : entry.number;
    }
    return PUM_OK;
}

static pum_status read_rows(struct table *table, pum_error *error)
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
    PUM_TRY(PUM_ALLOCATE(table->numbers, (table->count + 1) * table->rows, error));
    int index = 0;
    for (struct sheet sheet = table->data; sheet_next(&sheet, &row);)
        if (is_data(table, &row))
            PUM_TRY(error_locate_line(error, read_row(table, &row, index++, error), table->path,
                                      row.line));
    return PUM_OK;
}

/* Whole numbers that rise as the errors fall are hardly mesh sizes. */
static pum_status refuse_counts(const struct table *table, pum_error *error)
{
    const double *h = table->numbers, *errors = h + table->rows;
    bool counts = table->roles[table->size] == ROLE_ERROR && table->rows > 1;
    for (int k = 0; counts && k < table->rows; k++)
        counts = h[k] == floor(h[k]) &&
                 (k == 0 || (h[k] - h[0]) * (fabs(errors[k]) - fabs(errors[0])) < 0);
    return !counts ? PUM_OK
                   : PUM_BAD_INPUT(error,
                                   "%s:%d: column %d looks like a count, and not a mesh size; head "
                                   "it 'N' if it is the cells along one axis, or else 'h'",
                                   table->path, table->data.line + 1, table->size + 1);
}

/* The heading, made unique; or else "error", or "error 1" and so on. */
static void name_column(const struct table *table, int k, const struct study *study,
                        char name[NAME_SIZE])
{
    struct span heading =
        table->header.count > 0 ? table->header.entries[table->columns[k]].text : span_of("");
    bool numbered = heading.length == 0 && table->count > 1;
    heading = heading.length > 0 ? heading : span_of("error");
    size_t length = 0;
    for (size_t i = 0; i < heading.length && length < NAME_SIZE - 16; i++) {
        name[length++] = heading.start[i];
        i += heading.start[i] == '"' && heading.start[i + 1] == '"'; /* as CSV writes a quote */
    }
    name[length] = '\0';
    for (int other = study->count - k; other < study->count; other++)
        numbered |= strcmp(study->checks[other].name, name) == 0;
    if (numbered)
        print_into(name + length, 16, " %d", k + 1);
}

static pum_status check_table(struct table *table, const char *text, int count,
                              const double *expected, struct margins margins, struct study *study,
                              pum_error *error)
{
    const struct sheet sheet = sheet_open(text);
    PUM_TRY(find_typical(table, sheet, error));
    find_header(table, sheet);
    PUM_TRY(assign_columns(table, error));
    PUM_TRY(read_rows(table, error));
    PUM_TRY(refuse_counts(table, error));
    if (count != 1 && count != table->count)
        return PUM_BAD_INPUT(error,
                             "%s:%d: the table has %d column%s of errors, and %d orders are "
                             "expected; give one for each, or one for all",
                             table->path, table->data.line + 1, table->count,
                             table->count == 1 ? "" : "s", count);
    for (int k = 0; k < table->count; k++) {
        char name[NAME_SIZE];
        name_column(table, k, study, name);
        const pum_status status = study_add_column(study, name, table->rows, table->numbers,
                                                   table->numbers + (k + 1) * table->rows,
                                                   expected[count == 1 ? 0 : k], margins, error);
        PUM_TRY(error_locate_line(error, status, table->path, table->data.line + 1));
    }
    return PUM_OK;
}

pum_status error_table_check(const char *text, const char *path, int count, const double *expected,
                             struct margins margins, struct study *study, pum_error *error)
{
    struct table table = {.path = path};
    const int before = study->count;
    const pum_status status = check_table(&table, text, count, expected, margins, study, error);
    if (status != PUM_OK)
        study_truncate(study, before);
    free(table.numbers);
    return status;
}
