#include "problem/conditions.h"

#include "base/numbers.h"

/* Along one axis; more would multiply the first cells. Further borders are followed by refinement.
 * By judgement. */
enum { MAX_BORDERS = 256 };

/* As a share of a side: x > 0.99 gets no note, and x > 0.98 does. By judgement. */
static const double NOTEWORTHY_SLIVER = 0.02;

static const struct function *unless_zero(const struct function *function)
{
    return function_is_zero(function) ? NULL : function;
}

pum_status conditions_list(const struct problem *problem, struct boundary **conditions,
                           pum_error *error)
{
    const struct coefficients *coefficients = &problem->coefficients;
    const struct function *usual =
        coefficients->eigenproblem ? NULL : unless_zero(&coefficients->exact);
    PUM_TRY(PUM_ALLOCATE(*conditions, problem->boundary_count + 1, error));
    for (int k = 0; k < problem->boundary_count; k++) {
        const struct boundary_condition *given = &problem->boundaries[k];
        const bool own_value = function_is_given(&given->value);
        (*conditions)[k] =
            (struct boundary){.where = given->group == NULL ? &given->where : NULL,
                              .value = own_value ? unless_zero(&given->value) : usual,
                              .group = given->group,
                              .natural = given->natural,
                              .derived = given->natural && !own_value && usual != NULL,
                              .alpha = unless_zero(&given->alpha)};
    }
    (*conditions)[problem->boundary_count] = (struct boundary){.value = usual};
    return PUM_OK;
}

static void add_border(void *context, int axis, int normal, const double point[3], bool junction)
{
    struct problem *problem = context;
    struct domain *domain = &problem->domain;
    const double slack = SAME * (domain->box.high[axis] - domain->box.low[axis]);
    for (int k = 0; k < domain->border_count[axis]; k++)
        if (fabs(domain->borders[axis][k] - point[axis]) <= slack)
            return;
    if (domain->border_count[axis] == MAX_BORDERS)
        return;
    domain->borders[axis][domain->border_count[axis]++] = point[axis];
    problem->borders[problem->border_count++] =
        (struct border){{point[0], point[1], point[2]}, axis, normal, junction};
}

pum_status conditions_find_borders(struct problem *problem, bool jumps, pum_error *error)
{
    struct domain *domain = &problem->domain, coarsest = *domain;
    if (problem->boundary_count == 0 || problem->unbounded || domain->user_mesh.cell_count > 0)
        return PUM_OK;
    for (int d = 0; d < domain->dimension; d++) {
        PUM_TRY(PUM_ALLOCATE(domain->borders[d], MAX_BORDERS, error));
        coarsest.cells[d] = 1;
    }
    PUM_TRY(PUM_ALLOCATE(problem->borders, 3 * MAX_BORDERS, error));
    SCOPED_BY(mesh_destroy) struct mesh mesh = {0};
    SCOPED struct boundary *conditions = NULL;
    SCOPED_BY(boundary_map_destroy) struct boundary_map map = {0};
    PUM_TRY(conditions_list(problem, &conditions, error));
    PUM_TRY(error_locate(error, domain_mesh(&coarsest, &mesh, error), problem->mesh_place));
    PUM_TRY(boundary_map_create(&map, &mesh, conditions, problem->boundary_count + 1, error));
    return boundary_find_borders(&map, (struct border_listener){add_border, problem, jumps}, error);
}

void conditions_note(const struct problem *problem, const struct boundary_map *map,
                     struct notes *notes)
{
    for (int k = 0; k < problem->boundary_count; k++) {
        const struct boundary_condition *boundary = &problem->boundaries[k];
        const char *name = boundary->group != NULL ? boundary->group->name : boundary->where.name;
        if (!map->uses[k].claims)
            notes_add(notes,
                      "%s gets no boundary face; a point of the boundary goes to the first section "
                      "that claims it",
                      name);
        else if (map->uses[k].sliver > NOTEWORTHY_SLIVER)
            notes_add(notes,
                      "%s is taken without the sliver that it reaches round a corner; if that is "
                      "meant too, give it a section of its own",
                      name);
    }
}
