#include "formats/xyz_comment.h"

#include "base/numbers.h"

bool comment_mentions(struct span line, const char *phrase, struct span *after)
{
    const size_t length = strlen(phrase);
    for (size_t at = 0; at + length <= line.length; at++)
        if (span_equals((struct span){line.start + at, length}, phrase)) {
            if (after != NULL)
                *after = (struct span){line.start + at + length, line.length - at - length};
            return true;
        }
    return false;
}

/* A run of letters, digits and points, without a last point; or one other character. */
static struct span take_token(struct span *rest)
{
    *rest = span_trim(*rest);
    size_t length = 0;
    while (length < rest->length &&
           ((is_name_start(rest->start[length]) && rest->start[length] != '_') ||
            is_digit(rest->start[length]) || rest->start[length] == '.' ||
            (unsigned char)rest->start[length] >= 0x80))
        length++;
    length += length == 0 && rest->length > 0;
    const struct span token = {rest->start,
                               length - (length > 1 && rest->start[length - 1] == '.')};
    *rest = (struct span){rest->start + length, rest->length - length};
    return token;
}

/* The words that lead up to a token: a subject, and links such as "are given in". */
struct lead {
    struct span subject;
    bool of_units, linked, set_off; /* among the links: "units"; "in" or "to"; a mark */
};

static void lead_on(struct lead *lead, struct span token)
{
    if (span_is_among(token, "unit units"))
        lead->of_units = true;
    else if (span_is_among(token, "in to"))
        lead->linked = true;
    else if (span_is_among(token, "( [ { , ; : = | - # ! \" '"))
        lead->set_off = true;
    else if (!span_is_among(token, "are is all given of the _"))
        *lead = (struct lead){.subject = token};
}

/* Atomic units measure much besides lengths, so they need a plain subject. */
static bool is_declared(const struct lead *lead, struct span next, bool only_of_lengths)
{
    double number;
    if (span_to_number(next, &number) ||
        span_is_among(next, "/ ^ * radius radii model magneton magnetons institute"))
        return false;
    if (span_is_among(lead->subject,
                      "coordinates coordinate coords coord geometry positions position "
                      "pos xyz cartesian cartesians") ||
        (lead->of_units && span_is_among(lead->subject, "length lengths distance")))
        return true;
    if (span_is_among(lead->subject,
                      "not no from was were originally per / * bond length lengths "
                      "distance r radius box cell spacing step cutoff e energy energies "
                      "dipole gradient gradients force forces velocities charge charges"))
        return false;
    const bool closed = next.length == 0 || span_is_among(next, ") ] } , ; | \" '");
    if (lead->of_units || (lead->subject.length == 0 && closed))
        return true;
    return only_of_lengths &&
           (lead->linked || (lead->set_off && closed && !span_to_number(lead->subject, &number)));
}

int comment_declared_units(struct span line)
{
    struct lead lead = {span_of(""), false, false, false};
    int declared = 0;
    for (struct span token = take_token(&line); token.length > 0; token = take_token(&line)) {
        struct span ahead = line, next = take_token(&ahead);
        const bool spelled = span_equals(token, "atomic") && span_is_among(next, "unit units");
        const bool gold = token.length == 2 && strncmp(token.start, "Au", 2) == 0;
        next = spelled ? take_token(&ahead) : next;
        if (span_is_among(token, "bohr bohrs"))
            declared |= is_declared(&lead, next, true) ? DECLARES_BOHR : 0;
        else if (spelled || (span_is_among(token, "au a.u") && !gold))
            declared |= is_declared(&lead, next, false) ? DECLARES_BOHR : 0;
        else if (span_is_among(token, "angstrom angstroms angstroem ang \xc3\x85 \xe2\x84\xab"))
            declared |= is_declared(&lead, next, true) ? DECLARES_ANGSTROM : 0;
        lead_on(&lead, token);
    }
    return declared;
}

static struct span take_field(struct span *rest)
{
    const char *colon = memchr(rest->start, ':', rest->length);
    const struct span field = {rest->start,
                               colon != NULL ? (size_t)(colon - rest->start) : rest->length};
    const size_t taken = field.length + (colon != NULL);
    *rest = (struct span){rest->start + taken, rest->length - taken};
    return field;
}

/* The value of the key, which other keys may end in. */
static bool find_properties(struct span line, struct span *value)
{
    for (const char *first = line.start; comment_mentions(line, "properties", &line);) {
        const char *key = line.start - strlen("properties");
        *value = line;
        if ((key > first && is_name_start(key[-1])) || !span_equals(take_token(value), "="))
            continue;
        *value = span_trim(*value);
        const size_t quote = value->length > 0 && strchr("\"'", value->start[0]) != NULL;
        const size_t length = strcspn(value->start + quote, " \t\n\"'");
        *value = (struct span){value->start + quote, length};
        return true;
    }
    return false;
}

pum_status comment_columns(struct span line, struct atom_columns *columns, bool *found,
                           pum_error *error)
{
    enum { MOST_COLUMNS = 100000 };
    struct span rest;
    *found = find_properties(line, &rest);
    if (!*found)
        return PUM_OK;
    *columns = (struct atom_columns){-1, -1};
    for (int column = 0; rest.length > 0;) {
        const struct span name = take_field(&rest), type = take_field(&rest);
        double count = 0;
        if (!span_is_among(type, "s r i l") || !span_to_number(take_field(&rest), &count) ||
            count < 1 || count != floor(count) || column + count > MOST_COLUMNS)
            return PUM_BAD_INPUT(error,
                                 "in Properties, '%.*s' needs a type and a count, as in pos:R:3",
                                 SPAN_ARGUMENTS(name));
        if (span_is_among(name, "species symbols element") ||
            (columns->element < 0 && span_is_among(name, "z numbers")))
            columns->element = column;
        if (span_is_among(name, "pos positions") && count == 3)
            columns->position = column;
        column += (int)count;
    }
    if (columns->element >= 0 && columns->position >= 0)
        return PUM_OK;
    return PUM_BAD_INPUT(error, "Properties has no column %s",
                         columns->element < 0 ? "species:S:1 or Z:I:1" : "pos:R:3");
}
