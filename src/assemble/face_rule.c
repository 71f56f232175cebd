#include "assemble/face_rule.h"

#include "base/numbers.h"
#include "quadrature/hidden_feature.h"

/* The two rules that are compared; a patch gets as many points as the shorter, beyond the degree.
 * Along a curve at which the data jump, all the patches are used, and the estimator sees what is
 * left. More of each costs time. By judgement. */
enum { SHORT_RULE = 7, LONG_RULE = 10, MOST_PATCHES = 1400 };

/* Where conditions mix, each point is dear. By judgement. */
enum { MOST_MIXED_PATCHES = 160 };

/* A derived flux that is zero but for rounding is weighed against this share of the whole gradient.
 * Less would resolve the rounding. By judgement. */
static const double FLUX_SHARE = 0.01;

/* For each part with enrichment f, there are two integrals: of alpha f^2, and of g f. */
struct comparison_of_rules {
    const struct boundary_face *face;
    struct workspace *workspace;
    double tolerance;
    double *differences, *sizes; /* of the two rules on a patch; and the largest integral of |.| */
    struct interval range;       /* of all samples of g */
};

static struct grid with_points(const struct boundary_face *face, struct grid patch, int points)
{
    memcpy(patch.n, grid_of_face(face->space->dimension, face->number, points).n, sizeof patch.n);
    return patch;
}

static pum_status add_integrals(struct comparison_of_rules *c, struct grid grid, double sign,
                                pum_error *error)
{
    const struct boundary_face *face = c->face;
    const struct reference *reference = face->space->basis->reference;
    struct workspace *w = c->workspace;
    PUM_TRY(face_sample_data(face, &grid, JET_VALUE, (struct table_need){false, 0}, w, error));
    const int n = w->sampler.n;
    for (int i = 0; i < n; i++) {
        w->source[i] = isfinite(w->source[i]) ? w->source[i] : 0;
        c->range = interval_hull(c->range, interval_of(w->source[i]));
    }
    for (int k = 0; k < 2 * face->cell->part_count; k++) {
        for (int i = 0; i < n; i++) {
            const double f = k >= 2 ? sampler_enrichment(&w->sampler, k / 2)[i] : 1;
            w->values[i] = k % 2 ? w->source[i] * f : w->reaction[i] * f * f;

            const double *u = w->field + i,
                         flux = k % 2 && face->boundary->derived && !face->mixed
                                    ? workspace_mean_diffusion(w, i) *
                                          (fabs(u[n]) + fabs(u[2 * n]) + fabs(u[3 * n]))
                                    : 0;
            w->values[n + i] = fabs(w->values[i]) + FLUX_SHARE * fabs(f) * flux;
        }
        c->differences[k] += sign * grid_dot(reference, &grid, w->values, w->normals);
        c->sizes[k] = real_max(c->sizes[k], grid_dot(reference, &grid, w->values + n, w->normals));
    }
    return PUM_OK;
}

/* Data such as sin(pi x) on the side x = 1 are nothing but rounding. */
static double rounding_of(const struct comparison_of_rules *c, const struct function *data,
                          const struct grid *patch)
{
    const struct face_part part = face_part_of_grid(c->face, patch);
    const struct box *tree = &c->face->space->basis->mesh->trees[part.tree];
    double center[3];
    box_center(&part.box, center);
    const double scale = point_length(center) + (tree->map != NULL ? box_diameter(tree) : 0);
    if (data == NULL)
        return 0;
    const struct function view = boundary_function_at(data, &part, center);
    return function_rounding(&view, center, scale);
}

/* The sampler is on the patch. */
static bool hides_a_feature(const struct comparison_of_rules *c, const struct function *data,
                            const struct grid *patch, double noise)
{
    if (data == NULL || data->formula.degree != NOT_POLYNOMIAL || data->caller != NULL)
        return false;
    struct workspace *w = c->workspace;
    const struct face_part part = face_part_of_grid(c->face, patch);
    const struct function view =
        boundary_function_at(data, &part, POINT_OF_BATCH(w->sampler.points, w->sampler.n, 0));
    data = &view;
    function_sample(data, w->sampler.n, w->sampler.points, JET_VALUE, w->values);
    const struct box whole = box_face(&c->face->cell->box, c->face->number);
    const struct region face = region_of_box(&whole);
    const struct interval range = function_enclose(data, &face).value,
                          sampled = interval_of_samples(w->sampler.n, w->values);
    const double scale = isfinite(interval_width(range)) ? interval_width(range) : 0;
    return hidden_feature_axis(data, &part.box, sampled,
                               c->tolerance * scale + noise +
                                   ROUNDING_OF_HUNDREDS * interval_magnitude(sampled)) >= 0;
}

