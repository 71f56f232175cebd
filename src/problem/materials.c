#include "problem/materials.h"

#include "base/memory.h"

/* Within rounding of a face, the cell that the point is truly in. Outside, the problem's own. */
static int material_at(const void *context, const double x[3])
{
    const struct user_mesh *mesh = context;
    double t[3];
    int cell = hulls_find(&mesh->hulls, x, NONE, t);
    bool beside = false;
    if (cell >= 0)
        box_fractions(&mesh->boxes[cell], mesh->dimension, x, t);
    for (int d = 0; cell >= 0 && d < mesh->dimension; d++)
        beside |= t[d] < 0 || t[d] > 1;
    const int other = beside ? hulls_find(&mesh->hulls, x, cell, t) : NONE;
    cell = other >= 0 ? other : cell;
    return cell >= 0 ? mesh->boxes[cell].material : 0;
}

static int look_up(const struct problem *problem, int which, size_t count, const double *points,
                   double *values, double *gradients)
{
    for (size_t i = 0; i < count; i++) {
        const double *x = points + 3 * i;
        struct coefficients *material =
            &problem->coefficients.materials[material_at(&problem->domain.user_mesh, x)];
        const struct function *function = coefficient_of(material, which);
        double jet[JET_GRADIENT] = {0};
        pum_error ignored;
        if (function_is_given(function))
            function_sample(function, 1, x, gradients != NULL ? JET_GRADIENT : JET_VALUE, jet);
        else if (which == COEFFICIENT_WEIGHT)
            jet[ROW_VALUE] = 1;
        else if (operator_on_exact(material, 1, x, jet, &ignored) != PUM_OK)
            jet[ROW_VALUE] = NAN;
        if (function->caller != NULL && function->caller->failure != 0)
            return function->caller->failure;
        values[i] = jet[ROW_VALUE];
        if (gradients != NULL)
            memcpy(gradients + 3 * i, jet + ROW_GRADIENT, sizeof(double[3]));
    }
    return 0;
}

/* Only the diffusion is ever differentiated, and only once. */
/* NOLINTBEGIN(readability-non-const-parameter): the type of a callback */
static int diffusion_at(size_t count, const double *points, double *values, double *gradients,
                        double *laplacians, void *problem)
{
    (void)laplacians;
    return look_up(problem, COEFFICIENT_DIFFUSION, count, points, values, gradients);
}
/* NOLINTEND(readability-non-const-parameter) */

static int reaction_at(size_t count, const double *points, double *values, void *problem)
{
    return look_up(problem, COEFFICIENT_REACTION, count, points, values, NULL);
}

static int source_at(size_t count, const double *points, double *values, void *problem)
{
    return look_up(problem, COEFFICIENT_SOURCE, count, points, values, NULL);
}

static int weight_at(size_t count, const double *points, double *values, void *problem)
{
    return look_up(problem, COEFFICIENT_WEIGHT, count, points, values, NULL);
}

/* The regions from which a material has its coefficients. */
struct recipe {
    int regions[COEFFICIENTS]; /* by kind_of(); NONE for the problem's own */
    int last, with_last;       /* the last region laid over it, and the material that they made */
};

struct recipes {
    struct recipe *items;
    int count;
    size_t capacity;
};

static void recipes_destroy(struct recipes *recipes)
{
    free(recipes->items);
}

/* A region replaces all of the diffusion, or all of the velocity. This is the first of those. */
static int kind_of(int which)
{
    return which >= COEFFICIENT_DIFFUSION ? COEFFICIENT_DIFFUSION
                                          : int_min(which, COEFFICIENT_VELOCITY);
}

static pum_status add_recipe(struct recipes *recipes, int old,
                             const struct material_region *regions, int index, pum_error *error)
{
    struct recipe recipe = recipes->items[old];
    for (int k = 0; k < COEFFICIENTS; k++) {
        const struct function *own = &regions[index].functions[k];
        int *owner = &recipe.regions[kind_of(k)];
        if (function_is_given(own) && *owner != NONE && *owner != index)
            return PUM_BAD_INPUT(error, "%s is given twice on the cells that '%s' shares with '%s'",
                                 own->name, regions[index].group->name,
                                 regions[*owner].group->name);
        *owner = function_is_given(own) ? index : *owner;
    }
    PUM_TRY(PUM_RESERVE(recipes->items, recipes->capacity, recipes->count + 1, error));
    recipe.last = recipes->items[old].last = index;
    recipe.with_last = recipes->items[old].with_last = recipes->count;
    recipes->items[recipes->count++] = recipe;
    return PUM_OK;
}

