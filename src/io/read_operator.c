/* The coefficients of the operator, in [problem] or in a [region.NAME]. */
#include "io/values.h"

/* For `poisson`, and for an eigenproblem. */
static const char *const KEYS[2][COEFFICIENTS] = {{"reaction", "source", NULL, "velocity_x",
                                                   "velocity_y", "velocity_z", "diffusion",
                                                   "diffusion_xx", "diffusion_yy", "diffusion_zz",
                                                   "diffusion_xy", "diffusion_xz", "diffusion_yz"},
                                                  {[COEFFICIENT_REACTION] = "potential",
                                                   [COEFFICIENT_WEIGHT] = "weight",
                                                   [COEFFICIENT_DIFFUSION] = "mass"}};

int coefficient_axes(int which)
{
    static const int axes[COEFFICIENTS] = {
        [COEFFICIENT_VELOCITY] = 1, 2, 3, [COEFFICIENT_TENSOR] = 1, 2, 3, 2, 3, 3};
    return axes[which];
}

static const struct setting *find(const struct reading *reading, const struct setting *region,
                                  bool eigenproblem, int which)
{
    const char *key = KEYS[eigenproblem][which];
    if (key == NULL)
        return NULL;
    return region != NULL ? reading_find_in(reading, region, key)
                          : reading_find(reading, SECTION_PROBLEM, key);
}

static pum_status check_key(const struct reading *reading, const struct setting *region,
                            const struct setting *setting, int which)
{
    if (coefficient_axes(which) > reading->scope.dimension)
        return REFUSE(reading, setting, "does not apply to a %dD problem",
                      reading->scope.dimension);
    if (which >= COEFFICIENT_TENSOR && find(reading, region, false, COEFFICIENT_DIFFUSION) != NULL)
        return REFUSE(reading, setting,
                      "and 'diffusion' both give the diffusion; give each entry of the tensor, or "
                      "none");
    if (which == COEFFICIENT_WEIGHT && reading->problem->equation->electrons)
        return REFUSE(reading, setting, "does not apply to equation = kohn-sham");
    return PUM_OK;
}

pum_status read_operator(const struct reading *reading, const struct setting *region,
                         struct function *const functions[COEFFICIENTS])
{
    const struct equation_type *equation = reading->problem->equation;
    const bool eigenproblem = equation->eigenproblem;
    bool needs_one = region == NULL;
    for (int which = 0; which < COEFFICIENTS; which++) {
        const struct setting *setting = find(reading, region, eigenproblem, which),
                             *foreign = find(reading, region, !eigenproblem, which);
        if (foreign != NULL && eigenproblem && region == NULL)
            return REFUSE(reading, foreign, "applies only with equation = poisson");
        if (foreign != NULL)
            return REFUSE(reading, foreign, "does not apply to equation = %s", equation->name);
        functions[which]->positive = which == COEFFICIENT_DIFFUSION || which == COEFFICIENT_WEIGHT;
        if (setting == NULL)
            continue;
        PUM_TRY(check_key(reading, region, setting, which));
        PUM_TRY(value_function(reading, setting, functions[which]));
        needs_one |= which >= COEFFICIENT_TENSOR;
    }
    struct function *diffusion = functions[COEFFICIENT_DIFFUSION];
    if (needs_one)
        PUM_TRY(value_default(reading, KEYS[eigenproblem][COEFFICIENT_DIFFUSION], "1", diffusion));
    if (region == NULL)
        PUM_TRY(value_default(reading, KEYS[eigenproblem][COEFFICIENT_REACTION], "0",
                              functions[COEFFICIENT_REACTION]));
    return eigenproblem && function_is_given(diffusion)
               ? function_rescale(diffusion, 0.5, -1, reading->error)
               : PUM_OK;
}
