#include "initial/layers.h"

#include "coefficient/operator.h"

/* A plane is sampled at so many points along each of its axes. A layer that is thicker than this
 * share of the box is left to the cycles. By judgement. */
enum { PLANE_SAMPLES = 5 };
static const double THICKEST_LAYER = 0.02;

/* One side of a plane across an axis. */
struct flank {
    int axis;
    double at, outwards; /* the second is 1 or -1 */
    bool wall;
};

/* With a across the plane, and a' along it for a length L, a layer is sqrt(a / a') L / pi thick.
 * Where a flow leaves by a wall, it is a / (b . n); where it runs along one, sqrt(a L / |b|); and
 * where it comes in there is none. */
static double thickness_at(const struct layout *layout, struct flank flank, const double x[3])
{
    const struct coefficients *coefficients = &layout->problem->coefficients;
    const struct bounds *box = &layout->box;
    double tensor[TENSOR_ROWS], b[3], thickness = INFINITY;
    diffusion_sample(coefficients, x, tensor);
    velocity_sample(coefficients, x, b);
    const double a = tensor[flank.axis];
    for (int d = 0; d < coefficients->dimension; d++)
        if (a < square(THICKEST_LAYER * PI) * tensor[d])
            thickness = fmin(thickness, sqrt(a / tensor[d]) * (box->high[d] - box->low[d]) / PI);
    const double across = a / fabs(b[flank.axis]),
                 along = sqrt(a * point_distance(box->low, box->high) / point_length(b));
    if (flank.wall && (along < across || flank.outwards * b[flank.axis] > 0))
        thickness = fmin(thickness, fmin(across, along));
    return a > 0 ? thickness : INFINITY;
}

static pum_status add_site(struct layout *layout, struct flank flank, pum_error *error)
{
    const struct bounds *box = &layout->box;
    const int dimension = layout->problem->domain.dimension, axis = flank.axis;
    const double length = box->high[axis] - box->low[axis];
    struct site site = site_without_lengths(box->low, -INFINITY);
    for (int k = 0; k < tensor_size(dimension - 1, PLANE_SAMPLES); k++) {
        double x[3] = {0};
        for (int d = 0, rest = k; d < dimension; d++) {
            x[d] = box->low[d] +
                   (rest % PLANE_SAMPLES + 0.5) / PLANE_SAMPLES * (box->high[d] - box->low[d]);
            rest /= d == axis ? 1 : PLANE_SAMPLES;
        }
        x[axis] = flank.at - (flank.wall ? 0 : flank.outwards * NEGLIGIBLE * length);
        const double thickness = thickness_at(layout, flank, x);
        if (thickness < site.length[axis]) {
            site.length[axis] = thickness;
            memcpy(site.point, x, sizeof x);
        }
    }
    site.point[axis] = flank.at;
    return site.length[axis] < THICKEST_LAYER * length ? sites_add(&layout->sites, &site, error)
                                                       : PUM_OK;
}

pum_status layers_add_sites(struct layout *layout, pum_error *error)
{
    const struct problem *problem = layout->problem;
    const struct planes *planes = &layout->sites.planes;
    if (!(problem->coefficients.convective || problem->coefficients.anisotropic) ||
        problem->domain.user_mesh.cell_count > 0)
        return PUM_OK;
    for (int face = 0; face < 2 * problem->domain.dimension; face++) {
        const int axis = face / 2;
        const double outwards = face % 2 ? 1 : -1;
        PUM_TRY(add_site(layout,
                         (struct flank){axis, (face % 2 ? layout->box.high : layout->box.low)[axis],
                                        outwards, true},
                         error));
        for (int k = 0; k < planes->count[axis]; k++)
            PUM_TRY(add_site(layout, (struct flank){axis, planes->at[axis][k], outwards, false},
                             error));
    }
    return PUM_OK;
}