static pum_status assess_patch(struct comparison_of_rules *c, struct grid patch, bool *good,
                               pum_error *error)
{
    const struct boundary_face *face = c->face;
    const struct boundary_map *map = &face->space->basis->boundary;
    const struct boundary *boundary = face->boundary;
    const int count = 2 * face->cell->part_count;
    *good = false;
    if (face->mixed) {
        const struct face_part part = face_part_of_grid(face, &patch);
        struct ownership ownership;
        PUM_TRY(boundary_on_part(map, &part, &ownership, error));
        if (ownership.mixed || ownership.owner == NONE)
            return PUM_OK;
        boundary = &map->conditions[ownership.owner];
    }
    memset(c->differences, 0, (size_t)count * sizeof *c->differences);
    PUM_TRY(add_integrals(c, with_points(face, patch, SHORT_RULE), -1, error));
    PUM_TRY(add_integrals(c, with_points(face, patch, LONG_RULE), 1, error));
    /* A constant part of g is integrated exactly, and must not loosen the tolerance. */
    const double varying = interval_width(c->range) / (interval_magnitude(c->range) + TINY);
    const double noise = rounding_of(c, boundary->value, &patch);
    for (int k = 0; k < count; k++)
        if (fabs(c->differences[k]) >
            real_max(c->tolerance * (k == 1 ? real_min(varying, 1) : 1), ROUNDING_OF_HUNDREDS) *
                    c->sizes[k] +
                (k % 2 && !boundary->derived) * noise * patch.weight * c->workspace->normals[0])
            return PUM_OK;
    *good = !hides_a_feature(c, boundary->value, &patch, noise) &&
            !hides_a_feature(c, boundary->alpha, &patch, 0);
    return PUM_OK;
}

static pum_status quarter(struct rule *rule, int index, int dimension, int axis, pum_error *error)
{
    const struct grid whole = rule->grids[index];
    for (int part = 0; part < 1 << dimension; part++) {
        struct grid own = whole;
        for (int d = 0; d < dimension; d++) {
            own.extent[d] /= 2;
            own.origin[d] += (part >> d & 1) * own.extent[d];
        }
        own.weight /= 1 << (dimension - 1);
        if (!(part >> axis & 1))
            PUM_TRY(rule_add(rule, own, error));
    }
    rule->grids[index].weight = 0;
    return PUM_OK;
}

/* Large patches come first. */
pum_status face_rule(const struct boundary_face *face, double tolerance,
                     struct workspace *workspace, pum_error *error)
{
    const int dimension = face->space->dimension, count = 2 * face->cell->part_count;
    const bool adaptive = dimension > 1 && face->integrator->quadrature == QUADRATURE_AUTO;
    struct rule *rule = &workspace->rule;
    rule->count = 0;
    PUM_TRY(rule_add(
        rule, grid_of_face(dimension, face->number, cell_highest_degree(face->cell) + SHORT_RULE),
        error));
    PUM_TRY(buffer_reserve(&workspace->block, 2 * (size_t)count, error));
    double *sums = memset(workspace->block.data, 0, 2 * (size_t)count * sizeof *sums);
    struct comparison_of_rules c = {face, workspace, tolerance, sums, sums + count, EMPTY_INTERVAL};
    for (int k = 0; adaptive && k < rule->count &&
                    rule->count < (face->mixed ? MOST_MIXED_PATCHES : MOST_PATCHES);
         k++) {
        bool good = true;
        if (rule->grids[k].extent[face->number / 2 == 0] > NEGLIGIBLE)
            PUM_TRY(assess_patch(&c, rule->grids[k], &good, error));
        if (!good)
            PUM_TRY(quarter(rule, k, dimension, face->number / 2, error));
    }
    int kept = 0;
    for (int k = 0; k < rule->count; k++)
        if (rule->grids[k].weight > 0)
            rule->grids[kept++] = rule->grids[k];
    rule->count = kept;
    return PUM_OK;
}
