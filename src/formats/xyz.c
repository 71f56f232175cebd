#include "formats/xyz.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "formats/elements.h"

/* CODATA 2018. */
static const double angstrom_per_bohr = 0.529177210903;

struct lines {
    const char *next; /* or NULL */
    int number;
    struct span line;
};

static bool next_line(struct lines *lines)
{
    if (lines->next == NULL)
        return false;
    const size_t length = strcspn(lines->next, "\n");
    lines->line = span_trim((struct span){lines->next, length});
    lines->next = lines->next[length] == '\n' ? lines->next + length + 1 : NULL;
    lines->number++;
    return true;
}

static bool next_full_line(struct lines *lines)
{
    for (struct lines ahead = *lines; next_line(&ahead);)
        if (ahead.line.length > 0) {
            *lines = ahead;
            return true;
        }
    return false;
}

static struct span take_word(struct span *rest)
{
    *rest = span_trim(*rest);
    struct span word = {rest->start, 0};
    while (word.length < rest->length && !is_space(word.start[word.length]))
        word.length++;
    *rest = (struct span){rest->start + word.length, rest->length - word.length};
    return word;
}

static bool mentions(struct span line, const char *phrase)
{
    const size_t length = strlen(phrase);
    for (size_t at = 0; at + length <= line.length; at++)
        if (span_equals((struct span){line.start + at, length}, phrase))
            return true;
    return false;
}

/* Mathematica writes its exponents as *^. */
static bool read_coordinate(struct span word, double *x)
{
    char plain[128];
    size_t length = 0;
    for (size_t i = 0; i < word.length && word.length < sizeof plain; i++) {
        const bool exponent = word.start[i] == '*' && word.start[i + 1] == '^';
        plain[length++] = (char)(exponent ? 'e' : word.start[i]);
        i += exponent;
    }
    return span_to_number((struct span){plain, length}, x) && fabs(*x) < MAX_COORDINATE;
}

/* Of a symbol, a label that starts with one, or an atomic number; otherwise 0. */
static int read_element(struct span word)
{
    double number = 0;
    if (span_to_number(word, &number))
        return number >= 1 && number <= 118 && number == floor(number) ? (int)number : 0;
    struct span symbol = {word.start, 0};
    while (symbol.length < word.length && is_name_start(word.start[symbol.length]) &&
           word.start[symbol.length] != '_')
        symbol.length++;
    return span_equals(symbol, "D") || span_equals(symbol, "T") ? 1 : element_number(symbol);
}

static pum_status read_position(struct span rest, double position[3], pum_error *error)
{
    for (int d = 0; d < 3; d++) {
        const struct span word = take_word(&rest);
        if (!read_coordinate(word, &position[d]))
            return PUM_BAD_INPUT(error,
                                 "an atom is an element and 3 numbers, parted by spaces and with "
                                 "decimal points; but its %c is '%.*s'",
                                 "xyz"[d], SPAN_ARGUMENTS(word));
        position[d] /= angstrom_per_bohr;
    }
    return PUM_OK;
}

static pum_status read_atom(struct span line, struct nucleus *atom, pum_error *error)
{
    const struct span label = take_word(&line);
    atom->charge = read_element(label);
    if (atom->charge == 0)
        return PUM_BAD_INPUT(error, "'%.*s' is neither an element's symbol nor its atomic number",
                             SPAN_ARGUMENTS(label));
    return read_position(line, atom->position, error);
}

static bool is_atom(struct span line)
{
    struct nucleus atom;
    pum_error ignored;
    return read_atom(line, &atom, &ignored) == PUM_OK;
}

/* The count that starts a line, or 0. */
static double read_count(struct span line)
{
    double count = 0;
    return !is_atom(line) && span_to_number(take_word(&line), &count) && count == floor(count)
               ? real_max(0, count)
               : 0;
}

/* True of one with a mistake in it too: it has an element and a number, or else a position. */
static bool may_be_atom(struct span line)
{
    double position[3];
    pum_error ignored;
    const bool element = read_element(take_word(&line)) > 0;
    return (element && line.length > 0 &&
            strchr("+-.0123456789", span_trim(line).start[0]) != NULL) ||
           read_position(line, position, &ignored) == PUM_OK;
}

