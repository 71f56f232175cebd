#include "verify/manufacture.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "coefficient/operator.h"
#include "verify/kink.h"

/* More would find a smaller region of disagreement, and cost time. By judgement. */
enum { SAMPLES = 2048 };

/* Data must agree to this share of the operator's terms, so constants written to ten digits pass.
 * For a flat solution, its value counts among those by VALUE_SHARE. An exact state may keep
 * WALL_SHARE of its peak at a wall. A face is tried at the last fractions. By judgement. */
static const double AGREEMENT = 1e-8, VALUE_SHARE = 1e-5, WALL_SHARE = 1e-5,
                    ON_FACE[3] = {0.0713, 0.1419, 0.2127};

struct samples {
    double points[3 * SAMPLES], exact[JET_GRADIENT * SAMPLES], diffusion[SAMPLES];
    double image[SAMPLES]; /* of `exact` under the operator */
    double data[SAMPLES];  /* what that should be */
    double scale;          /* of the operator's terms */
    int peak;              /* where `exact` is largest */
};

static pum_status take_samples(struct samples *s, const struct problem *problem,
                               const struct mesh *mesh, pum_error *error)
{
    const struct coefficients *coefficients = &problem->coefficients;
    const double length = point_distance(problem->domain.box.low, problem->domain.box.high);
    mesh_random_points(mesh, SAMPLES, s->points);
    PUM_TRY(
        function_evaluate(&coefficients->exact, SAMPLES, s->points, JET_GRADIENT, s->exact, error));
    PUM_TRY(function_evaluate(&coefficients->diffusion, SAMPLES, s->points, JET_VALUE, s->diffusion,
                              error));
    PUM_TRY(operator_on_exact(coefficients, SAMPLES, s->points, s->image, error));
    for (int i = 0; i < SAMPLES; i++) {
        const double *u = s->exact + i;
        const double slope = fabs(u[SAMPLES]) + fabs(u[2 * SAMPLES]) + fabs(u[3 * SAMPLES]);
        double tensor[TENSOR_ROWS], b[3] = {0};
        if (coefficients->anisotropic) {
            diffusion_sample(coefficients, POINT_OF_BATCH(s->points, SAMPLES, i), tensor);
            s->diffusion[i] = tensor_trace(tensor, 1);
        }
        if (coefficients->convective)
            velocity_sample(coefficients, POINT_OF_BATCH(s->points, SAMPLES, i), b);
        s->scale = real_max(s->scale, fabs(s->image[i]) + point_length(b) * slope +
                                          s->diffusion[i] *
                                              (slope + VALUE_SHARE * fabs(*u) / length) / length);
        s->peak = fabs(*u) > fabs(s->exact[s->peak]) ? i : s->peak;
    }
    return PUM_OK;
}

/* The sample at which the data are most wrong, or NONE if they agree. */
static int worst_sample(const struct samples *s)
{
    int worst = 0;
    for (int i = 0; i < SAMPLES; i++)
        worst = fabs(s->image[i] - s->data[i]) > fabs(s->image[worst] - s->data[worst]) ? i : worst;
    return fabs(s->image[worst] - s->data[worst]) > AGREEMENT * s->scale ? worst : NONE;
}

static pum_status check_source(struct manufactured *made, struct samples *s, pum_error *error)
{
    const struct coefficients *coefficients = &made->problem->coefficients;
    PUM_TRY(source_evaluate(coefficients, SAMPLES, s->points, s->data, error));
    const int i = worst_sample(s);
    if (i == NONE)
        return PUM_OK;
    made->culprit = "source";
    error_format(&made->contradiction, "%s gives f = %.10g at %s, where 'exact' needs %.10g",
                 coefficients->source.name, s->data[i],
                 point_words(coefficients->dimension, SAMPLES, s->points + i).text, s->image[i]);
    return PUM_OK;
}

