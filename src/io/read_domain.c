/* The sections that speak of places: [domain], [boundary.NAME] and [enrichment.NAME]. */
#include "io/reading.h"

#include "solve/frame.h"

#include <math.h>

enum { MAX_CUTS = 1000, MAX_NAMED_SECTIONS = 1000 };

static pum_status read_bounds(const struct reading *reading, const struct setting *setting,
                              struct bounds *bounds)
{
    static const char *const forms[] = {"lo hi", "lo hi, lo hi", "lo hi, lo hi, lo hi"};
    const char *form = forms[reading->scope.dimension - 1];
    struct span rest = span_of(setting->value), pair;
    if (list_length(rest, ',') != reading->scope.dimension)
        return SETTING_REFUSE(setting, reading->error, "must have the form '%s'", form);
    for (int d = 0; list_next(&rest, ',', &pair); d++) {
        double ends[2];
        PUM_TRY(value_part_numbers(setting, pair, &reading->scope, 2, form, ends, reading->error));
        const double length = ends[1] - ends[0];
        if (!(length > 0))
            return SETTING_REFUSE(setting, reading->error, "is empty: %g must be below %g", ends[0],
                                  ends[1]);
        if (length < 1e-30 || length > 1e30 || length < 1e-9 * fabs(ends[0]))
            return SETTING_REFUSE(
                setting, reading->error,
                "has a side of %g, beyond what can be resolved; change the units or the origin",
                length);
        bounds->low[d] = ends[0];
        bounds->high[d] = ends[1];
    }
    return PUM_OK;
}

static pum_status read_box(const struct reading *reading)
{
    struct problem *problem = reading->problem;
    const struct coefficients *coefficients = &problem->coefficients;
    const struct setting *box = reading_find(reading, SECTION_DOMAIN, "box");
    problem->box_fixed = box != NULL;
    problem->unbounded = box == NULL;
    if (box != NULL)
        return read_bounds(reading, box, &problem->domain.box);
    double diffusion;
    function_sample(&coefficients->diffusion, 1, (const double[3]){0}, JET_VALUE, &diffusion);
    const bool massive = diffusion > 0 && isfinite(diffusion);
    const bool has_wells = !function_is_constant(&coefficients->reaction) ||
                           (coefficients->nucleus_count > 0 && massive);
    if (problem->method.refinement == REFINEMENT_AUTO && coefficients->eigenproblem && has_wells &&
        reading_find(reading, SECTION_DOMAIN, "cut") == NULL)
        return PUM_OK;
    problem->box_fixed = true;
    if (coefficients->nucleus_count == 0 || !massive)
        return PUM_BAD_INPUT(
            reading->error,
            "%s: the domain is missing; give 'box' in [domain], as in box = -5 5, -5 5%s",
            reading_place(reading, SECTION_DOMAIN),
            coefficients->eigenproblem ? ", or a nucleus and a positive mass" : "");
    problem_choose_box(problem, 0.5 / diffusion);
    return PUM_OK;
}

static pum_status read_cuts(const struct reading *reading)
{
    struct domain *domain = &reading->problem->domain;
    const struct setting *cut = reading_find(reading, SECTION_DOMAIN, "cut");
    const int count = reading_count(reading, SECTION_DOMAIN, "cut");
    if (count > MAX_CUTS)
        return SETTING_REFUSE(cut, reading->error, "is given more than %d times", MAX_CUTS);
    PUM_TRY(PUM_ALLOCATE(domain->cuts, count, reading->error));
    for (; cut != NULL; cut = reading_again(reading, cut)) {
        struct bounds *bounds = &domain->cuts[domain->cut_count++];
        PUM_TRY(read_bounds(reading, cut, bounds));
        for (int d = 0; d < domain->dimension; d++)
            if (bounds->high[d] <= domain->box.low[d] || bounds->low[d] >= domain->box.high[d])
                return SETTING_REFUSE(cut, reading->error, "%s",
                                      "lies outside the box, and removes nothing");
    }
    return PUM_OK;
}

