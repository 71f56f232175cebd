/* The sections with names: [boundary.NAME] and [enrichment.NAME]. */
#include "io/values.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "formula/emit.h"

/* Makes the `where` of a section that is named after a side of the box. */
static pum_status read_side(const struct reading *reading, const struct setting *first,
                            struct function *where)
{
    const struct problem *problem = reading->problem;
    const int d = to_lower(first->name[0]) - 'x';
    const bool high = span_equals(span_of(first->name + 1), "max");
    if (problem->unbounded || d >= reading->scope.dimension)
        return PUM_BAD_INPUT(reading->error,
                             "%s: [boundary.%s] needs a 'box' in [domain] that has such a side",
                             first->place, first->name);
    const struct instruction code[] = {
        {(enum operation)(OP_NX + d), 0},
        {OP_NUMBER, 0},
        {high ? OP_GREATER : OP_LESS, 0},
        {(enum operation)(OP_X + d), 0},
        {OP_NUMBER, (high ? problem->domain.box.high : problem->domain.box.low)[d]},
        {high ? OP_GREATER_EQUAL : OP_LESS_EQUAL, 0},
        {OP_MULTIPLY, 0}};
    where->formula.dimension = reading->scope.dimension;
    PUM_TRY(
        text_format(&where->name, reading->error, "%s: [boundary.%s]", first->place, first->name));
    PUM_TRY(emit_all(&(struct emitter){&where->formula, 0}, code, COUNT_OF(code), reading->error));
    return emit_finish(&where->formula, reading->error);
}

static pum_status read_boundary(const struct reading *reading, const struct setting *first,
                                void *context)
{
    enum { DIRICHLET, NEUMANN, ROBIN };
    static const char *const types[] = {"dirichlet", "neumann", "robin", NULL};
    struct problem *problem = context;
    struct boundary_condition *boundary = &problem->boundaries[problem->boundary_count++];
    const struct setting *type = reading_find_in(reading, first, "type"),
                         *where = reading_find_in(reading, first, "where"),
                         *value = reading_find_in(reading, first, "value"),
                         *alpha = reading_find_in(reading, first, "alpha");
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
    if (where != NULL)
        PUM_TRY(value_function(reading, where, &boundary->where));
    else if (problem->domain.user_mesh.cell_count == 0 &&
             span_is_among(span_of(first->name), "xmin xmax ymin ymax zmin zmax"))
        PUM_TRY(read_side(reading, first, &boundary->where));
    else
        PUM_TRY(reading_find_group(reading, first, &boundary->group));
    PUM_TRY(value_function(reading, value, &boundary->value));
    PUM_TRY(value_function(reading, alpha, &boundary->alpha));
    if (value != NULL && problem->coefficients.eigenproblem && !function_is_zero(&boundary->value))
        return REFUSE(reading, value, "must be 0 for an eigenproblem");
    return PUM_OK;
}

static pum_status read_enrichment(const struct reading *reading, const struct setting *first,
                                  void *context)
{
    struct problem *problem = context;
    struct enrichment *enrichment = &problem->enrichments[problem->enrichment_count++];
    const struct setting *function = reading_find_in(reading, first, "function"),
                         *center = reading_find_in(reading, first, "center");
    *enrichment = (struct enrichment){.radius = NAN, .degree = 1};
    if (function == NULL)
        return PUM_BAD_INPUT(reading->error,
                             "%s: [enrichment.%s] needs a 'function', as in function = exp(-r)",
                             first->place, first->name);
    PUM_TRY(value_function(reading, function, &enrichment->function));
    enrichment->function.formula.cusp |= enrichment->function.caller != NULL; /* for all we know */
    PUM_TRY(value_point(reading, center, enrichment->function.center));
    PUM_TRY(
        value_positive(reading, reading_find_in(reading, first, "radius"), &enrichment->radius));
    PUM_TRY(value_integer(reading, reading_find_in(reading, first, "degree"), 1, MAX_DEGREE,
                          &enrichment->degree));
    return value_answer(reading, reading_find_in(reading, first, "tied"), &enrichment->tied);
}

pum_status read_named_sections(const struct reading *reading)
{
    struct problem *problem = reading->problem;
    PUM_TRY(PUM_ALLOCATE(problem->boundaries, MAX_NAMED_SECTIONS, reading->error));
    PUM_TRY(PUM_ALLOCATE(problem->enrichments, MAX_NAMED_SECTIONS, reading->error));
    PUM_TRY(reading_each_named(reading, SECTION_BOUNDARY, read_boundary, problem));
    return reading_each_named(reading, SECTION_ENRICHMENT, read_enrichment, problem);
}