/* V = lambda w + div(a grad psi) / psi */
static int derived_potential(size_t count, const double *points, double *values, void *context)
{
    const struct problem *problem = context;
    const struct coefficients *coefficients = &problem->coefficients;
    enum { RUN = 32 };
    double x[3 * RUN], a[JET_GRADIENT * RUN], u[JET_LAPLACIAN * RUN], none[RUN] = {0};
    for (size_t begin = 0; begin < count; begin += RUN, points += 3 * RUN, values += RUN) {
        const int n = count - begin < RUN ? (int)(count - begin) : RUN;
        for (int i = 0; i < 3 * n; i++)
            x[i % 3 * n + i / 3] = points[i];
        function_sample(&coefficients->exact, n, x, JET_LAPLACIAN, u);
        function_sample(&coefficients->diffusion, n, x, JET_GRADIENT, a);
        operator_apply(coefficients, n, a, none, u, values);
        for (int i = 0; i < n; i++)
            values[i] = problem->eigenvalues[0] * weight_sample(coefficients, points + 3 * i) -
                        values[i] / u[i];
    }
    return 0;
}

static pum_status replace_potential(struct problem *problem, struct coefficients *coefficients,
                                    pum_error *error)
{
    function_destroy(&coefficients->reaction);
    PUM_TRY(text_format(&coefficients->reaction.name, error, "%s: the potential derived from it",
                        coefficients->exact.name));
    PUM_TRY(function_call(&coefficients->reaction,
                          (struct callback){derived_potential, NULL, problem},
                          coefficients->dimension, error));
    coefficients->reaction.formula.piecewise =
        coefficients->exact.formula.piecewise || coefficients->diffusion.formula.piecewise;
    return features_add(&coefficients->features, &coefficients->exact.formula, error);
}

static pum_status derive_potential(struct problem *problem, const struct samples *s,
                                   pum_error *error)
{
    struct coefficients *coefficients = &problem->coefficients;
    for (int i = 0; i < SAMPLES; i++)
        if (!(s->exact[i] / s->exact[s->peak] > 0))
            return PUM_BAD_INPUT(error,
                                 "%s is zero or changes sign near %s, so no potential makes it a "
                                 "ground state; give 'potential', or a smaller box",
                                 coefficients->exact.name,
                                 point_words(coefficients->dimension, SAMPLES, s->points + i).text);
    for (int k = 0; k < coefficients->material_count; k++)
        PUM_TRY(replace_potential(problem, &coefficients->materials[k], error));
    return replace_potential(problem, coefficients, error);
}

/* A state whose local energy H psi / psi is constant needs no potential but the one it has. */
static pum_status check_state(struct manufactured *made, struct samples *s, pum_error *error)
{
    struct problem *problem = made->problem;
    for (int i = 0; i < SAMPLES; i++)
        s->data[i] = weight_sample(&problem->coefficients, POINT_OF_BATCH(s->points, SAMPLES, i)) *
                     s->exact[i];
    const double local_energy = s->image[s->peak] / s->data[s->peak];
    for (int i = 0; i < SAMPLES; i++)
        s->data[i] *= local_energy;
    const int i = worst_sample(s);
    const bool derive = i != NONE && !problem->verification.potential_given &&
                        problem->coefficients.nucleus_count == 0;
    if (problem->eigenvalue_count == 0) {
        PUM_TRY(PUM_ALLOCATE(problem->eigenvalues, 1, error));
        problem->eigenvalues[problem->eigenvalue_count++] = derive ? 0 : local_energy;
    }
    if (derive)
        return derive_potential(problem, s, error);
    if (i != NONE) {
        made->culprit = "potential";
        error_format(
            &made->contradiction,
            "%s is no eigenfunction: H psi / psi is %.10g at its peak, and %.10g at %s",
            problem->coefficients.exact.name, local_energy,
            s->image[i] / s->exact[i] /
                weight_sample(&problem->coefficients, POINT_OF_BATCH(s->points, SAMPLES, i)),
            point_words(problem->domain.dimension, SAMPLES, s->points + i).text);
    }
    return PUM_OK;
}

