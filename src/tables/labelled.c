#include "tables/labelled.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "tables/headings.h"

struct pair {
    struct span label, value;
    int line;
};

struct cursor {
    const char *next;
    int line;
};

static bool is_punctuation(char c)
{
    return is_space(c) || strchr(",;|", c) != NULL;
}

/* It ends at a space, but may hold a decimal comma, or a fraction. */
static struct span take_value(const char *c)
{
    c += strspn(c, " \t");
    size_t length = 0;
    while (!is_punctuation(c[length]) || (c[length] == ',' && is_digit(c[length + 1])))
        length++;
    return (struct span){c, length - (length > 1 && c[length - 1] == ':')};
}

/* A label is what stands between the last value and a '=' or a ':'. A value that is no number, as
 * after "Cycle 3:", starts the next label. */
static bool next_pair(struct cursor *cursor, struct pair *pair)
{
    for (const char *label = cursor->next, *c = label; *c != '\0'; c++) {
        if (*c == '#' && (c == cursor->next || c[-1] == '\n'))
            c += strcspn(c, "\n") - 1;
        cursor->line += *c == '\n';
        if (*c == '=' || *c == ':') {
            *pair = (struct pair){span_trim((struct span){label, (size_t)(c - label)}),
                                  take_value(c + 1), cursor->line};
            if (pair->label.length > 0 && entry_read(pair->value).numeric) {
                cursor->next = pair->value.start + pair->value.length;
                return true;
            }
        }
        label = strchr("=:,;|\n", *c) != NULL ? c + 1 : label;
    }
    return false;
}

struct labels {
    struct span names[MAX_COLUMNS];
    int counts[MAX_COLUMNS], count;
};

static int find_label(const struct labels *labels, struct span name)
{
    for (int k = 0; k < labels->count; k++)
        if (labels->names[k].length == name.length &&
            memcmp(labels->names[k].start, name.start, name.length) == 0)
            return k;
    return NONE;
}

/* A leading word of the line, as in "Level 3 h=0.1", may differ from mesh to mesh. */
static struct span steady_part(struct span label)
{
    for (size_t i = label.length; i > 1; i--)
        if (is_space(label.start[i - 1]) && is_digit(label.start[i - 2]) &&
            heading_role((struct span){label.start, i}) != ROLE_ERROR)
            return span_trim((struct span){label.start + i, label.length - i});
    return label;
}

static void count_labels(const char *text, struct labels *labels)
{
    struct pair pair;
    for (struct cursor cursor = {text, 0}; next_pair(&cursor, &pair);) {
        int k = find_label(labels, steady_part(pair.label));
        if (k == NONE && labels->count < MAX_COLUMNS) {
            k = labels->count++;
            labels->names[k] = steady_part(pair.label);
        }
        if (k != NONE)
            labels->counts[k]++;
    }
}

/* Keeps those that come about once for each mesh. Returns the one that begins a mesh, or NONE. */
static int choose_labels(struct labels *labels)
{
    int meshes = 0, kept = 0, first = NONE;
    for (int k = 0; k < labels->count; k++) {
        const enum role role = heading_role(labels->names[k]);
        if (role >= ROLE_COUNT && role <= ROLE_SIZE && meshes < 2)
            meshes = labels->counts[k];
    }
    for (int k = 0; k < labels->count; k++)
        if (labels->counts[k] <= meshes && labels->counts[k] >= int_max(2, meshes / 2)) {
            first = first == NONE && labels->counts[k] == meshes ? kept : first;
            labels->names[kept++] = labels->names[k];
        }
    labels->count = kept;
    return kept >= 2 ? first : NONE;
}

static bool holds_a_table(const char *text)
{
    int rows = 0;
    struct row row;
    for (struct sheet sheet = sheet_open(text); sheet_next(&sheet, &row);)
        rows += !row.comment && row.numbers >= 2 && row.words == 0;
    return rows >= 2;
}

/* A mesh with no error is a run that failed, and is not dropped. */
static void write_row(struct growing_text *out, struct span *values, int count)
{
    for (int k = 0; k < count; k++) {
        text_append(out, "%s%.*s", k > 0 ? "|" : "", SPAN_ARGUMENTS(values[k]));
        values[k] = span_of("none");
    }
}

pum_status labelled_to_plain(const char *text, char **plain, pum_error *error)
{
    struct labels labels = {.count = 0};
    count_labels(text, &labels);
    const int first = choose_labels(&labels);
    if (first == NONE || holds_a_table(text))
        return PUM_OK;
    struct growing_text out = {0};
    struct span values[MAX_COLUMNS];
    memcpy(values, labels.names, sizeof values);
    struct pair pair;
    int line = -1;
    for (struct cursor cursor = {text, 0}; next_pair(&cursor, &pair);) {
        const int k = find_label(&labels, steady_part(pair.label));
        if (k == first) {
            write_row(&out, values, labels.count);
            do
                text_append(&out, "\n");
            while (++line < pair.line);
        }
        if (k != NONE && line >= 0)
            values[k] = pair.value;
    }
    write_row(&out, values, labels.count);
    return text_finish(&out, plain, error);
}
