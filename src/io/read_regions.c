/* The [region.NAME] sections. */
#include "io/values.h"

#include "base/memory.h"
#include "problem/materials.h"

/* For `poisson`, and for an eigenproblem. */
static const char *const KEYS[2][COEFFICIENTS] = {{"diffusion", "reaction", "source"},
                                                  {"mass", "potential", NULL}};

struct regions {
    struct material_region *items;
    int count;
    size_t capacity;
};

static void regions_destroy(struct regions *regions)
{
    for (int k = 0; k < regions->count * COEFFICIENTS; k++)
        function_destroy(&regions->items[k / COEFFICIENTS].functions[k % COEFFICIENTS]);
    free(regions->items);
}

/* One value is tried now, while a message can still name the region. */
static pum_status read_coefficient(const struct reading *reading, const struct setting *setting,
                                   struct material_region *region, int which)
{
    const struct problem *problem = reading->problem;
    struct function *function = &region->functions[which];
    function->positive = which == COEFFICIENT_DIFFUSION;
    PUM_TRY(value_function(reading, setting, function));
    if (which == COEFFICIENT_DIFFUSION && problem->coefficients.eigenproblem)
        PUM_TRY(function_rescale(function, 0.5, -1, reading->error));
    double x[3], value;
    box_point(&problem->domain.user_mesh.boxes[region->group->cells[0]], OFF_CENTER, x);
    return function->caller != NULL
               ? PUM_OK
               : function_evaluate(function, 1, x, JET_VALUE, &value, reading->error);
}

static pum_status read_region(const struct reading *reading, const struct setting *first,
                              void *context)
{
    struct regions *regions = context;
    const struct equation_type *equation = reading->problem->equation;
    PUM_TRY(PUM_RESERVE(regions->items, regions->capacity, regions->count + 1, reading->error));
    struct material_region *region = &regions->items[regions->count++];
    *region = (struct material_region){0};
    PUM_TRY(reading_find_group(reading, first, &region->group));
    for (int k = 0; k < 2 * COEFFICIENTS; k++) {
        const char *key = KEYS[k / COEFFICIENTS][k % COEFFICIENTS];
        const struct setting *setting = key != NULL ? reading_find_in(reading, first, key) : NULL;
        if (setting != NULL && k / COEFFICIENTS != equation->eigenproblem)
            return REFUSE(reading, setting, "does not apply to equation = %s", equation->name);
        if (setting != NULL)
            PUM_TRY(read_coefficient(reading, setting, region, k % COEFFICIENTS));
        if (setting != NULL && k % COEFFICIENTS == COEFFICIENT_REACTION)
            reading->problem->verification.potential_given = true;
    }
    return PUM_OK;
}

pum_status read_regions(const struct reading *reading)
{
    SCOPED_BY(regions_destroy) struct regions regions = {0};
    PUM_TRY(reading_each_named(reading, SECTION_REGION, read_region, &regions));
    return regions.count == 0
               ? PUM_OK
               : materials_create(reading->problem, regions.count, regions.items, reading->error);
}