/* At one point of a Dirichlet face, off its centre. */
static pum_status check_face(struct manufactured *made, const struct basis *basis, int cell,
                             int face, double peak, pum_error *error)
{
    const struct function *exact = &made->problem->coefficients.exact;
    const struct face_part part = face_of_node(basis->mesh, basis->mesh->cells[cell], face);
    int boundary = NONE;
    double x[3], wanted, given = 0;
    box_point(&part.box, ON_FACE, x);
    if (mesh_is_on_boundary(basis->mesh, basis->mesh->cells[cell], face))
        PUM_TRY(boundary_at_point(&basis->boundary, &part, x, &boundary, error));
    if (boundary == NONE || basis->boundary.conditions[boundary].natural)
        return PUM_OK;
    function_sample(exact, 1, x, JET_VALUE, &wanted);
    const struct function *data = basis->boundary.conditions[boundary].value;
    if (data != NULL) {
        const struct function view = boundary_function_at(data, &part, x);
        function_sample(&view, 1, x, JET_VALUE, &given);
    }
    const double miss = fabs(given - wanted) / peak;
    if (made->problem->coefficients.eigenproblem)
        made->on_boundary = fmax(made->on_boundary, miss);
    if (made->culprit == NULL &&
        miss > (made->problem->coefficients.eigenproblem ? WALL_SHARE : AGREEMENT)) {
        made->culprit = "boundary";
        error_format(&made->contradiction, "%s is %.10g at %s, where the boundary has %.10g",
                     exact->name, wanted, point_words(basis->mesh->dimension, 1, x).text, given);
    }
    return PUM_OK;
}

static pum_status check_smoothness(struct manufactured *made, const struct samples *s,
                                   const struct mesh *mesh, pum_error *error)
{
    const char *name = made->problem->coefficients.exact.name;
    struct kink kink;
    PUM_TRY(kink_find(made->problem, mesh, SAMPLES, s->points, &kink, error));
    if (!kink.found || made->culprit != NULL)
        return PUM_OK;
    const struct point_words place = point_words(mesh->dimension, 1, kink.point);
    made->culprit = "exact";
    if (kink.jump > 0)
        error_format(&made->contradiction,
                     "%s has a kink at %s, where its flux jumps by %.3g; that needs a delta "
                     "function, which the %s leaves out",
                     name, place.text, kink.jump,
                     made->problem->coefficients.eigenproblem ? "potential" : "source");
    else
        error_format(&made->contradiction, "%s jumps at %s, so its energy is infinite", name,
                     place.text);
    return PUM_OK;
}

static pum_status check(struct manufactured *made, struct samples *s, const struct basis *basis,
                        pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    const struct coefficients *coefficients = &made->problem->coefficients;
    PUM_TRY(take_samples(s, made->problem, mesh, error));
    if (coefficients->eigenproblem && s->exact[s->peak] == 0)
        return PUM_BAD_INPUT(error, "%s is zero everywhere, so it is no eigenfunction",
                             coefficients->exact.name);
    PUM_TRY(coefficients->eigenproblem ? check_state(made, s, error)
                                       : check_source(made, s, error));
    PUM_TRY(check_smoothness(made, s, mesh, error));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face < 2 * mesh->dimension; face++)
            PUM_TRY(check_face(made, basis, cell, face, fabs(s->exact[s->peak]), error));
    return PUM_OK;
}

pum_status manufacture(struct manufactured *made, struct problem *problem,
                       const struct basis *basis, pum_error *error)
{
    *made = (struct manufactured){.problem = problem};
    if (!function_is_given(&problem->coefficients.exact))
        return PUM_OK;
    PUM_SCRATCH(struct samples, samples, 1, error);
    return check(made, samples, basis, error);
}
