#include "initial/layers.h"

#include "coefficient/operator.h"

/* A wall is sampled at so many points along each of its axes. A layer that is thicker than this
 * share of the box is left to the cycles. By judgement. */
enum { WALL_SAMPLES = 5 };
static const double THICKEST_LAYER = 0.02;

/* Where the flow leaves, a layer is a / (b . n) thick. Where it runs along the wall for a length L, it
 * is sqrt(a L / |b|). Where it comes in there is none. */
static double thickness_at(const struct layout *layout, int face, const double x[3])
{
    const struct coefficients *coefficients = &layout->problem->coefficients;
    double tensor[TENSOR_ROWS], b[3];
    diffusion_sample(coefficients, x, tensor);
    velocity_sample(coefficients, x, b);
    const double a = tensor[face / 2], outwards = face % 2 ? b[face / 2] : -b[face / 2],
                 length = point_distance(layout->box.low, layout->box.high),
                 across = a / fabs(outwards), along = sqrt(a * length / point_length(b));
    if (!(a > 0))
        return INFINITY;
    return across < along ? (outwards > 0 ? across : INFINITY) : along;
}

pum_status layers_add_sites(struct layout *layout, pum_error *error)
{
    const struct problem *problem = layout->problem;
    const struct bounds *box = &layout->box;
    const int dimension = problem->domain.dimension;
    if (!problem->coefficients.convective || problem->domain.user_mesh.cell_count > 0)
        return PUM_OK;
    for (int face = 0; face < 2 * dimension; face++) {
        const int axis = face / 2;
        struct site site = site_without_lengths(box->low, -INFINITY);
        for (int k = 0; k < tensor_size(dimension - 1, WALL_SAMPLES); k++) {
            double x[3] = {0};
            for (int d = 0, rest = k; d < dimension; d++) {
                const double share = d == axis ? face % 2 : (rest % WALL_SAMPLES + 0.5) / WALL_SAMPLES;
                x[d] = box->low[d] + share * (box->high[d] - box->low[d]);
                rest /= d == axis ? 1 : WALL_SAMPLES;
            }
            const double thickness = thickness_at(layout, face, x);
            if (thickness < site.length[axis]) {
                site.length[axis] = thickness;
                memcpy(site.point, x, sizeof x);
            }
        }
        if (site.length[axis] < THICKEST_LAYER * (box->high[axis] - box->low[axis]))
            PUM_TRY(sites_add(&layout->sites, &site, error));
    }
    return PUM_OK;
}