static pum_status read_cells(const struct reading *reading)
{
    struct domain *domain = &reading->problem->domain;
    const struct setting *cells = reading_find(reading, SECTION_DOMAIN, "cells");
    reading->problem->cells_given = cells != NULL;
    if (cells == NULL) {
        if (reading->problem->method.refinement != REFINEMENT_AUTO)
            problem_choose_cells(reading->problem, reading->use == USE_VERIFY &&
                                                       reading->problem->enrichment_count == 0);
        return PUM_OK;
    }
    struct span rest = span_of(cells->value), item = rest;
    const int count = list_length(rest, ' ');
    if (count != 1 && count != domain->dimension)
        return SETTING_REFUSE(cells, reading->error,
                              "takes one number, or one for each of the %d axes",
                              domain->dimension);
    for (int d = 0; d < domain->dimension; d++) {
        if (d < count)
            list_next(&rest, ' ', &item);
        PUM_TRY(value_part_integer(cells, item, &reading->scope, 1, MAX_CELLS, &domain->cells[d],
                                   reading->error));
    }
    return PUM_OK;
}

/* A key of the named section that `first` belongs to. */
static const struct setting *find_in(const struct reading *reading, const struct setting *first,
                                     const char *key)
{
    return settings_next(reading->settings,
                         (struct address){first->section, span_of(first->name), span_of(key)},
                         NULL);
}

static pum_status read_boundary(const struct reading *reading, const struct setting *first)
{
    static const char *const types[] = {"dirichlet", "neumann", "robin", NULL};
    struct problem *problem = reading->problem;
    struct boundary_condition *boundary = &problem->boundaries[problem->boundary_count++];
    const struct setting *type = find_in(reading, first, "type"),
                         *where = find_in(reading, first, "where"),
                         *value = find_in(reading, first, "value"),
                         *alpha = find_in(reading, first, "alpha");
    int kind = 0;
    PUM_TRY(value_keyword(type, types, &kind, reading->error));
    if (kind != 0)
        return SETTING_REFUSE(type, reading->error, "= %s " NOT_SUPPORTED, types[kind]);
    if (alpha != NULL)
        return SETTING_REFUSE(alpha, reading->error, "%s", "applies only with type = robin");
    if (where == NULL)
        return PUM_BAD_INPUT(
            reading->error,
            "%s: [boundary.%s] needs 'where', as in where = x < 0; where = 1 is all of it",
            first->place, first->name);
    PUM_TRY(value_function(where, &reading->scope, &boundary->where, reading->error));
    PUM_TRY(value_function(value, &reading->scope, &boundary->value, reading->error));
    if (value != NULL && problem->coefficients.eigenproblem && !function_is_zero(&boundary->value))
        return SETTING_REFUSE(value, reading->error, "%s", "must be 0 for an eigenproblem");
    return PUM_OK;
}

static pum_status read_enrichment(const struct reading *reading, const struct setting *first)
{
    static const char *const answers[] = {"no", "yes", "false", "true", NULL};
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
    int answer = 0;
    PUM_TRY(value_keyword(find_in(reading, first, "tied"), answers, &answer, reading->error));
    enrichment->tied = answer % 2 == 1;
    return PUM_OK;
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

pum_status read_domain(const struct reading *reading)
{
    struct problem *problem = reading->problem;
    const struct setting *cut = reading_find(reading, SECTION_DOMAIN, "cut"),
                         *cells = reading_find(reading, SECTION_DOMAIN, "cells");
    const char *place = reading_place(reading, SECTION_DOMAIN);
    if (cut != NULL || cells != NULL)
        place = cut != NULL ? cut->place : cells->place;
    PUM_TRY(span_copy(span_of(place), &problem->mesh_place, reading->error));
    problem->domain.dimension = reading->scope.dimension;
    PUM_TRY(reading_forbid(reading, SECTION_DOMAIN, (const char *const[]){"mesh", "periodic", NULL},
                           NOT_SUPPORTED));
    PUM_TRY(read_box(reading));
    PUM_TRY(read_cuts(reading));
    PUM_TRY(PUM_ALLOCATE(problem->boundaries, MAX_NAMED_SECTIONS, reading->error));
    PUM_TRY(PUM_ALLOCATE(problem->enrichments, MAX_NAMED_SECTIONS, reading->error));
    PUM_TRY(read_named(reading, SECTION_BOUNDARY, read_boundary));
    PUM_TRY(read_named(reading, SECTION_ENRICHMENT, read_enrichment));
    PUM_TRY(read_cells(reading));
    struct coefficients *coefficients = &problem->coefficients;
    if (coefficients->diffusion.caller != NULL && problem->box_fixed)
        coefficients->diffusion.caller->step *=
            problem->domain.box.high[0] - problem->domain.box.low[0];
    if (!problem->box_fixed && function_is_constant(&coefficients->reaction) &&
        function_is_constant(&coefficients->diffusion) &&
        !function_is_given(&coefficients->exact) && problem->enrichment_count == 0)
        problem->frame = frame_align(coefficients);
    return PUM_OK;
}
