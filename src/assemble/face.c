#include "assemble/face.h"

#include "base/numbers.h"

/* As a share of the cell: clear of rounding, and costing a smooth diffusion few digits. By
 * judgement. */
static const double FACE_INSET = 1e-10;

pum_status face_find_condition(struct boundary_face *face, pum_error *error)
{
    const struct basis *basis = face->space->basis;
    const struct face_part part = face_of_node(basis->mesh, face->cell->node, face->number);
    struct ownership ownership;
    PUM_TRY(boundary_on_part(&basis->boundary, &part, &ownership, error));
    if (ownership.owner == NONE)
        return PUM_BAD_INPUT(error, "a boundary's 'where' gave two answers for one face");
    face->boundary = &basis->boundary.conditions[ownership.owner];
    face->mixed = ownership.mixed;
    return PUM_OK;
}

struct face_part face_part_of_grid(const struct boundary_face *face, const struct grid *grid)
{
    struct face_part part = face_of_node(face->space->basis->mesh, face->cell->node, face->number);
    for (int d = 0; d < 3; d++) {
        part.box.origin[d] += part.box.size[d] * grid->origin[d];
        part.box.size[d] *= grid->extent[d];
    }
    return part;
}

/* T n, at some of the sampler's points, whose shapes are a batch of their own. */
static void find_conormals(struct workspace *w, int first, int count)
{
    const int n = w->sampler.n;
    for (int i = 0; i < count; i++)
        for (int d = 0; d < 3; d++)
            w->conormals[d * n + first + i] =
                w->shapes == NULL
                    ? w->normals[(ROW_GRADIENT + d) * n + first + i]
                    : tensor_form(w->shapes + i, count, (const double[3]){d == 0, d == 1, d == 2},
                                  POINT_OF_BATCH(w->normals + n, n, first + i));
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
                    workspace->normals[n + i] * (FACE_INSET * sampler->cell->box.size[number / 2] +
                                                 ROUNDING_OF_FEW * fabs(sampler->points[i]));
    coefficients = coefficients_in(coefficients, sampler->cell->box.material);
    PUM_TRY(workspace_make_room(workspace, coefficients, error));
    PUM_TRY(diffusion_evaluate(coefficients, n, inside, JET_VALUE, workspace->diffusion,
                               workspace->shapes, error));
    find_conormals(workspace, 0, n);
    return PUM_OK;
}

/* The sampler's points from `first` on, which have one condition, as a batch of their own. */
struct stretch_of_points {
    int first, count;
    const double *points;
};

static bool may_jump(const struct coefficients *coefficients)
{
    bool piecewise = false;
    for (int which = COEFFICIENT_DIFFUSION; which < COEFFICIENTS; which++)
        piecewise |= coefficient_of(coefficients, which)->formula.piecewise;
    return piecewise;
}

/* An inset would cost the data digits, so a diffusion that cannot jump is taken on the face, unless
 * it vanishes there. */
static pum_status derive_data(const struct coefficients *coefficients, const struct function *exact,
                              struct stretch_of_points some, struct workspace *w, pum_error *error)
{
    const int n = w->sampler.n, m = some.count;
    const double *u = w->field, *conormal = w->conormals + some.first;
    double *a = w->diffusion + some.first;
    if (!may_jump(coefficients) && diffusion_evaluate(coefficients, m, some.points, JET_VALUE,
                                                      w->field, w->shapes, error) == PUM_OK) {
        memcpy(a, w->field, (size_t)m * sizeof *a);
        find_conormals(w, some.first, m);
    }
    PUM_TRY(function_evaluate(exact, m, some.points, JET_GRADIENT, w->field, error));
    for (int i = 0; i < m; i++)
        w->source[some.first + i] =
            w->reaction[some.first + i] * u[i] +
            a[i] * point_dot(POINT_OF_BATCH(u + m, m, i), POINT_OF_BATCH(conormal, n, i));
    return PUM_OK;
}

/* Into those points' entries of `out`. Under a map each has its own normal. */
static pum_status sample_function(const struct function *function, bool checked,
                                  struct stretch_of_points some, const struct workspace *w,
                                  double *out, pum_error *error)
{
    const int n = w->sampler.n,
              run = function->formula.faces && w->sampler.cell->box.map != NULL ? 1 : some.count;
    for (int i = 0; i < some.count; i += run) {
        const struct function view =
            function_facing(function, POINT_OF_BATCH(w->normals + n, n, some.first + i));
        const double *one = POINT_OF_BATCH(some.points, some.count, i),
                     *points = run == 1 ? one : some.points;
        if (checked)
            PUM_TRY(function_evaluate(&view, run, points, JET_VALUE, out + some.first + i, error));
        else
            function_sample(&view, run, points, JET_VALUE, out + some.first + i);
    }
    return PUM_OK;
}

static pum_status sample_condition(const struct boundary_face *face,
                                   const struct boundary *boundary, struct stretch_of_points some,
                                   struct workspace *w, pum_error *error)
{
    for (int i = some.first; i < some.first + some.count; i++) {
        w->conditions[i] = boundary;
        w->reaction[i] = w->source[i] = 0;
    }
    if (boundary->alpha != NULL)
        PUM_TRY(sample_function(boundary->alpha, true, some, w, w->reaction, error));
    if (boundary->value == NULL)
        return PUM_OK;
    if (boundary->derived)
        return derive_data(integrator_coefficients(face->integrator, face->cell), boundary->value,
                           some, w, error);
    return sample_function(boundary->value, boundary->natural, some, w, w->source, error);
}

/* A face that counts as natural may hold a speck of a Dirichlet part, which its scan missed. Until
 * refinement finds it, the face's own condition holds there: its values are no fluxes. */
static const struct boundary *condition_on(const struct boundary_face *face, int found)
{
    const struct boundary *conditions = face->space->basis->boundary.conditions;
    return found == NONE || (face->boundary->natural && !conditions[found].natural)
               ? face->boundary
               : &conditions[found];
}

pum_status face_sample_data(const struct boundary_face *face, const struct grid *grid, enum jet jet,
                            struct table_need need, struct workspace *workspace, pum_error *error)
{
    const struct boundary_map *map = &face->space->basis->boundary;
    const int n = grid_size(grid);
    const double *points = workspace->sampler.points;
    PUM_TRY(sampler_move(&workspace->sampler, face->space, face->cell, grid, jet, need, error));
    PUM_TRY(face_sample(face->integrator->coefficients, face->number, workspace, error));
    const struct face_part part = face_part_of_grid(face, grid);
    struct ownership ownership = {NONE, false};
    if (face->mixed)
        PUM_TRY(boundary_on_part(map, &part, &ownership, error));
    if (!ownership.mixed)
        return sample_condition(face, condition_on(face, ownership.owner),
                                (struct stretch_of_points){0, n, points}, workspace, error);
    for (int i = 0; i < n; i++) {
        const double *point = POINT_OF_BATCH(points, n, i);
        int found;
        PUM_TRY(boundary_at_point(map, &part, point, &found, error));
        PUM_TRY(sample_condition(face, condition_on(face, found),
                                 (struct stretch_of_points){i, 1, point}, workspace, error));
    }
    return PUM_OK;
}
