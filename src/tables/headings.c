#include "tables/headings.h"

static bool is_in_word(char c)
{
    return c != '_' && (is_name_start(c) || is_digit(c));
}

/* A letter and its raised or lowered digit are one word, as in H^1 and L_2. */
bool heading_has(struct span heading, const char *words)
{
    const char *c = heading.start;
    for (size_t at = 0, end; at < heading.length; at = end + 1) {
        for (end = at; end < heading.length && is_in_word(c[end]);)
            end++;
        const bool indexed = end == at + 1 && end + 1 < heading.length &&
                             strchr("^_", c[end]) != NULL && is_digit(c[end + 1]);
        const char joined[] = {c[at], c[indexed ? end + 1 : at]};
        if (end > at &&
            span_is_among(indexed ? (struct span){joined, 2} : (struct span){c + at, end - at},
                          words))
            return true;
    }
    return false;
}

enum role heading_role(struct span heading)
{
    static const char *const words[ROLE_RESULT] = {
        [ROLE_RATE] = "order orders rate rates eoc slope ratio reduction",
        [ROLE_ERROR] = "error errors err e l1 l2 linf linfty h1 norm energy l2error h1error",
        [ROLE_COUNT] = "n nx",
        [ROLE_TALLY] =
            (WORDS_FOR_CELLS " dof dofs ndof ndofs unknowns freedom nodes vertices points"),
        [ROLE_SIZE] = "h dx dt hmax hmin size step spacing width",
        [ROLE_OTHER] =
            "level cycle refinement refinements index degree time seconds cpu iterations iters",
    };
    if (span_is_among(span_trim(heading), "1/h h^-1 1/dx"))
        return ROLE_COUNT;
    for (int role = 0; role < ROLE_RESULT; role++)
        if (heading_has(heading, words[role]))
            return role == ROLE_COUNT && heading_has(heading, words[ROLE_TALLY]) ? ROLE_TALLY
                                                                                 : (enum role)role;
    return ROLE_RESULT;
}

static bool belong_together(struct span first, struct span second)
{
    return (span_is_among(first, "# n no no. num number of active") &&
            (heading_role(second) == ROLE_TALLY || span_equals(second, "of"))) ||
           (span_is_among(second, "error norm seminorm rate order") &&
            span_is_among(first, "l1 l2 linf h1 max energy relative")) ||
           (span_equals(first, "mesh") && span_is_among(second, "size width"));
}

void headings_join(struct row *row)
{
    int count = 0;
    struct span before = span_of("");
    for (int k = 0; k < row->count; k++) {
        const struct entry own = row->entries[k];
        if (count > 0 && belong_together(before, own.text))
            row->entries[count - 1].text.length =
                (size_t)(own.text.start - row->entries[count - 1].text.start) + own.text.length;
        else
            row->entries[count++] = own;
        before = own.text;
    }
    row->count = count;
}
