/* The sections with names: [boundary.NAME] and [enrichment.NAME]. */
#include "io/reading.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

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
    PUM_TRY(value_keyword(type, types, &kind, reading->error));
    if (alpha != NULL && kind != ROBIN)
        return SETTING_REFUSE(alpha, reading->error, "%s", "applies only with type = robin");
    if (alpha == NULL && kind == ROBIN)
        return SETTING_REFUSE(type, reading->error, "%s", "= robin needs 'alpha', as in alpha = 1");
    boundary->natural = kind != DIRICHLET;
    if (boundary->natural && problem->unbounded)
        return SETTING_REFUSE(type, reading->error,
                              "= %s needs a boundary to act on; give 'box' or 'mesh' in [domain]",
                              types[kind]);
    problem->open |= boundary->natural;
    PUM_TRY(where != NULL ? value_function(where, &reading->scope, &boundary->where, reading->error)
                          : find_group(reading, first, boundary));
    PUM_TRY(value_function(value, &reading->scope, &boundary->value, reading->error));
    PUM_TRY(value_function(alpha, &reading->scope, &boundary->alpha, reading->error));
    if (value != NULL && problem->coefficients.eigenproblem && !function_is_zero(&boundary->value))
        return SETTING_REFUSE(value, reading->error, "%s", "must be 0 for an eigenproblem");
    return PUM_OK;
}

static pum_status read_enrichment(const struct reading *reading, const struct setting *first)
{
    static const char *const forms[] = {"x", "x y", "x y z"};
    struct problem *problem = reading->problem;
    const struct scope *scope = &reading->scope;
    struct enrichment *enrichment = &problem->enrichments[problem->enrichment_count++];
    const struct setting *function = find_in(reading, first, "function"),
                         *center = find_in(reading, first, "center");
    *enrichment = (struct enrichment){.radius = NAN, .degree = 1};
    if (function == NULL)
        return PUM_BAD_INPUT(reading->error,
                             "%s: [enrichment.%s] needs a 'function', as in function = exp(-r)",
                             first->place, first->name);
    PUM_TRY(value_function(function, scope, &enrichment->function, reading->error));
    enrichment->function.formula.cusp |= enrichment->function.caller != NULL; /* for all we know */
    if (center != NULL)
        PUM_TRY(value_part_numbers(center, span_of(center->value), scope, scope->dimension,
                                   forms[scope->dimension - 1], enrichment->function.center,
                                   reading->error));
    PUM_TRY(value_positive(find_in(reading, first, "radius"), scope, &enrichment->radius,
                           reading->error));
    PUM_TRY(value_integer(find_in(reading, first, "degree"), scope, 1, MAX_DEGREE,
                          &enrichment->degree, reading->error));
    return value_answer(find_in(reading, first, "tied"), &enrichment->tied, reading->error);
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
