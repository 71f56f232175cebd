/* The [domain] section. */
#include "io/values.h"

#include "base/numbers.h"
#include "initial/defaults.h"
#include "problem/conditions.h"
#include "problem/frame.h"

enum { MAX_CUTS = 1000 };

static pum_status read_bounds(const struct reading *reading, const struct setting *setting,
                              struct bounds *bounds)
{
    static const char *const forms[] = {"lo hi", "lo hi, lo hi", "lo hi, lo hi, lo hi"};
    const char *form = forms[reading->scope.dimension - 1];
    struct span rest = span_of(setting->value), pair;
    if (list_length(rest, ',') != reading->scope.dimension)
        return REFUSE(reading, setting, "must have the form '%s'", form);
    for (int d = 0; list_next(&rest, ',', &pair); d++) {
        double ends[2];
        PUM_TRY(value_part_numbers(reading, setting, pair, 2, form, ends));
        const double length = ends[1] - ends[0];
        if (!(length > 0))
            return REFUSE(reading, setting, "is empty: %g must be below %g", ends[0], ends[1]);
        if (length < MIN_LENGTH || length > MAX_COORDINATE || length < NEGLIGIBLE * fabs(ends[0]))
            return REFUSE(
                reading, setting,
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
    if (function_is_given(&coefficients->weight))
        return PUM_BAD_INPUT(reading->error,
                             "%s needs a domain; give 'box' in [domain], as in box = 0 20",
                             coefficients->weight.name);
    double diffusion;
    function_sample(&coefficients->diffusion, 1, ORIGIN, JET_VALUE, &diffusion);
    const bool massive = diffusion > 0 && isfinite(diffusion);
    const bool has_wells = !function_is_constant(&coefficients->reaction) ||
                           (coefficients->nucleus_count > 0 && massive);
    if (problem->method.strategy->lay_out != NULL && coefficients->eigenproblem && has_wells &&
        reading_find(reading, SECTION_DOMAIN, "cut") == NULL)
        return PUM_OK;
    problem->box_fixed = true;
    if (coefficients->nucleus_count == 0 || !massive)
        return PUM_BAD_INPUT(
            reading->error,
            "%s: the domain is missing; give 'box' in [domain], as in box = -5 5, -5 5%s",
            reading_place(reading, SECTION_DOMAIN),
            coefficients->eigenproblem ? ", or a nucleus and a positive mass" : "");
    default_box(problem, 0.5 / diffusion);
    return PUM_OK;
}

static pum_status read_cuts(const struct reading *reading)
{
    struct domain *domain = &reading->problem->domain;
    const struct setting *cut = reading_find(reading, SECTION_DOMAIN, "cut");
    int count;
    PUM_TRY(reading_count(reading, cut, MAX_CUTS, &count));
    PUM_TRY(PUM_ALLOCATE(domain->cuts, count, reading->error));
    for (; cut != NULL; cut = reading_again(reading, cut)) {
        struct bounds *bounds = &domain->cuts[domain->cut_count++];
        PUM_TRY(read_bounds(reading, cut, bounds));
        for (int d = 0; d < domain->dimension; d++)
            if (bounds->high[d] <= domain->box.low[d] || bounds->low[d] >= domain->box.high[d])
                return REFUSE(reading, cut, "lies outside the box, and removes nothing");
    }
    return PUM_OK;
}

static pum_status read_cells(const struct reading *reading)
{
    struct domain *domain = &reading->problem->domain;
    const struct setting *cells = reading_find(reading, SECTION_DOMAIN, "cells");
    reading->problem->cells_given = cells != NULL;
    if (cells == NULL) {
        if (reading->problem->method.strategy->lay_out == NULL)
            default_cells(reading->problem,
                          reading->use == USE_VERIFY && reading->problem->enrichment_count == 0);
        return PUM_OK;
    }
    struct span rest = span_of(cells->value), item = rest;
    const int count = list_length(rest, ' ');
    if (count != 1 && count != domain->dimension)
        return REFUSE(reading, cells, "takes one number, or one for each of the %d axes",
                      domain->dimension);
    for (int d = 0; d < domain->dimension; d++) {
        if (d < count)
            list_next(&rest, ' ', &item);
        PUM_TRY(value_part_integer(reading, cells, item, 1, MAX_CELLS, &domain->cells[d]));
    }
    return PUM_OK;
}

static const char NO_PERIODIC_NUCLEI[] =
    "cannot be used with bare nuclei: the sum of -Z/r over their periodic images diverges without "
    "a neutralising charge; give a periodic, screened 'potential' instead";

static pum_status read_periodic(const struct reading *reading, const struct setting *setting)
{
    struct problem *problem = reading->problem;
    if (problem->domain.user_mesh.cell_count > 0 ||
        reading_find(reading, SECTION_DOMAIN, "box") == NULL)
        return REFUSE(reading, setting,
                      "needs a 'box', whose sides are the periods; a mesh takes its own from "
                      "'Periodic' in Gmsh, unless this is 'no'");
    if (problem->coefficients.nucleus_count > 0)
        return REFUSE(reading, setting, "%s", NO_PERIODIC_NUCLEI);
    for (const char *c = setting->value; *c != '\0'; c++) {
        const int axis = to_lower(*c) - 'x';
        if (is_space(*c) || *c == ',')
            continue;
        if (axis < 0 || axis >= problem->domain.dimension)
            return REFUSE(reading, setting, "takes directions among '%.*s', not '%.*s'",
                          2 * problem->domain.dimension - 1, "x y z",
                          SPAN_ARGUMENTS(span_of(setting->value)));
        problem->open = problem->domain.periodic[axis] = true;
    }
    return PUM_OK;
}

/* A mesh that was set takes the place of the file's box. */
static pum_status adopt_mesh(const struct reading *reading)
{
    static const char *const keys[] = {"box", "cut", "cells"};
    struct problem *problem = reading->problem;
    const struct user_mesh *own = &problem->domain.user_mesh;
    const struct setting *mesh = reading_find(reading, SECTION_DOMAIN, "mesh");
    for (int k = 0; k < COUNT_OF(keys); k++) {
        const struct setting *other = reading_find(reading, SECTION_DOMAIN, keys[k]);
        if (other != NULL && (!other->from_file || (mesh != NULL && mesh->from_file)))
            return REFUSE(reading, other, "does not go with a mesh; keep one of them");
    }
    if (own->wraps != NULL && problem->coefficients.nucleus_count > 0)
        return REFUSE(reading, mesh, "is periodic, and so %s, or for walls set 'periodic = no'",
                      NO_PERIODIC_NUCLEI);
    memcpy(problem->domain.periodic, own->periodic, sizeof own->periodic);
    problem->open = own->wraps != NULL;
    problem->domain.box = own->hull;
    problem->box_fixed = true;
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
    const struct setting *periodic = reading_find(reading, SECTION_DOMAIN, "periodic");
    const bool meshed = problem->domain.user_mesh.cell_count > 0;
    if (periodic != NULL && !reading_wants_walls(reading))
        PUM_TRY(read_periodic(reading, periodic));
    PUM_TRY(meshed ? adopt_mesh(reading) : read_box(reading));
    PUM_TRY(meshed ? PUM_OK : read_cuts(reading));
    PUM_TRY(read_named_sections(reading));
    PUM_TRY(meshed ? PUM_OK : read_cells(reading));
    PUM_TRY(conditions_find_borders(problem, problem->method.strategy->lay_out != NULL,
                                    reading->error));
    struct coefficients *coefficients = &problem->coefficients;
    for (int k = 0; problem->box_fixed && k < coefficients_materials(coefficients); k++)
        for (int which = COEFFICIENT_DIFFUSION; which < COEFFICIENTS; which++) {
            struct caller *caller = coefficient_of(coefficients_in(coefficients, k), which)->caller;
            if (caller != NULL)
                caller->step *= problem->domain.box.high[0] - problem->domain.box.low[0];
        }
    if (!problem->box_fixed && function_is_constant(&coefficients->reaction) &&
        function_is_constant(&coefficients->diffusion) &&
        !function_is_given(&coefficients->exact) && problem->enrichment_count == 0) {
        PUM_TRY(PUM_DUPLICATE(problem->given_nuclei, coefficients->nuclei,
                              coefficients->nucleus_count, reading->error));
        problem->frame = frame_align(coefficients);
    }
    return PUM_OK;
}