static pum_status mark_cells(struct recipes *recipes, struct user_mesh *mesh, int count,
                             const struct material_region *regions, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(recipes->items, recipes->capacity, 1, error));
    recipes->items[recipes->count++] = (struct recipe){.last = NONE, .with_last = NONE};
    for (int k = 0; k < COEFFICIENTS; k++)
        recipes->items->regions[k] = NONE;
    for (int index = 0; index < count; index++)
        for (int k = 0; k < regions[index].group->cell_count; k++) {
            int *material = &mesh->boxes[regions[index].group->cells[k]].material;
            if (recipes->items[*material].last != index)
                PUM_TRY(add_recipe(recipes, *material, regions, index, error));
            *material = recipes->items[*material].with_last;
        }
    return PUM_OK;
}

static pum_status make_material(struct coefficients *whole, const struct recipe *recipe,
                                const struct material_region *regions, pum_error *error)
{
    struct coefficients *material = &whole->materials[whole->material_count++];
    *material = (struct coefficients){.dimension = whole->dimension,
                                      .nuclei = whole->nuclei,
                                      .nucleus_count = whole->nucleus_count,
                                      .eigenproblem = whole->eigenproblem};
    for (int k = 0; k < COEFFICIENTS; k++) {
        const int owner = recipe->regions[kind_of(k)];
        const struct function *from =
            owner != NONE ? &regions[owner].functions[k] : coefficient_of(whole, k);
        if (function_is_given(from))
            PUM_TRY(function_copy(coefficient_of(material, k), from, error));
    }
    if (function_is_given(&whole->exact))
        PUM_TRY(function_copy(&material->exact, &whole->exact, error));
    return coefficients_find_features(material, error);
}

static pum_status look_up_from_now_on(struct problem *problem, int which, const char *name,
                                      pum_error *error)
{
    const struct callback callbacks[COEFFICIENTS] = {
        [COEFFICIENT_DIFFUSION] = {NULL, diffusion_at, problem},
        [COEFFICIENT_REACTION] = {reaction_at, NULL, problem},
        [COEFFICIENT_SOURCE] = {source_at, NULL, problem},
        [COEFFICIENT_WEIGHT] = {weight_at, NULL, problem}};
    if (!callback_is_given(&callbacks[which]))
        return PUM_OK;
    struct function *function = coefficient_of(&problem->coefficients, which);
    function_destroy(function);
    function->positive = which == COEFFICIENT_DIFFUSION || which == COEFFICIENT_WEIGHT;
    PUM_TRY(text_format(&function->name, error, "%s, or its like elsewhere,", name));
    return function_call(function, callbacks[which], problem->coefficients.dimension, error);
}

pum_status materials_create(struct problem *problem, int count,
                            const struct material_region *regions, pum_error *error)
{
    struct coefficients *whole = &problem->coefficients;
    SCOPED_BY(recipes_destroy) struct recipes recipes = {0};
    PUM_TRY(mark_cells(&recipes, &problem->domain.user_mesh, count, regions, error));
    whole->material_at = material_at;
    whole->mesh = &problem->domain.user_mesh;
    PUM_TRY(PUM_ALLOCATE(whole->materials, recipes.count, error));
    for (int k = 0; k < recipes.count; k++)
        PUM_TRY(make_material(whole, &recipes.items[k], regions, error));
    for (int which = 0; which < COEFFICIENTS; which++) {
        int first = 0;
        while (first < count && !function_is_given(&regions[first].functions[which]))
            first++;
        if (first < count)
            PUM_TRY(
                look_up_from_now_on(problem, which, regions[first].functions[which].name, error));
    }
    return PUM_OK;
}
