#include "assemble/natural.h"

#include "base/numbers.h"

pum_status natural_find(struct natural_face *face, pum_error *error)
{
    const struct basis *basis = face->space->basis;
    int boundary = NONE;
    PUM_TRY(basis_find_boundary(basis, face->cell->node, face->number / 2, face->number % 2,
                                &boundary, error));
    if (boundary == NONE)
        return PUM_BAD_INPUT(error, "a boundary's 'where' gave two answers for one face");
    face->boundary = &basis->boundaries[boundary];
    return PUM_OK;
}

/* The diffusion may jump at the face, so it is taken just inside the cell. */
pum_status face_sample(const struct coefficients *coefficients, int number,
                       struct workspace *workspace, pum_error *error)
{
    const struct sampler *sampler = &workspace->sampler;
    const int n = sampler->n;
    sampler_normals(sampler, number, workspace->normals);
    double *inside = workspace->values;
    for (int i = 0; i < 3 * n; i++)
        inside[i] = sampler->points[i] -
                    workspace->normals[n + i] * (1e-10 * sampler->cell->box.size[number / 2] +
                                                 1e-15 * fabs(sampler->points[i]));
    return function_evaluate(&coefficients->diffusion, n, inside, JET_VALUE, workspace->diffusion,
                             error);
}

/* An inset would cost the data digits, so a diffusion that cannot jump is taken on the face. */
static pum_status derive_data(const struct natural_face *face, struct workspace *w,
                              pum_error *error)
{
    const struct function *diffusion = &face->integrator->coefficients->diffusion;
    const int n = w->sampler.n;
    const double *u = w->field, *normal = w->normals;
    if (!diffusion->formula.piecewise)
        PUM_TRY(function_evaluate(diffusion, n, w->sampler.points, JET_VALUE, w->diffusion, error));
    PUM_TRY(function_evaluate(face->boundary->value, n, w->sampler.points, JET_GRADIENT, w->field,
                              error));
    for (int i = 0; i < n; i++)
        w->source[i] = w->reaction[i] * u[i] + w->diffusion[i] * (u[n + i] * normal[n + i] +
                                                                  u[2 * n + i] * normal[2 * n + i] +
                                                                  u[3 * n + i] * normal[3 * n + i]);
    return PUM_OK;
}

pum_status natural_sample(const struct natural_face *face, const struct grid *grid, enum jet jet,
                          struct table_need need, struct workspace *workspace, pum_error *error)
{
    const struct boundary *boundary = face->boundary;
    const int n = grid_size(grid);
    PUM_TRY(sampler_move(&workspace->sampler, face->space, face->cell, grid, jet, need, error));
    PUM_TRY(face_sample(face->integrator->coefficients, face->number, workspace, error));
    memset(workspace->reaction, 0, (size_t)n * sizeof(double));
    memset(workspace->source, 0, (size_t)n * sizeof(double));
    if (boundary->alpha != NULL)
        PUM_TRY(function_evaluate(boundary->alpha, n, workspace->sampler.points, JET_VALUE,
                                  workspace->reaction, error));
    if (boundary->value == NULL)
        return PUM_OK;
    return boundary->derived ? derive_data(face, workspace, error)
                             : function_evaluate(boundary->value, n, workspace->sampler.points,
                                                 JET_VALUE, workspace->source, error);
}

static struct grid with_points(struct grid patch, int dimension, int number, int points)
{
    memcpy(patch.n, grid_of_face(dimension, number, points).n, sizeof patch.n);
    return patch;
}

/* For each part with enrichment f: adds sign times the integrals of alpha f^2 and g f to `sums`,
 * and raises `sizes` to those of their sizes. */
static pum_status add_integrals(const struct natural_face *face, struct grid grid, double sign,
                                struct workspace *w, double *sums, double *sizes, pum_error *error)
{
    const struct reference *reference = face->space->basis->reference;
    PUM_TRY(natural_sample(face, &grid, JET_VALUE, (struct table_need){false, 0}, w, error));
    const int n = w->sampler.n;
    for (int k = 0; k < 2 * face->cell->part_count; k++) {
        for (int i = 0; i < n; i++) {
            const double f = k >= 2 ? sampler_enrichment(&w->sampler, k / 2)[i] : 1;
            w->values[i] = k % 2 ? w->source[i] * f : w->reaction[i] * f * f;
            /* A derived flux that is zero but for rounding is weighed against the whole gradient.
             */
            const double *u = w->field + i,
                         flux =
                             k % 2 && face->boundary->derived
                                 ? w->diffusion[i] * (fabs(u[n]) + fabs(u[2 * n]) + fabs(u[3 * n]))
                                 : 0;
            w->values[n + i] = fabs(w->values[i]) + 0.01 * fabs(f) * flux;
        }
        sums[k] += sign * grid_dot(reference, &grid, w->values, w->normals);
        sizes[k] = real_max(sizes[k], grid_dot(reference, &grid, w->values + n, w->normals));
    }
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

/* A patch is split while two Gauss rules disagree on its data; the rule that it gets has as many
 * points as the shorter, beyond the degree. Large patches come first. */
pum_status natural_rule(const struct natural_face *face, struct workspace *workspace,
                        pum_error *error)
{
    enum { SHORT_RULE = 7, LONG_RULE = 10, MOST_PATCHES = 1400 };
    const struct integrator *integrator = face->integrator;
    const int dimension = face->space->dimension, count = 2 * face->cell->part_count;
    const double tolerance = real_max(1e-13, integrator->survey.accuracy.enriched);
    struct rule *rule = &workspace->rule;
    rule->count = 0;
    PUM_TRY(rule_add(
        rule, grid_of_face(dimension, face->number, cell_highest_degree(face->cell) + SHORT_RULE),
        error));
    PUM_TRY(buffer_reserve(&workspace->block, 2 * (size_t)count, error));
    double *sums = workspace->block.data,
           *sizes = memset(sums + count, 0, (size_t)count * sizeof *sums);
    for (int k = 0; dimension > 1 && integrator->quadrature == QUADRATURE_AUTO && k < rule->count &&
                    rule->count < MOST_PATCHES;
         k++) {
        const struct grid patch = rule->grids[k];
        memset(sums, 0, (size_t)count * sizeof *sums);
        PUM_TRY(add_integrals(face, with_points(patch, dimension, face->number, SHORT_RULE), -1,
                              workspace, sums, sizes, error));
        PUM_TRY(add_integrals(face, with_points(patch, dimension, face->number, LONG_RULE), 1,
                              workspace, sums, sizes, error));
        bool agree = true;
        for (int j = 0; j < count; j++)
            agree &= fabs(sums[j]) <= tolerance * sizes[j];
        if (!agree && patch.extent[face->number / 2 == 0] > 1e-9)
            PUM_TRY(quarter(rule, k, dimension, face->number / 2, error));
    }
    int kept = 0;
    for (int k = 0; k < rule->count; k++)
        if (rule->grids[k].weight > 0)
            rule->grids[kept++] = rule->grids[k];
    rule->count = kept;
    return PUM_OK;
}
