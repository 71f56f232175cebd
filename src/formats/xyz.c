#include "formats/xyz.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"
#include "formats/elements.h"
#include "formats/xyz_comment.h"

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

static struct span from_column(struct span line, int column)
{
    for (int k = 0; k < column && line.length > 0; k++)
        (void)take_word(&line);
    return line;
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

static struct span leading_letters(struct span word)
{
    struct span letters = {word.start, 0};
    while (letters.length < word.length && is_name_start(word.start[letters.length]) &&
           word.start[letters.length] != '_')
        letters.length++;
    return letters;
}

/* As Gaussian, NWChem, ORCA, Psi4, PySCF and Molden mark a centre without a nucleus. */
static bool is_ghost(struct span label)
{
    const struct span first = leading_letters(label);
    return label.length > 0 &&
           (label.start[0] == '@' || label.start[label.length - 1] == ':' ||
            comment_mentions(label, "bq", NULL) || comment_mentions(label, "gh", NULL) ||
            span_equals(first, "X") || span_equals(first, "XX") || span_equals(first, "DA") ||
            span_equals(first, "dummy"));
}

enum { GHOST = 0, NO_ELEMENT = -1 };

/* Of a symbol, a label that starts with one, or an atomic number. */
static int read_element(struct span word)
{
    double number = 0;
    if (span_to_number(word, &number))
        return number == 0 || element_symbol(number)[0] != '\0' ? (int)number : NO_ELEMENT;
    if (is_ghost(word))
        return GHOST;
    const struct span symbol = leading_letters(word);
    if (span_equals(symbol, "D") || span_equals(symbol, "T"))
        return 1;
    return element_number(symbol) > 0 ? element_number(symbol) : NO_ELEMENT;
}

static const struct atom_columns PLAIN_COLUMNS = {0, 1};

struct atom {
    struct span label;
    int element, line;
    int count;         /* of the numbers from its x on */
    double numbers[4]; /* the first of them */
};

static pum_status read_numbers(struct span rest, struct atom *atom, pum_error *error)
{
    struct span word = take_word(&rest);
    double number;
    for (atom->count = 0; read_coordinate(word, &number); word = take_word(&rest))
        if (atom->count++ < COUNT_OF(atom->numbers))
            atom->numbers[atom->count - 1] = number;
    if (atom->count >= 3)
        return PUM_OK;
    return PUM_BAD_INPUT(error,
                         "an atom is an element and 3 numbers, parted by spaces and with "
                         "decimal points; but its %c is '%.*s'",
                         "xyz"[atom->count], SPAN_ARGUMENTS(word));
}

static pum_status read_atom(struct span line, struct atom_columns columns, struct atom *atom,
                            pum_error *error)
{
    struct span rest = from_column(line, columns.element);
    atom->label = take_word(&rest);
    const bool apart = span_equals(take_word(&rest), ":"); /* a ghost's mark */
    atom->element = apart ? GHOST : read_element(atom->label);
    if (atom->element == NO_ELEMENT)
        return PUM_BAD_INPUT(error, "'%.*s' is neither an element's symbol nor its atomic number",
                             SPAN_ARGUMENTS(atom->label));
    return read_numbers(from_column(line, columns.position + apart), atom, error);
}

static bool is_atom(struct span line, struct atom_columns columns)
{
    struct atom atom;
    pum_error ignored;
    return read_atom(line, columns, &atom, &ignored) == PUM_OK;
}

/* The count that starts a line, or 0. */
static double read_count(struct span line)
{
    double count = 0;
    return !is_atom(line, PLAIN_COLUMNS) && span_to_number(take_word(&line), &count) &&
                   count == floor(count)
               ? real_max(0, count)
               : 0;
}

/* True of one with a mistake in it too: it has an element and a number, or else a position. */
static bool may_be_atom(struct span line, struct atom_columns columns)
{
    struct atom atom;
    pum_error ignored;
    struct span label = from_column(line, columns.element);
    const struct span rest = span_trim(from_column(line, columns.position));
    return (read_element(take_word(&label)) != NO_ELEMENT && rest.length > 0 &&
            strchr("+-.0123456789", rest.start[0]) != NULL) ||
           read_numbers(rest, &atom, &ignored) == PUM_OK || is_atom(line, columns);
}

/* If blank lines were put between all others, the comment is the next one that is no atom. */
static void take_comment(struct lines *lines)
{
    (void)next_line(lines);
    struct lines ahead = *lines;
    if (lines->line.length == 0 && next_full_line(&ahead) &&
        !may_be_atom(ahead.line, PLAIN_COLUMNS))
        *lines = ahead;
}

/* Moves past a frame, if a whole one follows. */
static bool skip_frame(struct lines *lines, struct atom_columns columns)
{
    const double count = next_full_line(lines) ? read_count(lines->line) : 0;
    int atoms = 0;
    take_comment(lines);
    while (atoms < count && next_full_line(lines) && is_atom(lines->line, columns))
        atoms++;
    return atoms > 0 && atoms == count;
}

struct molecule_file {
    const char *path;
    struct notes *notes;
    struct lines lines; /* a failure is at the last one read */
    struct atom_columns columns;
    bool extended, in_bohr;
    int count, first_number; /* of the atoms; and which of their numbers is x */
    struct atom *atoms;
};

static void molecule_file_destroy(struct molecule_file *file)
{
    free(file->atoms);
}

/* A unit may also follow the count. */
static pum_status read_comment(struct molecule_file *file, struct span top, pum_error *error)
{
    const struct span comment = file->lines.line;
    const int units = comment_declared_units(from_column(top, 1)) | comment_declared_units(comment);
    if (units == (DECLARES_BOHR | DECLARES_ANGSTROM))
        return PUM_BAD_INPUT(error, "the comment declares both bohr and angstrom; leave one, as in "
                                    "units=bohr");
    file->in_bohr = units == DECLARES_BOHR;
    if (units == 0 && comment_mentions(comment, "bohr", NULL))
        notes_add(file->notes,
                  "%s: the comment speaks of bohr, but XYZ coordinates are read as angstrom unless "
                  "it says units=bohr",
                  file->path);
    if (comment_mentions(comment, "Lattice=", NULL))
        notes_add(file->notes,
                  "%s: the lattice is ignored, and the atoms are taken as one molecule",
                  file->path);
    return comment_columns(comment, &file->columns, &file->extended, error);
}

static pum_status read_frame(struct molecule_file *file, int room, pum_error *error)
{
    struct lines *lines = &file->lines;
    const bool empty = !next_full_line(lines);
    const double count = empty ? 0 : read_count(lines->line);
    if (count == 0)
        return PUM_BAD_INPUT(
            error, "%san XYZ file starts with the number of atoms, and then a line of comment",
            empty ? "the file is empty; " : "");
    if (count > room)
        return PUM_BAD_INPUT(error, "there are more than %d nuclei", MAX_NUCLEI);
    PUM_TRY(PUM_ALLOCATE(file->atoms, (int)count, error));
    const struct lines top = *lines;
    take_comment(lines);
    const struct span comment = lines->line;
    PUM_TRY(read_comment(file, top.line, error));
    for (; file->count < count; file->count++) {
        if (!next_full_line(lines) || !may_be_atom(lines->line, file->columns)) {
            *lines = top;
            return PUM_BAD_INPUT(error, "the count is %.0f, but %d atom%s; %s", count, file->count,
                                 file->count == 1 ? " follows" : "s follow",
                                 is_atom(comment, PLAIN_COLUMNS)
                                     ? "the second line is a comment, so add one"
                                     : "correct the count");
        }
        file->atoms[file->count].line = lines->number;
        PUM_TRY(read_atom(lines->line, file->columns, &file->atoms[file->count], error));
    }
    struct lines ahead = *lines;
    if (!next_full_line(&ahead) || !is_atom(ahead.line, file->columns))
        return PUM_OK;
    *lines = top;
    return PUM_BAD_INPUT(error,
                         "the count is %.0f, but line %d has one more atom; correct the count",
                         count, ahead.number);
}

/* What holds of the numbers of all atoms. */
struct survey {
    bool one_more;                    /* there is one beyond whole vectors */
    bool charge_first, charge_fourth; /* it is the element's */
    bool whole_first, numbered;       /* it could be a charge; and the labels count up from 1 */
};

/* GAMESS gives a ghost a charge that is not positive, which may as well be a coordinate. */
static struct survey survey_of(const struct molecule_file *file)
{
    struct survey all = {true, true, true, true, file->count > 1};
    bool any_charge = false;
    for (int k = 0; k < file->count; k++) {
        const struct atom *atom = &file->atoms[k];
        const double first = atom->numbers[0];
        const bool charge = element_symbol(first)[0] != '\0';
        const bool whole =
            charge || atom->element == GHOST || first == 0 || -first == atom->element;
        any_charge |= charge;
        all.one_more &= atom->count % 3 == 1;
        all.charge_first &= first == atom->element || atom->element == GHOST;
        all.charge_fourth &= atom->numbers[3] == atom->element;
        all.whole_first &= whole;
        all.numbered &=
            charge && atom->count > 3 && is_digit(atom->label.start[0]) && atom->element == k + 1;
    }
    all.charge_first &= any_charge;
    all.whole_first &= any_charge;
    return all;
}

/* Without Properties, only the numbers can tell whether a charge comes before the position. */
static pum_status find_charge_column(struct molecule_file *file, pum_error *error)
{
    const struct survey all = survey_of(file);
    if (file->extended || !(all.one_more || all.numbered))
        return PUM_OK;
    if (all.charge_first && all.one_more && !all.charge_fourth) {
        file->first_number = 1;
        notes_add(file->notes, "%s: the column after the element is taken as its charge",
                  file->path);
        return PUM_OK;
    }
    file->lines.number = file->atoms[0].line;
    if (all.numbered || all.whole_first)
        return PUM_BAD_INPUT(error,
                             "it is not clear which columns are x, y and z; remove the others, "
                             "or name all in the comment, as in "
                             "Properties=species:S:1:charge:R:1:pos:R:3");
    notes_add(file->notes,
              "%s: the first three numbers of each atom are taken as its position, and "
              "the last column is ignored",
              file->path);
    return PUM_OK;
}

static void note_labels(const struct molecule_file *file)
{
    char list[WORD_LIST_SIZE] = "";
    bool seen[ELEMENT_COUNT + 1] = {true};
    for (const struct atom *atom = file->atoms; atom < file->atoms + file->count; atom++) {
        const char *name = element_name_if_mistakable(atom->label);
        const size_t length = strlen(list);
        if (name != NULL && !seen[atom->element])
            print_into(list + length, sizeof list - length, "%s%.2s as %s", length > 0 ? ", " : "",
                       atom->label.start, name);
        seen[atom->element] |= name != NULL;
    }
    if (list[0] != '\0')
        notes_add(
            file->notes,
            "%s: read %s; if that is a force field's label, write the element's symbol instead",
            file->path, list);
}

static pum_status add_nuclei(struct molecule_file *file, struct coefficients *coefficients,
                             pum_error *error)
{
    int counts[ELEMENT_COUNT + 1] = {0};
    size_t capacity = (size_t)coefficients->nucleus_count;
    PUM_TRY(PUM_RESERVE(coefficients->nuclei, capacity, coefficients->nucleus_count + file->count,
                        error));
    for (const struct atom *atom = file->atoms; atom < file->atoms + file->count; atom++) {
        counts[atom->element]++;
        if (atom->element == GHOST)
            continue;
        struct nucleus *nucleus = &coefficients->nuclei[coefficients->nucleus_count++];
        *nucleus = (struct nucleus){.charge = atom->element};
        for (int d = 0; d < 3; d++)
            nucleus->position[d] =
                atom->numbers[file->first_number + d] / (file->in_bohr ? 1 : ANGSTROMS_A_BOHR);
        PUM_TRY(text_format(&nucleus->name, error, "%s:%d: the nucleus", file->path, atom->line));
    }
    if (counts[GHOST] == file->count)
        return PUM_BAD_INPUT(error,
                             "all atoms are ghosts or dummies, as '%.*s' is, and have no nucleus",
                             SPAN_ARGUMENTS(file->atoms[file->count - 1].label));
    char formula[WORD_LIST_SIZE];
    element_formula(counts, formula, sizeof formula);
    notes_add(file->notes, "%s holds %s, in %s", file->path, formula,
              file->in_bohr ? "bohr" : "angstrom");
    if (counts[GHOST] > 0)
        notes_add(file->notes,
                  "%s: %d ghost or dummy atom%s left out, since there is no basis set to extend",
                  file->path, counts[GHOST], counts[GHOST] > 1 ? "s are" : " is");
    note_labels(file);
    return PUM_OK;
}

pum_status xyz_parse(const char *text, const char *path, struct coefficients *coefficients,
                     struct notes *notes, pum_error *error)
{
    SCOPED_BY(molecule_file_destroy)
    struct molecule_file file = {
        path, notes, {.next = text, .line = span_of("")}, .columns = PLAIN_COLUMNS};
    pum_status status = read_frame(&file, MAX_NUCLEI - coefficients->nucleus_count, error);
    status = status == PUM_OK ? find_charge_column(&file, error) : status;
    status = status == PUM_OK ? add_nuclei(&file, coefficients, error) : status;
    PUM_TRY(error_locate_line(error, status, path, int_max(1, file.lines.number)));
    int frames = 1;
    while (skip_frame(&file.lines, file.columns))
        frames++;
    if (frames > 1)
        notes_add(notes, "%s has %d frames, and the first is used", path, frames);
    return PUM_OK;
}
