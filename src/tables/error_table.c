#include "tables/error_table.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"
#include "tables/labelled.h"
#include "tables/tex.h"

enum { NAME_SIZE = 200 };

struct errors {
    struct table_rows table;
    struct columns columns;
    int rows;        /* read so far */
    double *numbers; /* h, and then each column of errors, the table's rows apart */
    char decimal;
};

/* Where spaces part the columns, the first row may just leave out its orders. */
static void fill_gaps(const struct errors *e, struct row *row)
{
    const int count = e->table.typical.count;
    int rates = 0;
    for (int k = 0; k < count; k++)
        rates += e->columns.roles[k] == ROLE_RATE;
    if (e->table.data.separator != ' ' || row->count != count - rates)
        return;
    for (int k = count - 1; k >= 0; k--)
        row->entries[k] = e->columns.roles[k] == ROLE_RATE ? (struct entry){.text = span_of("")}
                                                           : row->entries[--row->count];
    row->count = count;
}

/* A run that gives words for its error has failed, and with it the study. Its words may take any
 * number of columns, so none of its errors counts. */
static void take_failure(const struct errors *e, struct row *row)
{
    const struct columns *columns = &e->columns;
    const struct row *typical = &e->table.typical;
    bool failed = false;
    for (int k = 0; k < columns->count; k++)
        failed |=
            columns->errors[k] < row->count && entry_is_wordy(row->entries[columns->errors[k]]);
    failed |= row->count != typical->count && row->words > typical->words;
    for (int k = columns->size + 1; failed && k < typical->count; k++)
        row->entries[k] = (struct entry){span_of("nan"), NAN, true, 0};
    row->count = failed && row->count > columns->size ? typical->count : row->count;
}

/* A code that steps in time prints such a row before its first solve. */
static bool is_all_zero(const struct row *row)
{
    bool zero = true;
    for (int k = 0; k < row->count; k++)
        zero &= row->entries[k].numeric && row->entries[k].number == 0;
    return zero;
}

static pum_status read_row(struct errors *e, struct row *row, pum_error *error)
{
    const struct table_rows *table = &e->table;
    fill_gaps(e, row);
    if (row->overlong)
        return PUM_BAD_INPUT(error, "there are more than %d columns", MAX_COLUMNS);
    take_failure(e, row);
    if (row->count > int_max(table->typical.count, table->header.count) ||
        (table->data.separator == ' ' && row->count < table->typical.count))
        return PUM_BAD_INPUT(error, "this row has %d columns, and line %d has %d", row->count,
                             table->typical.line, table->typical.count);
    for (int k = 0; k <= e->columns.count; k++) {
        const int column = k == 0 ? e->columns.size : e->columns.errors[k - 1];
        const struct entry entry =
            column < row->count ? row->entries[column] : (struct entry){.text = span_of("")};
        if (!entry.numeric)
            return PUM_BAD_INPUT(error, "column %d needs a number, not '%.*s'", column + 1,
                                 SPAN_ARGUMENTS(entry.text));
        if (entry.decimal != 0 && e->decimal != 0 && entry.decimal != e->decimal)
            return PUM_BAD_INPUT(error,
                                 "'%.*s' has a '%c' where other numbers have a '%c'; use one "
                                 "decimal mark, and none between thousands",
                                 SPAN_ARGUMENTS(entry.text), entry.decimal, e->decimal);
        if (k == 0 && !(entry.number > 0 && isfinite(entry.number)))
            return PUM_BAD_INPUT(error, "the mesh size in column %d must be positive, not '%.*s'",
                                 column + 1, SPAN_ARGUMENTS(entry.text));
        e->decimal = (char)(entry.decimal != 0 ? entry.decimal : e->decimal);
        e->numbers[k * table->rows + e->rows] =
            k == 0 ? pow(entry.number, e->columns.power) : entry.number;
    }
    e->rows++;
    return PUM_OK;
}

static pum_status read_rows(struct errors *e, pum_error *error)
{
    const struct table_rows *table = &e->table;
    PUM_TRY(PUM_ALLOCATE(e->numbers, (e->columns.count + 1) * table->rows, error));
    struct row row;
    for (struct sheet sheet = table->data; table_next(table, &sheet, &row);)
        if (e->rows > 0 || !is_all_zero(&row))
            PUM_TRY(error_locate_line(error, read_row(e, &row, error), table->path, row.line));
    return PUM_OK;
}

/* The heading, made unique; or else "error", or "error 1" and so on. */
static void name_column(const struct errors *e, int k, bool values, const struct study *study,
                        char name[NAME_SIZE])
{
    struct span heading = table_heading(&e->table, e->columns.errors[k]);
    bool numbered = heading.length == 0 && e->columns.count > 1;
    heading = heading.length > 0 ? heading : span_of(values ? "value" : "error");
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

static pum_status add_checks(const struct errors *e, const struct table_request *request,
                             struct study *study, pum_error *error)
{
    const int count = e->columns.count;
    if (request->count != 1 && request->count != count)
        return PUM_BAD_INPUT(error,
                             "the table has %d column%s of errors, and %d orders are "
                             "expected; give one for each, or one for all",
                             count, count == 1 ? "" : "s", request->count);
    for (int k = 0; k < count; k++) {
        char name[NAME_SIZE];
        name_column(e, k, request->margins.richardson, study, name);
        PUM_TRY(study_add_column(
            study, name, e->rows, e->numbers, e->numbers + (k + 1) * e->table.rows,
            request->expected[request->count == 1 ? 0 : k], request->margins, error));
    }
    return PUM_OK;
}

static pum_status check_table(struct errors *e, const char *text,
                              const struct table_request *request, struct study *study,
                              pum_error *error)
{
    SCOPED char *tex = NULL, *log = NULL, *words = NULL;
    PUM_TRY(tex_to_plain(text, &tex, error));
    if (tex == NULL)
        PUM_TRY(labelled_to_plain(text, &log, error));
    const struct sheet sheet = tex == NULL && log == NULL
                                   ? sheet_open(text)
                                   : (struct sheet){tex != NULL ? tex : log, -(log != NULL), '|'};
    PUM_TRY(table_find(&e->table, sheet, request->path, error));
    PUM_TRY(
        columns_assign(&e->columns, &e->table, request->hints, request->margins.richardson, error));
    PUM_TRY(read_rows(e, error));
    PUM_TRY(columns_describe(&e->columns, &e->table, request->margins.richardson, &words, error));
    PUM_TRY(error_locate_line(error, add_checks(e, request, study, error), request->path,
                              e->table.data.line + 1));
    char *earlier = study->columns;
    study->columns = words;
    words = earlier;
    return PUM_OK;
}

pum_status error_table_check(const char *text, const struct table_request *request,
                             struct study *study, pum_error *error)
{
    PUM_SCRATCH(struct errors, e, 1, error);
    const int before = study->count;
    const pum_status status = check_table(e, text, request, study, error);
    if (status != PUM_OK)
        study_truncate(study, before);
    free(e->numbers);
    return status;
}
