#include "adapt/boundary_residual.h"

#include "algebra/sparse.h"
#include "assemble/face_rule.h"
#include "base/numbers.h"

/* Dirichlet data are only measured here, for which this many digits are enough. By judgement. */
static const double DIRICHLET_TOLERANCE = 1e-4;

/* The H^1/2 norm of a steep edge has a logarithm that its patches, each by itself, leave out. This
 * covers edges down to a millionth of their face; more costs cells at every edge. By judgement. */
static const double EDGE_LOGARITHM = 8;

pum_status boundary_residual_begin(const struct boundary_face *face, struct workspace *workspace,
                                   pum_error *error)
{
    return face_rule(face,
                     face->boundary->natural ? face->integrator->setup.accuracy.enriched
                                             : DIRICHLET_TOLERANCE,
                     workspace, error);
}

static double face_width(const struct boundary_face *face)
{
    const struct box flat = box_face(&face->cell->box, face->number);
    return box_longest_side(&flat);
}

/* Leaves the field's jet in the workspace. */
static pum_status sample_field(const struct boundary_face *face, const struct grid *grid,
                               const double *coefficients, int moments, struct workspace *w,
                               pum_error *error)
{
    PUM_TRY(
        face_sample_data(face, grid, JET_GRADIENT, (struct table_need){true, moments}, w, error));
    sampler_field(&w->sampler, coefficients, WANT_GRADIENT, w->field);
    return PUM_OK;
}

static double flux_residual(const struct workspace *w, int dimension, int i)
{
    const int n = w->sampler.n;
    double slope = 0;
    for (int d = 0; d < dimension; d++)
        slope += w->field[(ROW_GRADIENT + d) * n + i] * w->conormals[d * n + i];
    return w->diffusion[i] * slope + w->reaction[i] * w->field[i] - w->source[i];
}

/* A flux of wavenumber k on the face of a half space has the energy |J|^2 / (a k). */
pum_status natural_residual(const struct boundary_face *face, const double *coefficients,
                            int moments, double *functional, struct workspace *w,
                            struct boundary_residual *residual, pum_error *error)
{
    const struct reference *reference = face->space->basis->reference;
    const int dimension = face->space->dimension, size = tensor_size(dimension, moments);
    PUM_TRY(buffer_reserve(&w->block, (size_t)size, error));
    double *own = memset(w->block.data, 0, (size_t)size * sizeof *own);
    double rest = 0, least_area = INFINITY, least_a = INFINITY;
    *residual = (struct boundary_residual){0};
    for (const struct grid *grid = w->rule.grids; grid < w->rule.grids + w->rule.count; grid++) {
        PUM_TRY(sample_field(face, grid, coefficients, moments, w, error));
        const int n = w->sampler.n;
        double *plain = w->values, *weighted = plain + n, *robin = weighted + n;
        for (int i = 0; i < n; i++) {
            plain[i] = flux_residual(w, dimension, i);
            weighted[i] = plain[i] * w->normals[i];
            robin[i] = w->reaction[i] * square(w->field[i]);
            least_area = real_min(least_area, w->normals[i]);
            least_a = real_min(least_a, w->diffusion[i]);
        }
        grid_add_moments(&w->sampler.tables, moments, grid->weight, weighted, own, w->sampler.work);
        residual->squared += grid_dot(reference, grid, plain, weighted);
        residual->robin += grid_dot(reference, grid, robin, w->normals);
        rest += grid_dot(reference, grid, weighted, weighted);
    }
    for (int at = 0; at < size; at++) {
        const int index[3] = {at % moments, at / moments % moments, at / moments / moments};
        if (index[face->number / 2] == 0)
            rest -= (2 * index[0] + 1) * (2 * index[1] + 1) * (2 * index[2] + 1) * square(own[at]);
    }
    residual->rough = real_max(rest, 0) / least_area * face_width(face) / (least_a * PI * moments);
    vector_add(size, 1 / box_volume(&face->cell->box, dimension), own, functional);
    return PUM_OK;
}

/* The squared slope of g - u along the face, if g is a formula of the point alone. */
static double slope_of_miss(const struct workspace *w, int dimension, int i)
{
    const struct function *data = w->conditions[i]->value;
    const int n = w->sampler.n;
    const double *points = w->sampler.points;
    double g[JET_GRADIENT] = {0}, whole = 0, across = 0;
    if (data != NULL && (data->caller != NULL || data->formula.faces))
        return 0;
    if (data != NULL)
        function_sample(data, 1, POINT_OF_BATCH(points, n, i), JET_GRADIENT, g);
    for (int row = ROW_GRADIENT; row < ROW_GRADIENT + dimension; row++) {
        whole += square(g[row] - w->field[row * n + i]);
        across += (g[row] - w->field[row * n + i]) * w->normals[row * n + i];
    }
    return isfinite(whole) ? real_max(whole - square(across), 0) : 0;
}

/* How fast the flow comes in at point i. */
static double inflow(const struct boundary_face *face, const struct workspace *w, int i)
{
    const struct coefficients *coefficients = integrator_coefficients(face->integrator, face->cell);
    const int n = w->sampler.n;
    double b[3] = {0};
    if (coefficients->convective)
        velocity_sample(coefficients, POINT_OF_BATCH(w->sampler.points, n, i), b);
    return fmax(-point_dot(b, POINT_OF_BATCH(w->normals + n, n, i)), 0);
}

/* The lifting of a miss e has the energy a |e|^2 in H^1/2, which is at most a |e| |grad e|. A flow
 * carries in |b . n| e^2 / 2 more, which the diffusion spends downstream. */
pum_status dirichlet_residual(const struct boundary_face *face, const double *coefficients,
                              double wavenumber, struct workspace *w,
                              struct boundary_residual *residual, pum_error *error)
{
    enum { MISS, SLOPE, HELD, CARRIED, SUMS };
    const struct reference *reference = face->space->basis->reference;
    const int dimension = face->space->dimension;
    double totals[SUMS] = {0}, by_patches = 0;
    for (const struct grid *grid = w->rule.grids; grid < w->rule.grids + w->rule.count; grid++) {
        PUM_TRY(sample_field(face, grid, coefficients, 0, w, error));
        const int n = w->sampler.n;
        for (int i = 0; i < n; i++) {
            const bool fixed = !w->conditions[i]->natural, known = fixed && isfinite(w->source[i]);
            const double a = w->diffusion[i], stiff = workspace_mean_diffusion(w, i);
            w->values[MISS * n + i] = known ? stiff * square(w->source[i] - w->field[i]) : 0;
            w->values[SLOPE * n + i] =
                known && w->rule.count > 1 ? stiff * slope_of_miss(w, dimension, i) : 0;
            w->values[CARRIED * n + i] =
                known ? inflow(face, w, i) / 2 * square(w->source[i] - w->field[i]) : 0;
            w->values[HELD * n + i] = fixed ? 0 : square(flux_residual(w, dimension, i)) / a;
        }
        double sums[SUMS];
        for (int k = 0; k < SUMS; k++)
            totals[k] += sums[k] = grid_dot(reference, grid, w->values + k * n, w->normals);
        by_patches += sqrt(sums[MISS]) * sqrt(sums[SLOPE]);
    }
    const double smooth = wavenumber * totals[MISS],
                 whole = real_min(sqrt(totals[MISS]) * sqrt(totals[SLOPE]),
                                  EDGE_LOGARITHM * by_patches);
    *residual = (struct boundary_residual){.smooth = smooth + totals[CARRIED],
                                           .rough = real_max(whole - smooth, 0) +
                                                    face_width(face) * totals[HELD]};
    return PUM_OK;
}
