/* The sections with names: [boundary.NAME] and [enrichment.NAME]. */
#include "io/values.h"

#include "base/memory.h"
#include "base/numbers.h"

enum { MAX_NAMED_SECTIONS = 1000 };

/* A key of the named section that `first` belongs to. */
static const struct setting *find_in(const struct reading *reading, const struct setting *first,
                                     const char *key)
{
    return settings_next(reading->settings,
                         (struct address){first->section, span_of(first->name), span_of(key)},
                         NULL);
}

static pum_status find_group(const struct reading *reading, const struct setting *first,
                             struct boundary_condition *boundary)
{
    const struct user_mesh *mesh = &reading->problem->domain.user_mesh;
    const char *names[9] = {0};
    for (int k = 0, listed = 0; k < mesh->group_count; k++) {
        const struct group *group = &mesh->groups[k];
        if (group->face_count > 0 && span_equals(span_of(first->name), group->name))
            boundary->group = group;
        if (group->face_count > 0 && listed + 1 < COUNT_OF(names))
            names[listed++] = group->name;
    }
    if (boundary->group != NULL)
        return PUM_OK;
    if (names[0] == NULL)
        return PUM_BAD_INPUT(
            reading->error,
            "%s: [boundary.%s] needs 'where', as in where = x < 0; where = 1 is all of it%s",
            first->place, first->name,
            mesh->cell_count > 0 ? ". The mesh has no physical groups on its boundary" : "");
    char list[WORD_LIST_SIZE];
    text_list_words(names, "and", list);
    return PUM_BAD_INPUT(reading->error,
                         "%s: the mesh has no group '%s' on its boundary, but it has %s; name one "
                         "of them, or give 'where'",
                         first->place, first->name, list);
}

static pum_status read_boundary(const struct reading *reading, const struct setting *first)
{
    enum { DIRICHLET, NEUMANN, ROBIN };
    static const char *const types[] = {"dirichlet", "neumann", "robin", NULL};
    struct problem *problem = reading->problem;
    struct boundary_condition *boundary = &problem->boundaries[problem->boundary_count++];
    const struct setting *type = find_in(reading, first, "type"),
                         *where = find_in(reading, first, "where"),
                         *value = find_in(reading, first, "value"),
                         *alpha = find_in(reading, first, "alpha");
    int kind = DIRICHLET;
    PUM_TRY(value_keyword(reading, type, types, &kind));
    if (alpha != NULL && kind != ROBIN)
        return REFUSE(reading, alpha, "applies only with type = robin");
    if (alpha == NULL && kind == ROBIN)
        return REFUSE(reading, type, "= robin needs 'alpha', as in alpha = 1");
    boundary->natural = kind != DIRICHLET;
    if (boundary->natural && problem->unbounded)
        return REFUSE(reading, type,
                      "= %s needs a boundary to act on; give 'box' or 'mesh' in [domain]",
                      types[kind]);
    problem->open |= boundary->natural;
    PUM_TRY(where != NULL ? value_function(reading, where, &boundary->where)
                          : find_group(reading, first, boundary));
    PUM_TRY(value_function(reading, value, &boundary->value));
    PUM_TRY(value_function(reading, alpha, &boundary->alpha));
    if (value != NULL && problem->coefficients.eigenproblem && !function_is_zero(&boundary->value))
        return REFUSE(reading, value, "must be 0 for an eigenproblem");
    return PUM_OK;
}

static pum_status read_enrichment(const struct reading *reading, const struct setting *first)
{
    struct problem *problem = reading->problem;

    struct enrichment *enrichment = &problem->enrichments[problem->enrichment_count++];
    const struct setting *function = find_in(reading, first, "function"),
                         *center = find_in(reading, first, "center");
    *enrichment = (struct enrichment){.radius = NAN, .degree = 1};
    if (function == NULL)
        return PUM_BAD_INPUT(reading->error,
                             "%s: [enrichment.%s] needs a 'function', as in function = exp(-r)",
                             first->place, first->name);
    PUM_TRY(value_function(reading, function, &enrichment->function));
    enrichment->function.formula.cusp |= enrichment->function.caller != NULL; /* for all we know */
    PUM_TRY(value_point(reading, center, enrichment->function.center));
    PUM_TRY(value_positive(reading, find_in(reading, first, "radius"), &enrichment->radius));
    PUM_TRY(value_integer(reading, find_in(reading, first, "degree"), 1, MAX_DEGREE,
                          &enrichment->degree));
    return value_answer(reading, find_in(reading, first, "tied"), &enrichment->tied);
}

/* Reads each named section of a kind once, in the order of their first settings. */
static pum_status read_named(const struct reading *reading, enum section section,
                             pum_status (*read)(const struct reading *, const struct setting *))
{
    const char *names[MAX_NAMED_SECTIONS];
    int count = 0;
    for (int k = 0; k < reading->settings->count; k++) {
        const struct setting *setting = &reading->settings->items[k];
        bool seen = setting->section != section;
        for (int n = count - 1; n >= 0 && !seen; n--)
            seen = span_equals(span_of(setting->name), names[n]);
        if (seen)
            continue;
        if (count == MAX_NAMED_SECTIONS)
            return PUM_BAD_INPUT(reading->error, "%s: there are more than %d sections of this kind",
                                 setting->place, MAX_NAMED_SECTIONS);
        names[count++] = setting->name;
        PUM_TRY(read(reading, setting));
    }
    return PUM_OK;
}

pum_status read_named_sections(const struct reading *reading)
{
    struct problem *problem = reading->problem;
    PUM_TRY(PUM_ALLOCATE(problem->boundaries, MAX_NAMED_SECTIONS, reading->error));
    PUM_TRY(PUM_ALLOCATE(problem->enrichments, MAX_NAMED_SECTIONS, reading->error));
    PUM_TRY(read_named(reading, SECTION_BOUNDARY, read_boundary));
    return read_named(reading, SECTION_ENRICHMENT, read_enrichment);
}