/* If blank lines were put between all others, the comment is the next one that is no atom. */
static void take_comment(struct lines *lines)
{
    (void)next_line(lines);
    struct lines ahead = *lines;
    if (lines->line.length == 0 && next_full_line(&ahead) && !may_be_atom(ahead.line))
        *lines = ahead;
}

/* Moves past a frame, if a whole one follows. */
static bool skip_frame(struct lines *lines)
{
    const double count = next_full_line(lines) ? read_count(lines->line) : 0;
    int atoms = 0;
    take_comment(lines);
    while (atoms < count && next_full_line(lines) && is_atom(lines->line))
        atoms++;
    return atoms > 0 && atoms == count;
}

static pum_status read_comment(struct span comment, const char *path, struct notes *notes,
                               pum_error *error)
{
    if (mentions(comment, "Properties=") && !mentions(comment, "Properties=species:S:1:pos:R:3") &&
        !mentions(comment, "Properties=\"species:S:1:pos:R:3"))
        return PUM_BAD_INPUT(error, "the columns must start with the element and its position, as "
                                    "in Properties=species:S:1:pos:R:3");
    if (mentions(comment, "bohr"))
        notes_add(notes, "%s: the comment speaks of bohr, but XYZ coordinates are read as angstrom",
                  path);
    if (mentions(comment, "Lattice="))
        notes_add(notes, "%s: the lattice is ignored, and the atoms are taken as one molecule",
                  path);
    return PUM_OK;
}

/* A failure is at the last line read. */
static pum_status read_frame(struct lines *lines, const char *path,
                             struct coefficients *coefficients, struct notes *notes,
                             pum_error *error)
{
    const double count = next_full_line(lines) ? read_count(lines->line) : 0;
    if (count == 0)
        return PUM_BAD_INPUT(
            error, "an XYZ file starts with the number of atoms, and then a line of comment");
    if (count + coefficients->nucleus_count > MAX_NUCLEI)
        return PUM_BAD_INPUT(error, "there are more than %d nuclei", MAX_NUCLEI);
    size_t capacity = (size_t)coefficients->nucleus_count;
    PUM_TRY(PUM_RESERVE(coefficients->nuclei, capacity, coefficients->nucleus_count + (int)count,
                        error));
    const struct lines top = *lines;
    take_comment(lines);
    const struct span comment = lines->line;
    PUM_TRY(read_comment(comment, path, notes, error));
    for (int k = 0; k < count; k++) {
        if (!next_full_line(lines) || !may_be_atom(lines->line)) {
            *lines = top;
            return PUM_BAD_INPUT(error, "the count is %.0f, but %d atom%s; %s", count, k,
                                 k == 1 ? " follows" : "s follow",
                                 is_atom(comment) ? "the second line is a comment, so add one"
                                                  : "correct the count");
        }
        struct nucleus *atom = &coefficients->nuclei[coefficients->nucleus_count++];
        *atom = (struct nucleus){0};
        PUM_TRY(read_atom(lines->line, atom, error));
        PUM_TRY(text_format(&atom->name, error, "%s:%d: the nucleus", path, lines->number));
    }
    struct lines ahead = *lines;
    if (!next_full_line(&ahead) || !is_atom(ahead.line))
        return PUM_OK;
    *lines = top;
    return PUM_BAD_INPUT(error,
                         "the count is %.0f, but line %d has one more atom; correct the count",
                         count, ahead.number);
}

pum_status xyz_parse(const char *text, const char *path, struct coefficients *coefficients,
                     struct notes *notes, pum_error *error)
{
    struct lines lines = {.next = text, .line = span_of("")};
    const pum_status status = read_frame(&lines, path, coefficients, notes, error);
    PUM_TRY(error_locate_line(error, status, path, int_max(1, lines.number)));
    int frames = 1;
    while (skip_frame(&lines))
        frames++;
    if (frames > 1)
        notes_add(notes, "%s has %d frames, and the first is used", path, frames);
    return PUM_OK;
}
