#include "verify/kink.h"

#include "base/numbers.h"
#include "coefficient/operator.h"
#include "mesh/locator.h"

/* An interface is tried at this many crossings; more cost samples. By judgement. */
enum { CROSSINGS = 32 };

/* The two sides are compared at these distances, as shares of the domain. Across a kink the jump is
 * the same at both, and at a weak singularity such as |x|^1.1 it is not. By judgement. */
static const double NEAR = 1e-11, FAR = 1e-8, AGREEMENT = 0.01;

/* A jump counts from this share of the largest flux, or of the largest value. Less would report
 * rounding. By judgement. */
static const double LEAST_JUMP = 1e-6;

enum { VALUE, FLUX, MEASURES };

struct inspection {
    const struct problem *problem;
    struct locator locator;
    double length, largest[MEASURES];
};

static void measure(const struct coefficients *coefficients, const double x[3],
                    const double normal[3], double out[MEASURES])
{
    double u[JET_GRADIENT], tensor[TENSOR_ROWS];
    function_sample(&coefficients->exact, 1, x, JET_GRADIENT, u);
    diffusion_sample(coefficients, x, tensor);
    out[VALUE] = u[ROW_VALUE];
    out[FLUX] = normal != NULL ? tensor_form(tensor, 1, u + ROW_GRADIENT, normal)
                               : tensor_trace(tensor, 1) / coefficients->dimension *
                                     point_length(u + ROW_GRADIENT);
}

/* False if the interface is part of the boundary there, as it may be along a slit. */
static bool jumps_across(const struct inspection *inspection, const double x[3],
                         const double normal[3], double distance, double jumps[MEASURES])
{
    int cells[2];
    jumps[VALUE] = jumps[FLUX] = 0;
    for (int side = 0; side < 2; side++) {
        double beside[3], t[3], own[MEASURES];
        for (int d = 0; d < 3; d++)
            beside[d] = x[d] + (2 * side - 1) * normal[d] *
                                   (distance * inspection->length + ROUNDING_OF_FEW * fabs(x[d]));
        cells[side] = locator_find(&inspection->locator, beside, t);
        measure(&inspection->problem->coefficients, beside, normal, own);
        for (int k = 0; k < MEASURES; k++)
            jumps[k] += (2 * side - 1) * own[k];
    }
    return cells[0] != NONE && cells[1] != NONE &&
           (cells[0] == cells[1] || inspection->problem->domain.user_mesh.slit == NO_SLIT);
}

static void inspect(const struct inspection *inspection, double normal[3], struct kink *kink)
{
    double near[MEASURES], far[MEASURES];
    const double steepness = point_length(normal);
    for (int d = 0; d < 3; d++)
        normal[d] /= steepness;
    if (!jumps_across(inspection, kink->point, normal, FAR, far))
        return;
    (void)jumps_across(inspection, kink->point, normal, NEAR, near);
    for (int k = 0; k < MEASURES && !kink->found; k++) {
        kink->found = fabs(near[k]) > LEAST_JUMP * inspection->largest[k] &&
                      fabs(near[k] - far[k]) < AGREEMENT * fabs(near[k]);
        kink->jump = k == FLUX ? fabs(near[k]) : 0;
    }
}

static void search(struct inspection *inspection, const struct features *features, int count,
                   const double *points, struct kink *kink)
{
    for (int i = 0; i < count; i++) {
        double own[MEASURES];
        measure(&inspection->problem->coefficients, POINT_OF_BATCH(points, count, i), NULL, own);
        for (int k = 0; k < MEASURES; k++)
            inspection->largest[k] = fmax(inspection->largest[k], fabs(own[k]));
    }
    for (const struct interface *interface = features->interfaces;
         interface < features->interfaces + features->interface_count; interface++)
        for (int i = 1, tried = 0; i < count && tried < CROSSINGS && !kink->found; i++) {
            const double *from = POINT_OF_BATCH(points, count, i - 1),
                         *to = POINT_OF_BATCH(points, count, i);
            if ((interface_level(interface, from) < 0) == (interface_level(interface, to) < 0))
                continue;
            const double way[3] = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
            const double t = interface_crossing(interface, from, way, 0, 1);
            memcpy(kink->point, POINT_ALONG(from, t, way), sizeof kink->point);
            double level[JET_GRADIENT];
            formula_evaluate(&interface->level, ORIGIN, 1, kink->point, JET_GRADIENT, level);
            inspect(inspection, level + ROW_GRADIENT, kink);
            tried++;
        }
}

static void search_between_materials(const struct inspection *inspection, const struct mesh *mesh,
                                     struct kink *kink)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face < 2 * mesh->dimension && !kink->found; face++) {
            const int other = mesh_neighbour(mesh, cell, face / 2, face % 2);
            const struct box box = mesh_node_box(mesh, mesh->cells[cell]),
                             flat = box_face(&box, face);
            if (other == NONE || mesh_node_box(mesh, mesh->cells[other]).material == box.material)
                continue;
            struct slopes_of_map slopes = box_slopes(&flat, OFF_CENTER);
            box_point(&flat, OFF_CENTER, kink->point);
            inspect(inspection, slopes.inverse[face / 2], kink);
        }
}

pum_status kink_find(const struct problem *problem, const struct mesh *mesh, int count,
                     const double *points, struct kink *kink, pum_error *error)
{
    struct inspection inspection = {
        .problem = problem,
        .length = point_distance(problem->domain.box.low, problem->domain.box.high)};
    SCOPED_BY(features_destroy) struct features features = {0};
    *kink = (struct kink){0};
    PUM_TRY(features_add(&features, &problem->coefficients.exact.formula, error));
    for (int k = 0; k < coefficients_materials(&problem->coefficients); k++)
        for (int which = COEFFICIENT_DIFFUSION; which < COEFFICIENTS; which++)
            PUM_TRY(features_add(
                &features,
                &coefficient_of(coefficients_in(&problem->coefficients, k), which)->formula,
                error));
    if (features.interface_count == 0 && problem->coefficients.material_count == 0)
        return PUM_OK;
    const pum_status status = locator_create(&inspection.locator, mesh, error);
    if (status == PUM_OK) {
        search(&inspection, &features, count, points, kink);
        search_between_materials(&inspection, mesh, kink);
    }
    locator_destroy(&inspection.locator);
    return status;
}
