#include "tables/columns.h"

#include "base/numbers.h"
#include "tables/survey.h"

/* From mesh to mesh, cells in all grow by more than this, and those along one axis mostly by less.
 */
static const double GROWTH_OF_A_TALLY = 2.5;

static const char ASK[] = "say what the columns hold, as in --columns skip,h,error";

pum_status hints_read_roles(struct table_hints *hints, const char *words, pum_error *error)
{
    static const char *const names[ROLES] = {"rate", "error value", "n", "cells unknowns dofs",
                                             "h",    "skip -",      ""};
    int found[ROLES] = {0};
    hints->count = 0;
    for (const char *word = words, *end = words; *end != '\0'; word = end + 1) {
        end = word + strcspn(word, ",");
        const struct span own = span_trim((struct span){word, (size_t)(end - word)});
        int role = 0;
        while (role < ROLE_RESULT && !span_is_among(own, names[role]))
            role++;
        if (role == ROLE_RESULT || hints->count == MAX_COLUMNS)
            return PUM_BAD_INPUT(
                error,
                "each of up to %d columns must be h, N, cells, error, rate or skip, not '%.*s'",
                MAX_COLUMNS, SPAN_ARGUMENTS(own));
        hints->roles[hints->count++] = (enum role)role;
        found[role]++;
    }
    if (hints->count > 0 &&
        (found[ROLE_SIZE] + found[ROLE_COUNT] + found[ROLE_TALLY] != 1 || found[ROLE_ERROR] == 0))
        return PUM_BAD_INPUT(
            error, "the columns need one h, N or cells, and at least one error; '%.80s' has not",
            words);
    return PUM_OK;
}

struct choice {
    struct columns *columns;
    struct table_rows *table;
    const struct table_hints *hints;
    bool values;
    struct column_traits traits[MAX_COLUMNS];
};

/* One heading may stand over an error and its rates, and over an index and the column after it. */
static void spread_headings(struct choice *c)
{
    struct table_rows *table = c->table;
    struct row words = table->above;
    if (table->data.separator == ' ')
        headings_join(&words);
    for (int skipped = 0; skipped < 3 && table->header.count == 0 && words.count >= 2; skipped++) {
        struct row header = {.line = words.line, .count = table->typical.count};
        int used = 0;
        for (int k = 0; k < header.count; k++) {
            const bool bare = (skipped > 0 && (c->traits[k].rate || !c->traits[k].numeric)) ||
                              (skipped > 1 && k == 0 && c->traits[k].index);
            header.entries[k].text =
                bare || used >= words.count ? span_of("") : words.entries[used].text;
            used += !bare;
        }
        if (used == words.count)
            table->header = header;
    }
}

/* Whether the column rises while the last results fall. */
static bool rises(const struct choice *c, int column)
{
    int last = c->table->typical.count - 1;
    while (last > column && c->columns->roles[last] != ROLE_ERROR &&
           c->columns->roles[last] != ROLE_RESULT)
        last--;
    const struct column_traits *own = &c->traits[column], *results = &c->traits[last];
    return last > column && own->last != own->first &&
           (c->values ||
            (own->last - own->first) * (fabs(results->last) - fabs(results->first)) < 0);
}

/* For a column whose heading does not tell. `later` counts the columns after it that are still in
 * play. */
static enum role role_by_numbers(const struct choice *c, int column, int later)
{
    const struct column_traits *own = &c->traits[column];
    if (own->rate || !own->numeric)
        return own->rate ? ROLE_RATE : ROLE_OTHER;
    if (own->whole && own->least == own->most &&
        heading_has(table_heading(c->table, column), "p k q deg"))
        return ROLE_OTHER;
    if (own->index && later >= 2 && (own->least == 0 || rises(c, column)))
        return ROLE_OTHER;
    return own->whole && own->least > 0 && rises(c, column) ? ROLE_TALLY : ROLE_RESULT;
}

static void find_roles(struct choice *c)
{
    enum role *roles = c->columns->roles;
    for (int k = c->table->typical.count - 1, later = 0; k >= 0; k--) {
        const struct span heading = table_heading(c->table, k);
        roles[k] = heading_role(heading);
        const bool vague = roles[k] == ROLE_ERROR && !heading_has(heading, "error err");
        if (vague && (!c->traits[k].numeric || c->traits[k].rate))
            roles[k] = c->traits[k].rate ? ROLE_RATE : ROLE_OTHER;
        if (roles[k] == ROLE_RESULT)
            roles[k] = role_by_numbers(c, k, later);
        later += roles[k] != ROLE_RATE && roles[k] != ROLE_OTHER;
    }
}

/* Of several with a telling name, one that varies comes before one that does not, and cells before
 * unknowns, which outnumber them on a coarse mesh. */
static int first_with(const struct choice *c, enum role role)
{
    int best = NONE, most = -1;
    for (int k = 0; k < c->table->typical.count; k++) {
        const int merit = 2 * (role != ROLE_RESULT && c->traits[k].most > c->traits[k].least) +
                          heading_has(table_heading(c->table, k), WORDS_FOR_CELLS);
        if (c->columns->roles[k] == role && merit > most) {
            best = k;
            most = merit;
        }
    }
    return best;
}

