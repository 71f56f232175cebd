/* The [region.NAME] sections. */
#include "io/values.h"

#include "base/memory.h"
#include "problem/materials.h"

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

static pum_status read_region(const struct reading *reading, const struct setting *first,
                              void *context)
{
    struct regions *regions = context;
    PUM_TRY(PUM_RESERVE(regions->items, regions->capacity, regions->count + 1, reading->error));
    struct material_region *region = &regions->items[regions->count++];
    *region = (struct material_region){0};
    PUM_TRY(reading_find_group(reading, first, &region->group));
    struct function *functions[COEFFICIENTS];
    for (int which = 0; which < COEFFICIENTS; which++)
        functions[which] = &region->functions[which];
    PUM_TRY(read_operator(reading, first, functions));
    reading->problem->verification.potential_given |=
        function_is_given(functions[COEFFICIENT_REACTION]);

    /* One value is tried now, while a message can still name the region. */
    double x[3], value;
    box_point(&reading->problem->domain.user_mesh.boxes[region->group->cells[0]], OFF_CENTER, x);
    for (int which = 0; which < COEFFICIENTS; which++)
        if (functions[which]->formula.length > 0)
            PUM_TRY(function_evaluate(functions[which], 1, x, JET_VALUE, &value, reading->error));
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