static pum_status refuse_tally(const struct choice *c, int column, pum_error *error)
{
    const struct span heading = table_heading(c->table, column);
    if (heading.length > 0)
        return PUM_BAD_INPUT(
            error,
            "'%.*s' does not tell the mesh size; give --dimension if it counts all the cells or "
            "unknowns, or add a column 'h', or 'N' for the cells along one axis",
            SPAN_ARGUMENTS(heading));
    return PUM_BAD_INPUT(
        error,
        "column %d looks like a count, and not a mesh size; give --dimension if it counts all the "
        "cells or unknowns, or head it 'N' if it is the cells along one axis, or else 'h'",
        column + 1);
}

/* With a dimension, a plain N may count the cells along one axis, or all of them. */
static pum_status settle_count(struct choice *c, pum_error *error)
{
    struct columns *columns = c->columns;
    const struct span heading = table_heading(c->table, columns->size);
    const struct column_traits *own = &c->traits[columns->size];
    if (c->hints->count > 0 || c->hints->dimension < 2 || !heading_has(heading, "n") ||
        first_with(c, ROLE_TALLY) != NONE)
        return PUM_OK;
    if (own->most / own->least < pow(GROWTH_OF_A_TALLY, c->table->rows - 1))
        return PUM_BAD_INPUT(
            error,
            "'%.*s' may count the cells along one axis, or all of them; leave out --dimension for "
            "the first, or for the second say so, as in --columns cells,error",
            SPAN_ARGUMENTS(heading));
    columns->roles[columns->size] = ROLE_TALLY;
    return PUM_OK;
}

/* A first column with no telling name is h. */
static pum_status choose_size(struct choice *c, pum_error *error)
{
    struct columns *columns = c->columns;
    const int size = first_with(c, ROLE_SIZE), count = first_with(c, ROLE_COUNT),
              tally = first_with(c, ROLE_TALLY), result = first_with(c, ROLE_RESULT);
    const bool guessed =
        tally != NONE && heading_role(table_heading(c->table, tally)) != ROLE_TALLY;
    columns->size = size != NONE ? size : (count != NONE ? count : tally);
    if (columns->size == NONE ||
        (columns->size == tally && guessed && result != NONE && result < tally))
        columns->size = result;
    if (columns->size == NONE)
        return PUM_BAD_INPUT(error, "no column tells the mesh size; name one 'h', or %s", ASK);
    if (columns->size == count)
        PUM_TRY(settle_count(c, error));
    const enum role role = columns->roles[columns->size];
    if (role == ROLE_TALLY && c->hints->dimension == 0)
        return refuse_tally(c, columns->size, error);
    columns->power =
        role == ROLE_TALLY ? -1.0 / c->hints->dimension : (role == ROLE_COUNT ? -1 : 1);
    return PUM_OK;
}

static pum_status assign(struct choice *c, pum_error *error)
{
    struct columns *columns = c->columns;
    const int count = c->table->typical.count;
    for (int k = count; k < c->table->header.count; k++)
        if (heading_has(table_heading(c->table, k), "error err"))
            return PUM_BAD_INPUT(error, "the column '%.*s' has no numbers",
                                 SPAN_ARGUMENTS(table_heading(c->table, k)));
    if (c->hints->count > 0 && c->hints->count != count)
        return PUM_BAD_INPUT(error, "the table has %d columns, and %d are described", count,
                             c->hints->count);
    if (c->hints->count > 0)
        memcpy(columns->roles, c->hints->roles, sizeof columns->roles);
    else
        find_roles(c);
    PUM_TRY(choose_size(c, error));
    for (int k = 0; k < count; k++)
        if ((columns->roles[k] == ROLE_ERROR || columns->roles[k] == ROLE_RESULT) &&
            k != columns->size)
            columns->errors[columns->count++] = k;
    return columns->count > 0
               ? PUM_OK
               : PUM_BAD_INPUT(error, "no column holds errors; name one 'error', or %s", ASK);
}

pum_status columns_assign(struct columns *columns, struct table_rows *table,
                          const struct table_hints *hints, bool values, pum_error *error)
{
    struct choice choice = {.columns = columns, .table = table, .hints = hints, .values = values};
    *columns = (struct columns){.count = 0};
    PUM_TRY(survey_columns(table, choice.traits, error));
    spread_headings(&choice);
    return error_locate_line(error, assign(&choice, error), table->path,
                             table->header.count > 0 ? int_max(table->header.line, 1)
                                                     : table->data.line + 1);
}

pum_status columns_describe(const struct columns *columns, const struct table_rows *table,
                            bool values, char **words, pum_error *error)
{
    struct growing_text text = {0};
    for (int k = 0; k < table->typical.count; k++) {
        const struct span heading = table_heading(table, k);
        const enum role role = columns->roles[k];
        text_append(&text, "%s", k > 0 ? "; " : "");
        if (heading.length > 0)
            text_append(&text, "'%.*s'", SPAN_ARGUMENTS(heading));
        else
            text_append(&text, "column %d", k + 1);
        if (k == columns->size && role == ROLE_TALLY)
            text_append(&text, " gives h, to the power -1/%.0f", -1 / columns->power);
        else if (k == columns->size)
            text_append(&text, " is %s", role == ROLE_COUNT ? "1/h" : "h");
        else if (role == ROLE_ERROR || role == ROLE_RESULT)
            text_append(&text, " is %s", values ? "a value" : "an error");
        else
            text_append(&text, " is %s", role == ROLE_RATE ? "a rate, left out" : "left out");
    }
    return text_finish(&text, words, error);
}
